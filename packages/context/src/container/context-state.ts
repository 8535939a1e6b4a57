import { HaricotError } from '@haricot/core-io';
import type { Task } from '@haricot/core-io/internal';
import { Shutdown, type ShutdownOptions } from '../engine/shutdown';

type Phase = 'new' | 'refreshing' | 'active' | 'closing' | 'closed' | 'rolling back' | 'failed';

const WHY_UNUSABLE: Partial<Record<Phase, string>> = {
  new: 'has not been refreshed yet. Call refresh() or await refreshAsync() first',
  closed: 'is closed. Finish the work before close(), or make a new context',
  failed: 'failed to start. Make a new context',
};

/** Where a context is in its life. It lets a refresh, a rollback, a start, a stop and a close take turns. */
export class ContextState {
  #phase: Phase = 'new';
  #asyncCall = 'context.refreshAsync()';
  #startedAt = 0;
  #shutdown: Shutdown;
  #turn: { readonly ended: Promise<void>; end(): void } | undefined;

  constructor(
    private readonly options: ShutdownOptions,
    private readonly displayName: () => string,
  ) {
    this.#shutdown = new Shutdown(options);
  }

  get phase(): Phase {
    return this.#phase;
  }

  get isActive(): boolean {
    return this.#phase === 'refreshing' || this.#phase === 'active' || this.#phase === 'closing';
  }

  get isBusy(): boolean {
    return this.#turn !== undefined;
  }

  get startedAt(): number {
    return this.#startedAt;
  }

  /** Collects the failures of the rollback or the close that is under way. */
  get shutdown(): Shutdown {
    return this.#shutdown;
  }

  /** The fix that ASYNC_REQUIRED names during a synchronous refresh. */
  get asyncFix(): string {
    return `Write: await ${this.#asyncCall}`;
  }

  /** While `action` runs, ASYNC_REQUIRED names `asyncCall` as the fix. */
  withAsyncFix<T>(asyncCall: string, action: () => T): T {
    const usual = this.#asyncCall;
    this.#asyncCall = asyncCall;
    try {
      return action();
    } finally {
      this.#asyncCall = usual;
    }
  }

  /** Throws unless beans may be looked up. A rollback still allows that, because destroy hooks may need it. */
  assertUsable(): void {
    if (this.#phase !== 'active' && WHY_UNUSABLE[this.#phase]) throw this.illegal(WHY_UNUSABLE[this.#phase]!);
  }

  illegal(why: string): HaricotError {
    return new HaricotError('ILLEGAL_STATE', `The context ${this.displayName()} ${why}.`);
  }

  begin(phase: 'refreshing' | 'closing' | 'rolling back'): void {
    if (phase === 'refreshing') this.#startedAt = Date.now();
    if (phase !== 'rolling back' || !this.#turn) this.#takeTurn();
    this.#phase = phase;
  }

  /** Enters a phase and ends the turn. Returns the `Shutdown` that holds the failures on the way there. */
  arrive(phase: 'active' | 'closed' | 'failed'): Shutdown {
    const shutdown = this.#shutdown;
    this.#phase = phase;
    this.#shutdown = new Shutdown(this.options);
    this.#turn?.end();
    return shutdown;
  }

  /** Runs a start or a stop once an earlier start, stop or close has ended. */
  *inTurn(task: () => Task<void> | undefined): Task<void> {
    if (this.#phase !== 'refreshing') yield* this.untilIdle();
    const turn = this.#turn ? undefined : this.#takeTurn();
    try {
      yield* task() ?? [];
    } finally {
      turn?.end();
    }
  }

  /**
   * Waits for the current turn to end. The wait has a deadline, which frees a start hook that awaits `close()`. A
   * rollback or a close is waited out, since it has deadlines of its own.
   */
  *untilIdle(): Task<void> {
    const deadline = new Shutdown({ ...this.options, logger: { warn: () => undefined } });
    while (this.#turn && (!deadline.error || this.#phase === 'closing' || this.#phase === 'rolling back'))
      yield* deadline.attempt(
        () => '',
        () => this.#turn!.ended,
      );
  }

  #takeTurn(): { end(): void } {
    let resolve: () => void;
    const turn = {
      ended: new Promise<void>((done) => (resolve = done)),
      end: (): void => {
        if (this.#turn === turn) this.#turn = undefined;
        resolve();
      },
    };
    return (this.#turn = turn);
  }
}
