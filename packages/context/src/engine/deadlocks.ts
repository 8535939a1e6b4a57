import type { Warnings } from '@haricot/core-io/internal';
import { labelOf, sourceOf } from '../definitions/entry';
import type { PlannedBean } from '../plan/planned-bean';
import { postOrder, shortestPath } from '../support/graph';
import { NOTHING } from '../support/lists';
import { lookupBehind, traceAwaits } from './await-tracing';
import { circularFailure } from './failures';
import type { Work } from './work';

/** How long a look-up may seem deadlocked before the logger hears of it. */
const LONGEST_STALL_MS = 10_000;

/** The unfinished work that this work is known to wait for. */
export function blockersOf({ awaitedWork, awaitedPromise }: Work): readonly Work[] {
  if (awaitedWork) return awaitedWork.filter((other) => !other.isOver);
  const lookup = awaitedPromise === undefined ? undefined : lookupBehind(awaitedPromise);
  return lookup ? [lookup] : NOTHING;
}

/** The creations, among the work and all that it waits for, that are awaiting a promise from the user's code. */
export function slowBeansBehind(works: Iterable<Work>): Work[] {
  return postOrder(works, blockersOf).filter((work) => work.bean && work.awaitedPromise !== undefined);
}

/**
 * Refuses a look-up that waits for the very bean that awaits it. One watch serves a family of contexts. It watches
 * only the look-ups that an unfinished bean's code may have made, since no other can close such a circle.
 */
export class DeadlockWatch {
  /** Each look-up that is watched, with the function that stops watching it. */
  readonly #watched = new Map<Work, () => void>();
  /** The beans that await a promise with no mark, as in a refresh. Any look-up may then come from their code. */
  readonly #unmarked = new Set<Work>();
  /** The work that has begun to wait since the last check. A new circle must pass through one of them. */
  readonly #newWaits = new Set<Work>();
  readonly #warnedOf = new WeakSet<PlannedBean>();

  get hasUnmarkedBeans(): boolean {
    return this.#unmarked.size > 0;
  }

  isWatched(lookup: Work): boolean {
    return this.#watched.has(lookup);
  }

  /** Watches a look-up for deadlocks. `starter` is the work whose code made the look-up, if that is known. */
  watch(lookup: Work, promise: Promise<unknown>, starter: Work | undefined, warnings: Warnings): void {
    const endTrace = traceAwaits(lookup, promise, () => this.#checkSoon(lookup));
    const timer = setTimeout(() => this.#warnOfStall(lookup, starter, warnings), LONGEST_STALL_MS).unref();
    this.#watched.set(lookup, () => {
      endTrace();
      clearTimeout(timer);
    });
  }

  noteWait(work: Work): void {
    if (work.awaitedPromise && work.mayBlockOthers && !work.mark) this.#unmarked.add(work);
    if (work.awaitedWork && this.#watched.size > 0) this.#checkSoon(work);
  }

  forget(work: Work): void {
    if (this.#unmarked.size > 0) this.#unmarked.delete(work);
    if (this.#watched.size === 0) return;
    this.#watched.get(work)?.();
    this.#watched.delete(work);
  }

  #checkSoon(work: Work): void {
    if (this.#newWaits.size === 0) queueMicrotask(() => this.#breakCircles());
    this.#newWaits.add(work);
  }

  #breakCircles(): void {
    const slowBeans = slowBeansBehind(this.#newWaits);
    this.#newWaits.clear();
    for (const lookup of slowBeans.flatMap(blockersOf)) {
      const beans = shortestPath(lookup, lookup, blockersOf)?.flatMap(({ bean }) => bean ?? []);
      if (beans) lookup.fail(circularFailure([beans.at(-1)!, ...beans]));
    }
  }

  /**
   * Warns of a long wait. While a server or a timer keeps the process alive, an untraced deadlock would hang silently.
   */
  #warnOfStall(lookup: Work, starter: Work | undefined, warnings: Warnings): void {
    // A bean that the look-up itself started is only slow: it cannot be the one that awaits the look-up.
    const slow = slowBeansBehind([lookup]).find((work) => !isStartedBy(lookup, work));
    if (!slow || starter?.isOver || this.#warnedOf.has(slow.bean!)) return;
    // If the look-up is known to be awaited, a deadlock would have been refused by now.
    if ([...(starter ? [starter] : this.#unmarked)].some((work) => blockersOf(work).includes(lookup))) return;
    this.#warnedOf.add(slow.bean!);
    const label = labelOf(slow.bean!.entry);
    warnings.add(
      'POSSIBLE_DEADLOCK',
      sourceOf(slow.bean!.entry),
      `a getBeanAsync() or getAsync() has waited ${LONGEST_STALL_MS / 1000} s for ${slow.stage} of ${label}`,
      `If ${label} awaits that look-up, this is a deadlock: look the bean up later, as in afterSingletonsInstantiated().`,
    );
  }
}

function isStartedBy(starter: Work, work: Work): boolean {
  for (let step = work.caller; step; step = step.caller) if (step === starter) return true;
  return false;
}
