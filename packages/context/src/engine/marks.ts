// After an `await`, the call stack no longer shows which bean's code is running. So a bean that may have to wait
// runs under a mark in an AsyncLocalStorage, which is switched off again when the last such bean is finished.
import { asyncContext } from '../support/process-state';
import type { Work } from './work';

/** The timers and sockets that a bean opens keep its mark for good, so a mark lets go of work that is over. */
export interface Mark {
  work: Work | undefined;
}

export function advanceMarked(work: Work): Work | undefined {
  asyncContext.marks ??= new (
    require('node:async_hooks') as typeof import('node:async_hooks')
  ).AsyncLocalStorage();
  if (!work.mark) {
    work.mark = { work };
    asyncContext.markCount++;
  }
  return asyncContext.marks.run(work.mark, () => work.advance());
}

export function unmark(mark: Mark): void {
  if (!mark.work) return;
  mark.work = undefined;
  if (--asyncContext.markCount === 0) asyncContext.marks!.disable();
}

/** The unfinished work that the running code belongs to, if that work has a mark. */
export function markedWork(): Work | undefined {
  return (asyncContext.marks?.getStore() as Mark | undefined)?.work;
}
