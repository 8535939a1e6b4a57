import type { PlannedBean } from '../plan/planned-bean';
import type { Work } from './work';

/**
 * An async bean goes on after a synchronous look-up has given up on it. If two such beans look each other up, each
 * failed attempt would start the next, without end. So while such work goes on in a store, a bean that has failed
 * with ASYNC_REQUIRED there is not started again by a synchronous caller.
 */
export class RestartGuard {
  readonly #givenUp = new Set<Work>();
  /** Each bean with the error that it failed with. */
  readonly #blocked = new Map<PlannedBean, unknown>();

  noteGivenUp(work: Work): void {
    if (this.#givenUp.has(work)) return;
    this.#givenUp.add(work);
    work.whenOver(() => {
      this.#givenUp.delete(work);
      // A bean that is ready now may be the one that the others lacked.
      if (this.#givenUp.size === 0 || (work.store && work.state === 'done')) this.#blocked.clear();
    });
  }

  block(bean: PlannedBean, error: unknown): void {
    if (this.#givenUp.size > 0) this.#blocked.set(bean, error);
  }

  assertMayStart(bean: PlannedBean): void {
    if (this.#blocked.has(bean)) throw this.#blocked.get(bean);
  }
}
