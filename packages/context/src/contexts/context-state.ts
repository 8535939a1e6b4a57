import { canWait, runEagerly, settle, type Task } from '@haricot/core-io/internal';
import { assertNotScanned } from '@haricot/scan/internal';
import { Shutdown } from '../engine/shutdown';
import type { Lifecycles } from '../container/lifecycle-processor';
import { unhookShutdown } from './shutdown-hook';
import type { ContextCore } from './context-parts';
import { StepRunner, type StepResult } from './step-runner';

/** The overridable steps that a rollback or a close calls. */
export interface ClosingSteps {
  doClose(): StepResult;
  destroyBeans(): StepResult;
  cancelRefresh(error: unknown): StepResult;
}

/** Moves a context from state to state, whatever fails or is called in between. */
export class ContextLife {
  readonly steps: StepRunner;
  lifecycles: Lifecycles | undefined;
  /** Collects the failures of the rollback or the close that is under way. */
  shutdown: Shutdown;
  /** Set during a refresh, a rollback, a start, a stop or a close. */
  private busy: { readonly ended: Promise<void>; end(): void } | undefined;

  constructor(
    private readonly core: ContextCore,
    private readonly closing: ClosingSteps,
  ) {
    this.steps = new StepRunner(() => core.host.refreshFix());
    this.shutdown = new Shutdown(core.host);
  }

  /** All or nothing. */
  *refresh(steps: readonly (readonly [name: string, call: () => StepResult])[]): Task<void> {
    const { core } = this;
    assertNotScanned();
    core.assertParentIsReady();
    if (core.state !== 'new') yield* this.reset();
    const { engine } = core.container;
    this.becomeBusy();
    core.state = 'refreshing';
    try {
      for (const [name, call] of steps) {
        yield* this.steps.call(name, call);
        if (engine.halted && core.state === 'refreshing') throw engine.halted.cause;
      }
      this.becomeActive();
    } catch (error) {
      if (core.state !== 'refreshing' && (core.state as string) !== 'active') throw error;
      core.container.halt(error);
      yield* this.rollBack(engine.halted!.cause);
      throw engine.halted!.cause;
    }
  }

  /** Before ContextRefreshedEvent, so that a listener can do its work and await `close()`. */
  becomeActive(): void {
    if (this.core.state !== 'refreshing') return;
    const { halted } = this.core.container.engine;
    if (halted) throw halted.cause;
    this.core.state = 'active';
    this.busy?.end();
  }

  /** A synchronous caller gets its error at once, and the rollback ends in the background. */
  *rollBack(error: unknown): Task<void> {
    const rollback = runEagerly(this.tearDown(error));
    if (yield* canWait()) yield* settle('', rollback);
  }

  /** Starts or stops the Lifecycle beans once an earlier start, stop or close has ended. */
  *inTurn(action: (lifecycles: Lifecycles) => Task<void>): Task<void> {
    if (this.core.state !== 'refreshing') yield* this.untilIdle();
    if (!this.lifecycles) return;
    const busy = this.busy ? undefined : this.becomeBusy();
    try {
      yield* action(this.lifecycles);
    } finally {
      busy?.end();
    }
  }

  *close(): Task<void> {
    const { core } = this;
    if (core.state === 'refreshing') core.container.halt(core.refusal('was closed while it was starting'));
    yield* this.untilIdle();
    if (core.state === 'refreshing') throw core.refusal('cannot close: a step of its refresh does not end');
    if (core.state === 'new') this.end('closed');
    if (core.state !== 'active') return;
    this.becomeBusy();
    core.state = 'closing';
    yield* this.closingStep('doClose', () => this.closing.doClose());
    this.end('closed').throwIfFailed();
  }

  *stopAndDestroy(): Task<void> {
    yield* this.core.container.calls.settle(this.shutdown);
    if (this.lifecycles) yield* this.shutdown.collect('stopping', this.lifecycles.stop(this.shutdown, true));
    yield* this.closingStep('destroyBeans', () => this.closing.destroyBeans());
  }

  closingStep(name: string, call: () => StepResult): Task<void> {
    return this.shutdown.collect(`${name}()`, this.steps.call(name, call));
  }

  /** A rollback and a close have deadlines of their own. This one frees a start hook that awaits `close()`. */
  private *untilIdle(): Task<void> {
    const patience = new Shutdown({ ...this.core.host, logger: { warn: () => undefined } });
    while (
      this.busy &&
      (!patience.error || this.core.state === 'closing' || this.core.state === 'cancelling')
    ) {
      yield* patience.attempt(
        () => '',
        () => this.busy!.ended,
      );
    }
  }

  private *reset(): Task<void> {
    const { core } = this;
    if (!core.isRefreshable) throw core.refusal('can be refreshed only once. Make a new context');
    if (this.busy) throw core.refusal('is starting or stopping just now');
    if (core.isActive)
      yield* settle(
        'The beans of the last refresh close asynchronously.',
        runEagerly(this.tearDown(undefined)),
      );
    core.newContainer();
  }

  /** With no error, it only clears the way for another refresh. */
  private *tearDown(error: unknown): Task<void> {
    if (!this.busy) this.becomeBusy();
    this.core.state = 'cancelling';
    yield* this.stopAndDestroy();
    if (error !== undefined)
      yield* this.closingStep('cancelRefresh', () => this.closing.cancelRefresh(error));
    this.end('failed', error === undefined).warnIfFailed();
  }

  private end(state: 'closed' | 'failed', staysHooked = false): Shutdown {
    const { core, shutdown } = this;
    core.container.haltAsClosed();
    core.state = state;
    core.events.disconnect();
    this.lifecycles = core.messageSource = undefined;
    this.shutdown = new Shutdown(core.host);
    if (!staysHooked) unhookShutdown(core);
    this.busy?.end();
    return shutdown;
  }

  private becomeBusy(): NonNullable<ContextLife['busy']> {
    let resolve: () => void;
    const busy = {
      ended: new Promise<void>((done) => (resolve = done)),
      end: (): void => {
        if (this.busy === busy) this.busy = undefined;
        resolve();
      },
    };
    return (this.busy = busy);
  }
}
