import type { Task } from '@haricot/core-io/internal';
import { labelOf } from '../definitions/entry';
import { postOrder } from '../support/graph';
import { waitingContexts } from '../support/process-state';
import { blockersOf, slowBeansBehind, type DeadlockWatch } from './deadlocks';
import { neverEnds } from './failures';
import { unmark } from './marks';
import type { Shutdown } from './shutdown';
import type { Work } from './work';

/** One context's work in flight: all that has had to wait, and is not over yet. */
export class Waits {
  readonly #inFlight = new Set<Work>();

  constructor(private readonly deadlocks: DeadlockWatch) {}

  get inFlight(): ReadonlySet<Work> {
    return this.#inFlight;
  }

  /** Records that the work has begun to wait. It is called again for each later wait. */
  add(work: Work): void {
    this.deadlocks.noteWait(work);
    if (work.hasWaited) return;
    if (this.#inFlight.size === 0) {
      if (waitingContexts.size === 0) process.on('beforeExit', failWhatIsStuck);
      waitingContexts.add(this);
    }
    this.#inFlight.add(work);
  }

  remove(work: Work): void {
    this.deadlocks.forget(work);
    if (!this.#inFlight.delete(work) || this.#inFlight.size > 0) return;
    waitingContexts.delete(this);
    if (waitingContexts.size === 0) process.off('beforeExit', failWhatIsStuck);
  }

  /**
   * Forgets all work when the context has closed, so that work which outlasted the shutdown cannot keep the context
   * alive.
   */
  clear(): void {
    for (const work of this.#inFlight) {
      if (work.mark) unmark(work.mark);
      this.remove(work);
    }
  }

  /** Fails the latest look-up that a stuck bean may be awaiting. Gives `false` if there is none. */
  failStuckLookup(): boolean {
    const lookup = [...this.#inFlight].findLast((work) => this.deadlocks.isWatched(work));
    const path = postOrder(lookup ? [lookup] : [], blockersOf).reverse();
    lookup?.fail(neverEnds(path, slowBeansBehind(this.#inFlight)));
    return lookup !== undefined;
  }

  failStuckSteps(): void {
    const error = new Error('its promise can never settle, since the process has nothing left to wait for');
    const stuck = [...this.#inFlight].map((work) => ({ work, promise: work.awaitedPromise }));
    for (const { work, promise } of stuck) if (promise) work.resume(promise, { error });
  }
}

/**
 * Runs when the event loop is empty. Nothing can then settle the promises that beans await, and Node would exit
 * silently.
 */
function failWhatIsStuck(): void {
  // One failure may free the rest. If it does not, this keeps the process alive for another round.
  setImmediate(() => undefined);
  const contexts = [...waitingContexts];
  if (!contexts.findLast((each) => each.failStuckLookup()))
    for (const each of contexts) each.failStuckSteps();
}

/** Waits for the work, for as long as a shutdown allows. */
export function* awaitWork(works: readonly Work[], shutdown: Shutdown): Task<void> {
  if (works.every((work) => work.isOver)) return;
  const stuck = (): string[] => slowBeansBehind(works).map(({ bean }) => labelOf(bean!.entry));
  yield* shutdown.attempt(
    () => `the start-up of ${stuck().join(', ')}`,
    () => Promise.all(works.map((work) => work.settled())),
  );
}
