import { isPromise, type Warnings } from '@haricot/core-io/internal';
import { sourceOf, type Entry } from '../definitions/entry';
import { isThenable } from '../support/members';

/** Turns a thenable that a hook of `bean` returned into a native promise. Any other result stays as it is. */
export function asPromise(result: unknown, bean: unknown): unknown {
  return !isPromise(result) && isThenable(result, bean) ? Promise.resolve(result) : result;
}

/**
 * Warns that a synchronous caller does not await a hook's thenable. A native promise is an error there, but programs
 * may rely on other thenables being ignored.
 */
export function warnIfThenable(
  result: unknown,
  bean: unknown,
  hook: () => string,
  entry: Entry | undefined,
  warnings: Warnings,
): void {
  if (isPromise(result) || !isThenable(result, bean)) return;
  warnings.add(
    'THENABLE_NOT_AWAITED',
    entry && sourceOf(entry),
    `${hook()} returned a thenable, and a synchronous call cannot wait for it`,
    'Use await AnnotationContext.create(…), refreshAsync() or getBeanAsync(), or let the hook return nothing.',
  );
}
