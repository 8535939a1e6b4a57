import type { Task } from '@haricot/core-io/internal';
import type { BeanPostProcessor } from '../definitions/callbacks';
import { labelOf, sourceOf } from '../definitions/entry';
import type { PlannedBean } from '../plan/planned-bean';
import type { Hooks } from '../reflection/hooks';
import { NOTHING } from '../support/lists';
import { callMethod, type MemberRef } from '../support/members';
import { inferClosers, mayNeedClosing } from './closers';
import type { Shutdown } from './shutdown';

/** An initialised bean that has something to do when it is destroyed. */
export interface Destroyable {
  readonly bean: PlannedBean;
  /** The bean as it was constructed, before any post-processor replaced it. */
  readonly instance: unknown;
  readonly hooks: readonly MemberRef[];
  readonly processors: readonly BeanPostProcessor[];
  /** The open requests that the bean's context must end when it closes. */
  readonly requests: Set<object>;
}

/**
 * Works out how to destroy a bean. Returns `undefined` if there is nothing to do, so that the bean need not be kept.
 */
export function destroyableOf(
  bean: PlannedBean,
  instance: unknown,
  { destroy: declared, hasDestroyMethod }: Hooks,
  allProcessors: readonly BeanPostProcessor[],
  requests: Set<object>,
): Destroyable | undefined {
  const { method } = bean.definition;
  if (declared.length + allProcessors.length === 0 && !method && !mayNeedClosing(instance)) return undefined;
  const closers = hasDestroyMethod ? NOTHING : inferClosers(instance, method !== undefined);
  const hooks =
    closers.length > 0
      ? [...declared, ...closers.filter((closer) => !declared.some(({ name }) => name === closer.name))]
      : declared;
  const processors = allProcessors.filter(
    (processor) => processor.postProcessBeforeDestruction !== undefined,
  );
  return hooks.length + processors.length > 0 ? { bean, instance, hooks, processors, requests } : undefined;
}

interface DestroyOptions {
  /** The destruction leaves off before the first bean for which this is true. */
  readonly stopsAt?: ((destroyable: Destroyable) => boolean) | undefined;
  readonly onDestroyed?: (bean: PlannedBean) => void;
}

/** Destroys beans one after another, since two may depend on each other in ways that no plan shows. */
export function* destroy(
  destroyables: readonly Destroyable[],
  shutdown: Shutdown,
  { stopsAt, onDestroyed }: DestroyOptions = {},
): Task<void> {
  // Two definitions may share one object. Each hook runs once, for the last of them, when all dependents are gone.
  const callers = new Map<unknown, Map<unknown, Destroyable>>();
  for (const each of destroyables) {
    const byHook = callers.get(each.instance) ?? new Map<unknown, Destroyable>();
    for (const { access, name } of each.hooks) callers.set(each.instance, byHook.set(access ?? name, each));
  }
  for (const destroyable of destroyables) {
    if (stopsAt?.(destroyable)) return;
    const { bean, instance, hooks, processors } = destroyable;
    const describe = (what: string) => (): string => {
      const source = sourceOf(bean.entry);
      return `${what} of ${labelOf(bean.entry)} (the bean "${bean.name}"${source ? `, ${source}` : ''})`;
    };
    for (const processor of processors) {
      yield* shutdown.attempt(
        describe('postProcessBeforeDestruction()'),
        () => processor.postProcessBeforeDestruction!(instance, bean.entry.name),
        instance,
      );
    }
    for (const hook of hooks) {
      if (callers.get(instance)!.get(hook.access ?? hook.name) !== destroyable) continue;
      yield* shutdown.attempt(
        describe(`${String(hook.name)}()`),
        () => callMethod(instance, hook, []),
        instance,
      );
    }
    onDestroyed?.(bean);
  }
}
