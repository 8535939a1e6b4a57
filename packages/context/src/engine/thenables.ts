import { isPromise, type Warnings } from '@haricot/core-io/internal';
import { sourceOf, type Entry } from '../definitions/entry';
import { isThenable } from '../support/members';

/** A native promise for any thenable that a hook of `bean` returns. Anything else stays as it is. */
export function asPromise(result: unknown, bean: unknown): unknown {
  return !isPromise(result) && isThenable(result, bean) ? Promise.resolve(result) : result;
}

/** For a caller who cannot wait. A native promise stops such a caller, but a program may rely on passing over any other. */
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
