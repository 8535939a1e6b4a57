// A bean can be handed out before it is ready: in a cycle, or to a look-up from its own hooks. The work that gets
// such an early reference, directly or through others, "holds" the bean's creation. A holder's own bean is published
// only when all that it holds is done, and is discarded if any of that fails.
import { postOrder } from '../support/graph';
import { addTo } from '../support/lists';
import type { BeanStore, Work } from './work';

/**
 * Publishes the finished work's bean, and then its holders' beans. Each is published only if all that it holds is done.
 */
export function publishWhenSafe(finished: Work): void {
  const candidates = new Set([finished]);
  for (const candidate of candidates) {
    const held = doneAndHeldBy(candidate) ?? [];
    for (const work of held.filter(({ holds, heldBy }) => holds ?? heldBy)) {
      for (const holder of work.heldBy ?? []) candidates.add(holder);
      work.publish();
    }
  }
}

/** The work and all that it holds, or `undefined` if some of that is not done. */
function doneAndHeldBy(first: Work): Work[] | undefined {
  const reached = new Set([first]);
  for (const work of reached) {
    if (work.state !== 'done') return undefined;
    for (const held of work.holds ?? []) reached.add(held);
  }
  return [...reached];
}

/**
 * Fails and discards the holders of failed work. A holder whose own code is under way cannot be stopped, so it fails at
 * its next {@link assertHoldsNoFailure}.
 */
export function failHolders(failed: Work): void {
  const discarded = new Map<BeanStore, Work[]>();
  for (const work of postOrder([failed], ({ heldBy }) => [...(heldBy ?? [])])) {
    const isBusy = work.state === 'running' || work.awaitedPromise !== undefined;
    if (work !== failed && (isBusy || work.state === 'failed')) continue;
    if (work !== failed) work.end('failed', failed.result);
    if (work.store) addTo(discarded, work.store, work);
  }
  for (const [store, works] of discarded) store.discard(works);
}

export function assertHoldsNoFailure({ holds }: Work): void {
  if (holds) for (const held of holds) if (held.state === 'failed') throw held.result;
}
