import { canWait, isPromise, runEagerly, runSync, settle, type Task } from '@haricot/core-io/internal';

/** What a step of a refresh returns: a promise, if it had to wait. */
export type StepResult = void | Promise<void>;

/** Lets overridable methods be the steps of a Task. */
export class StepRunner {
  private canWait = true;
  /** What the base methods have started for the current step. */
  private started: Promise<unknown>[] = [];

  constructor(private readonly asyncFix: () => string) {}

  /** Calls a method, and waits for its result and for the base method's work, even if an override dropped that. */
  *call(name: string, method: () => unknown): Task<void> {
    const outer = [this.canWait, this.started] as const;
    const started: Promise<unknown>[] = (this.started = []);
    this.canWait = yield* canWait();
    try {
      yield* settle(`${name}() returned a promise.`, method());
      for (const work of started) yield* settle('', work);
    } finally {
      [this.canWait, this.started] = outer;
    }
  }

  /** Runs a task as the body of a base method, synchronously if the current caller cannot wait. */
  perform(task: Task<void>): StepResult {
    if (!this.canWait) return runSync(task, this.asyncFix());
    const { started } = this;
    const result = runEagerly(task);
    if (isPromise(result)) {
      result.catch(() => undefined);
      started.push(result);
    }
    return result;
  }
}
