import type { App } from './app';
import type { Ledger } from './ledger';
import type { Forecast, Refusal } from './rules';
import { PlantedError } from './script';

/** Compares the container's errors and warnings with what the model allows. */
export class Judge {
  /** The first failure of a refresh halts it, some time before the rollback. */
  isStarting = true;

  constructor(
    private readonly app: App,
    private readonly ledger: Ledger,
    private readonly outcomes: Set<string>,
  ) {}

  /** Runs the action, compares its outcome with the forecast, and tells whether it succeeded. */
  async attempt(
    what: string,
    { certain, possible }: Forecast,
    action: () => unknown,
    onSuccess: (value: unknown, askedAt?: number) => void,
  ): Promise<boolean> {
    const { ledger } = this;
    // A refusal can strike unseen, before the caller hears of it.
    if (
      certain.length > 0 ||
      possible.some((refusal) => refusal !== 'PLANTED' && refusal !== 'ASYNC_REQUIRED')
    ) {
      ledger.hasSeenFailure = true;
    }
    let value: unknown;
    let askedAt: number | undefined;
    try {
      value = action();
      if (value instanceof Promise) {
        askedAt = ledger.endedCount;
        value = await value;
      }
    } catch (error) {
      const hadFailure = ledger.hasSeenFailure;
      ledger.hasSeenFailure = true;
      const allowed = [...certain, ...possible];
      if (ledger.isEnding || (this.isStarting && hadFailure)) allowed.push('ENDED');
      const refusal = allowed.find((each) => isRefusal(error, each));
      if (refusal) this.outcomes.add(refusal);
      else ledger.faults.push(`The ${what} may fail with [${allowed.join()}], but threw ${String(error)}`);
      return false;
    }
    if (certain.length > 0)
      ledger.faults.push(`The ${what} must fail with ${certain.join(' or ')}, but did not`);
    onSuccess(value, askedAt);
    return true;
  }

  /** The end of a request, a scope or a context may fail only with news of a destroy hook. */
  readonly endFailed = (error: unknown): void => {
    if (this.ledger.script.tell(String(error))) this.outcomes.add('SHUTDOWN_FAILED');
    else this.ledger.faults.push(`An end threw ${String(error)}`);
  };

  /** The logger gets failures that no caller can be told of, so it stays silent unless something can fail. */
  warned(message: string): void {
    if (this.ledger.script.tell(message)) return;
    const everyBean = [...this.app.beans.keys()];
    const attempt = { isAsync: true, isInRequest: true, isReady: () => false };
    const { certain, possible } = this.ledger.rules.forecast(everyBean, attempt);
    const isSound = certain.length + possible.length === 0 && !this.ledger.hasSeenFailure;
    if (isSound) this.ledger.faults.push(`A sound app was warned: ${message}`);
    this.ledger.hasSeenFailure = true;
  }
}

function isRefusal(error: unknown, refusal: Refusal): boolean {
  if (!error) return false;
  const { code, message, cause } = error as Error & { code?: string };
  if (isRefusal(cause, refusal)) return true;
  if (refusal === 'PLANTED') return error instanceof PlantedError;
  if (refusal === 'ENDED') return /is closed|failed to start|request has ended/.test(message);
  if (refusal === 'NO_REQUEST') return message.includes('no request is open');
  return code === refusal || message.includes(refusal);
}
