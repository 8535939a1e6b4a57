import type { Waits } from './waits';
import { Work } from './work';

/** Waits for a promise from a bean that is ready, such as that of its `start()`. As work, it cannot hang in silence. */
export class Call extends Work {
  constructor(
    waits: Waits,
    private readonly promise: Promise<unknown>,
  ) {
    super(waits, undefined, { canWait: true });
  }

  advance(): undefined {
    if (!this.outcome) return this.awaitPromise(this.promise);
    if ('error' in this.outcome) throw this.outcome.error;
    return this.finish(this.outcome.value);
  }
}
