import { HaricotError, ShutdownError } from 'haricot';
import type { App } from './app';
import type { Checker } from './checker';
import type { ExpectedErrors, ErrorKind } from './rules';
import { PlantedError } from './schedule';

/** Compares the container's errors and warnings with what the model allows. */
export class ErrorChecker {
  constructor(
    private readonly app: App,
    private readonly checker: Checker,
    private readonly outcomes: Set<string>,
  ) {}

  /** Runs the action, compares its outcome with what is expected, and tells whether it succeeded. */
  async attempt(
    what: string,
    { certain, possible }: ExpectedErrors,
    action: () => unknown,
    onSuccess: (value: unknown, askedAt?: number) => void,
  ): Promise<boolean> {
    const { checker } = this;
    // An error can strike unseen, before the caller hears of it.
    if (certain.length > 0 || possible.some((kind) => kind !== 'PLANTED' && kind !== 'ASYNC_REQUIRED')) {
      checker.hasSeenFailure = true;
    }
    let value: unknown;
    let askedAt: number | undefined;
    try {
      value = action();
      if (value instanceof Promise) {
        askedAt = checker.endedCount;
        value = await value;
      }
    } catch (error) {
      const hadFailure = checker.hasSeenFailure;
      checker.hasSeenFailure = true;
      const allowed = [...certain, ...possible];
      if ((checker.isEnding && !checker.isDraining) || (checker.isStarting && hadFailure))
        allowed.push('ENDED');
      const kind = allowed.find((each) => isErrorOf(error, each));
      if (kind === 'PLANTED' && checker.rules.isOnlyInjected && !isWrappedOnce(error))
        checker.faults.push(
          `The ${what} must throw BEAN_CREATION with the bean's error as its cause: ${String(error)}`,
        );
      if (kind) this.outcomes.add(kind);
      else checker.faults.push(`The ${what} may fail with [${allowed.join()}], but threw ${String(error)}`);
      return false;
    }
    if (certain.length > 0)
      checker.faults.push(`The ${what} must fail with ${certain.join(' or ')}, but did not`);
    onSuccess(value, askedAt);
    return true;
  }

  /** The end of a request, a scope or a context may fail only with news of a destroy hook. */
  readonly endFailed = (error: unknown): void => {
    if (this.checker.schedule.markReported(String(error)) && isShutdownError(error))
      this.outcomes.add('SHUTDOWN_FAILED');
    else this.checker.faults.push(`An end threw ${String(error)}`);
  };

  /** The logger gets failures that no caller can be told of, so it stays silent unless something can fail. */
  warned(message: string): void {
    if (this.checker.schedule.markReported(message)) return;
    const everyBean = [...this.app.beans.keys()];
    const attempt = { isAsync: true, isInRequest: true, isReady: () => false };
    const { certain, possible } = this.checker.rules.expectedErrors(everyBean, attempt);
    const isSound = certain.length + possible.length === 0 && !this.checker.hasSeenFailure;
    if (isSound) this.checker.faults.push(`A sound app was warned: ${message}`);
    this.checker.hasSeenFailure = true;
  }
}

function isWrappedOnce(error: unknown): boolean {
  return (
    error instanceof HaricotError && error.code === 'BEAN_CREATION' && error.cause instanceof PlantedError
  );
}

function isShutdownError(error: unknown): boolean {
  if (!(error instanceof ShutdownError) || error.code !== 'SHUTDOWN_FAILED') return false;
  const { errors, cause } = error;
  return errors.every((each) => each instanceof PlantedError) && (errors.length > 1 || cause === errors[0]);
}

function isErrorOf(error: unknown, kind: ErrorKind): boolean {
  if (!error) return false;
  const { code, message, cause } = error as Error & { code?: string };
  if (isErrorOf(cause, kind)) return true;
  if (kind === 'PLANTED') return error instanceof PlantedError;
  if (kind === 'ENDED') return /is closed|failed to start|request has ended/.test(message);
  if (kind === 'NO_REQUEST') return message.includes('no request is open');
  return code === kind || message.includes(kind);
}
