import { Work } from './work';

/** A promise from a bean that is ready, such as that of its `start()`. As work, it cannot hang in silence. */
export class Call extends Work {
  constructor(private readonly promise: Promise<unknown>) {
    super(undefined, { canWait: true });
  }

  advance(): undefined {
    if (!this.outcome) return this.awaitPromise(this.promise);
    if ('error' in this.outcome) throw this.outcome.error;
    return this.finish(this.outcome.value);
  }
}
