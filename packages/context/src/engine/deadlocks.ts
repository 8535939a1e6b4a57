// Finds the waits that can never end. Only a proof ends one: a look-up is refused when it is known to wait
// for the bean that awaits it, or when the process has nothing else left to do.
import type { Task } from '@haricot/core-io/internal';
import { labelOf } from '../definitions/entry';
import { postOrder, shortestPath } from '../support/graph';
import type { Logger } from '../support/logger';
import { awaitedAtLast, watchAwaits } from './awaits';
import { circularFailure, neverEnds } from './failures';
import type { Shutdown } from './shutdown';
import type { Work } from './work';

/** How long a look-up may seem deadlocked before the logger hears of it. */
const LONGEST_STALL_MS = 10_000;

/** The work that awaits a promise from the user's code. */
const awaiting = new Set<Work>();
const longLived = new Set<Work>();
/** The unfinished look-ups that a bean's code may be awaiting, by the promise that each gave its caller. */
const watched = new Map<Promise<unknown>, Work>();
let isCheckDue = false;

/** Whether code that runs after an `await` may be that of a singleton or a custom-scoped bean in the making. */
export function isLongLivedBeanAwaiting(): boolean {
  return longLived.size > 0;
}

export function noteAwaiting(work: Work): void {
  if (awaiting.size === 0) process.on('beforeExit', failOneThatIsStuck);
  awaiting.add(work);
  if (work.isShared || (work.bean?.isScoped && work.bean.scope !== 'request')) longLived.add(work);
}

/** False if its wait was ended before. */
export function noteResumed(work: Work): boolean {
  const wasAwaiting = awaiting.delete(work);
  longLived.delete(work);
  if (awaiting.size === 0) process.off('beforeExit', failOneThatIsStuck);
  return wasAwaiting;
}

/** Any new wait may be the one that closes a circle. */
export function noteWaiting(): void {
  if (isCheckDue || watched.size === 0) return;
  isCheckDue = true;
  queueMicrotask(breakDeadlocks);
}

export function watchLookup(lookup: Work, promise: Promise<unknown>, logger: Logger): void {
  watched.set(promise, lookup);
  watchAwaits(promise, noteWaiting);
  const timer = setTimeout(() => warnOfStall(lookup, logger), LONGEST_STALL_MS).unref();
  void lookup.settled.then(() => (watched.delete(promise), clearTimeout(timer)));
}

/** The unfinished work that this work is known to wait for. */
export function blockersOf({ waitingFor }: Work): Work[] {
  if (!waitingFor) return [];
  const others = Array.isArray(waitingFor)
    ? (waitingFor as Work[])
    : [watched.get(awaitedAtLast(waitingFor as Promise<unknown>))];
  return others.filter((other): other is Work => other?.isOver === false);
}

export function* awaitWorks(works: readonly Work[], shutdown: Shutdown): Task<void> {
  if (works.every((work) => work.isOver)) return;
  const stuck = (): string[] => slowBeansBehind(works).map(({ bean }) => labelOf(bean!.entry));
  yield* shutdown.attempt(
    () => `the start-up of ${stuck().join(', ')}`,
    () => Promise.all(works.map((work) => work.settled)),
  );
}

function slowBeansBehind(works: Iterable<Work>): Work[] {
  return postOrder(works, blockersOf).filter((work) => work.bean && awaiting.has(work));
}

function breakDeadlocks(): void {
  isCheckDue = false;
  for (const lookup of [...awaiting].flatMap(blockersOf)) {
    const beans = shortestPath(lookup, lookup, blockersOf)?.flatMap(({ bean }) => bean ?? []);
    if (beans) lookup.fail(circularFailure([beans.at(-1)!, ...beans]));
  }
}

/** The event loop is empty, so nothing can settle these promises, and Node would exit without a word. */
function failOneThatIsStuck(): void {
  // One failure may free the rest. If it does not, this keeps the process for another round.
  setImmediate(() => undefined);
  const lookup = [...watched.values()].findLast((each) => !each.isOver);
  if (lookup)
    return lookup.fail(neverEnds(postOrder([lookup], blockersOf).reverse(), slowBeansBehind(awaiting)));
  const error = new Error('its promise can never settle, since the process has nothing left to wait for');
  for (const work of [...awaiting]) work.resume({ error });
}

/** With a server or a timer alive, an await that could not be traced would hang for good, and in silence. */
function warnOfStall(lookup: Work, logger: Logger): void {
  // One that is known to be awaited would have been refused by now, and a bean that it started cannot await it.
  if ([...awaiting].some((work) => blockersOf(work).includes(lookup))) return;
  const slow = slowBeansBehind([lookup]).find((work) => !isStartedBy(lookup, work));
  if (!slow) return;
  const label = labelOf(slow.bean!.entry);
  logger.warn(
    `A getBeanAsync() or getAsync() has waited ${LONGEST_STALL_MS / 1000} s for ${slow.stage} of ${label}. ` +
      `If ${label} awaits that look-up, this is a deadlock: look the bean up later, as in afterSingletonsInstantiated().`,
  );
}

function isStartedBy(starter: Work, work: Work): boolean {
  for (let step = work.caller; step; step = step.caller) if (step === starter) return true;
  return false;
}
