import { HaricotError } from '@haricot/core-io';
import { canWait, type Task } from '@haricot/core-io/internal';
import { hasMethod } from '../definitions/callbacks';
import { cite, labelOf } from '../definitions/registry';
import type { EventHub } from './event-hub';
import type { ApplicationEventMulticaster } from './multicaster';
import type { Container } from './container';
import { DelegatedLifecycles, PhasedLifecycles, type LifecycleProcessor } from './lifecycle-processor';
import type { MessageSource } from '../messages/message-source';
import type { ContextCore } from '../contexts/context-parts';
import type { ContextLife } from '../contexts/context-state';

export function* initMessageSource(core: ContextCore): Task<void> {
  type Hierarchical = MessageSource & { setParentMessageSource?(parent: MessageSource): void };
  const source = yield* specialBean<Hierarchical>(core.container, 'messageSource', ['getMessage']);
  if (core.options.parent) source?.setParentMessageSource?.(core.options.parent);
  core.messageSource = source;
}

export function* initMulticaster({ container, events }: ContextCore): Task<void> {
  const methods = ['addApplicationListener', 'multicastEvent'];
  events.custom = yield* specialBean<ApplicationEventMulticaster>(
    container,
    'applicationEventMulticaster',
    methods,
  );
}

export function* initLifecycles({ container }: ContextCore, life: ContextLife): Task<void> {
  const custom = yield* specialBean<LifecycleProcessor>(container, 'lifecycleProcessor', [
    'onRefresh',
    'onClose',
  ]);
  life.lifecycles = custom
    ? new DelegatedLifecycles(custom, container.calls)
    : new PhasedLifecycles(container);
}

export function* instantiateSingletons(container: Container, events: EventHub): Task<void> {
  const singletons = container.plan.beans.filter(({ scope, override }) => scope === 'singleton' && !override);
  yield* container.instantiate(singletons.filter(({ definition }) => !definition.lazyInit));
  yield* events.deliverBacklog(container, yield* canWait());
  for (const bean of singletons) {
    const instance = hasMethod(bean.type, 'afterSingletonsInstantiated')
      ? container.engine.peek(bean)
      : undefined;
    if (instance !== undefined)
      yield* container.calls.call([bean.entry, instance], 'afterSingletonsInstantiated');
  }
}

/** The bean that takes over a part of the context, if this context has one of that name. */
function* specialBean<T>(
  container: Container,
  name: string,
  methods: readonly string[],
): Task<T | undefined> {
  const bean = container.plan.candidates.named(name).length > 0 ? container.plan.linkLookup(name) : undefined;
  if (bean?.kind !== 'bean') return undefined;
  const [instance] = yield* container.instantiate([bean]);
  const lacking = methods.find(
    (method) => typeof (instance as Record<string, unknown> | null)?.[method] !== 'function',
  );
  if (!lacking) return instance as T;
  const headline = `A bean named "${name}" takes over a part of the context, but ${labelOf(bean.entry)} has no ${lacking}() method`;
  throw new HaricotError(
    'WRONG_TYPE',
    `${cite(bean.entry, headline)}\n   Add the method, or give the bean another name.`,
  );
}
