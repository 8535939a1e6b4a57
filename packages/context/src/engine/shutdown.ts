import { HaricotError } from '@haricot/core-io';
import { isPromise, messageOf, wait, type Logger, type Task } from '@haricot/core-io/internal';
import { asPromise } from './thenables';

/** Stopping or closing went on to the end, and some steps failed or hung. */
export class ShutdownError extends HaricotError {
  override name = 'ShutdownError';

  /** @internal */
  constructor(
    lines: readonly string[],
    /** What each step threw, in order. `cause` is the one error, or an AggregateError of them all. */
    readonly errors: readonly unknown[],
  ) {
    const headline = `${lines.length === 1 ? '1 step' : `${lines.length} steps`} of the shutdown failed. All others ran.`;
    super('SHUTDOWN_FAILED', [headline, ...lines.map((line, index) => `${index + 1}) ${line}`)].join('\n'), {
      cause: errors.length === 1 ? errors[0] : new AggregateError(errors),
    });
  }
}

export interface ShutdownOptions {
  readonly shutdownTimeout: number;
  readonly logger: Logger;
}

/** A timer overflows beyond this, and fires at once. */
const LONGEST_TIMEOUT = 2 ** 31 - 1;

/** Tries every step, each under its own deadline, and keeps the failures for the end. */
export class Shutdown {
  private readonly lines: string[] = [];
  private readonly errors: unknown[] = [];

  constructor(private readonly options: ShutdownOptions) {}

  get error(): ShutdownError | undefined {
    return this.errors.length > 0 ? new ShutdownError(this.lines, this.errors) : undefined;
  }

  /** Runs a task and records its failure. It sets no deadline, since the task's steps have their own. */
  *collect(what: string, task: Task<unknown>): Task<void> {
    try {
      yield* task;
    } catch (error) {
      this.fail(`${what} failed: ${messageOf(error)}`, error);
    }
  }

  /** Runs an action under the deadline, and records its failure. `bean` is the bean whose hook the action calls. */
  *attempt(describe: () => string, action: () => unknown, bean?: unknown): Task<void> {
    try {
      const result = asPromise(action(), bean);
      if (!isPromise(result) || (yield* wait('', () => this.finishesInTime(result)))) return;
      const line = `${describe()} did not finish within ${this.options.shutdownTimeout} ms`;
      this.options.logger.warn(`${line}. Going on without it.`);
      this.fail(line, new HaricotError('SHUTDOWN_FAILED', line));
    } catch (error) {
      this.fail(`${describe()} failed: ${messageOf(error)}`, error);
    }
  }

  throwIfFailed(): void {
    const { error } = this;
    if (error) throw error;
  }

  /** Logs the failures, for when there is no caller to throw to, or the caller is getting another error. */
  warnIfFailed(): void {
    const { error } = this;
    if (error) this.options.logger.warn(error.message, error.cause);
  }

  private fail(line: string, error: unknown): void {
    this.lines.push(line);
    this.errors.push(error);
  }

  private finishesInTime(promise: Promise<unknown>): Promise<boolean> {
    return new Promise((resolve, reject) => {
      const timer = setTimeout(resolve, Math.min(this.options.shutdownTimeout, LONGEST_TIMEOUT), false);
      void promise.then(() => resolve(true), reject).finally(() => clearTimeout(timer));
    });
  }
}

/** Runs a separate shutdown, for beans that end before their context does. */
export function* shutDown(
  options: ShutdownOptions,
  steps: (shutdown: Shutdown) => Task<void>,
  onFailure: 'throw' | 'warn',
): Task<void> {
  const shutdown = new Shutdown(options);
  yield* steps(shutdown);
  if (onFailure === 'throw') shutdown.throwIfFailed();
  else shutdown.warnIfFailed();
}
