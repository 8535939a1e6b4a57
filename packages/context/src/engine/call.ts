import type { Waits } from './waits';
import { Work } from './work';

/** Waits for a promise from a ready bean, such as that of its `start()`. It is a Work, so that a hang is reported. */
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
