import { HaricotError } from '@haricot/core-io';
import type { Task } from '@haricot/core-io/internal';
import type { MessageSource } from '@haricot/environment';
import { cite, labelOf } from '../definitions/entry';
import type { Container } from './container';

export function* findMessageSource(
  container: Container,
  parent: MessageSource | undefined,
): Task<MessageSource | undefined> {
  type Hierarchical = MessageSource & { setParentMessageSource?(parent: MessageSource): void };
  const source = yield* specialBean<Hierarchical>(container, 'messageSource', ['getMessage']);
  if (parent) source?.setParentMessageSource?.(parent);
  return source;
}

/** The bean that takes over a part of the context, if this context has one of that name. */
export function* specialBean<T>(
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
