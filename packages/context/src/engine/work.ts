import type { PlannedBean } from '../plan/planned-bean';
import { noteAwaiting, noteResumed, noteWaiting } from './deadlocks';
import { failHolders, publishWhenSafe } from './early-references';
import { isInAnyRequest, outsideRequests } from './requests';
import type { BeanStore } from './store';

/** How the user's code ended, at once or through its promise. */
export type Outcome = { readonly value: unknown } | { readonly error: unknown };

/** What a caller can put up with. Work takes it over from whoever starts it. */
export interface Patience {
  readonly canWait: boolean;
  /** Set if a refresh waits for the work, and must halt the moment that it fails. */
  readonly onFailure?: ((error: unknown) => void) | undefined;
}

/** Compiled code and a plain constructor keep no Work until somebody needs to see it. */
export interface UnrecordedRun {
  readonly bean: PlannedBean;
  /** Whether what its code looks up has been noted already, for the order of destruction. */
  readonly knowsItsLookups: boolean;
  toWork(): Work;
}

/** Whose code is on the stack right now, so that a look-up from there knows who asks. */
export const now: { running: Work | UnrecordedRun | undefined } = { running: undefined };

export function runningWork(): Work | undefined {
  const { running } = now;
  return running === undefined || running instanceof Work ? running : running.toWork();
}

/**
 * Something that the engine does: a creation, a cycle, a look-up or a call. It is a plain record that
 * `run` advances, and it gets a promise only if it has to wait.
 */
export abstract class Work implements Patience {
  /**
   * Whoever made `ready` work runs it. From `running` it goes to `waiting` and back, and at last to `done`
   * or `failed`. A member of a cycle is `paused` between its turns.
   */
  state: 'ready' | 'running' | 'waiting' | 'paused' | 'done' | 'failed' = 'ready';
  /** What the user's code is doing, such as `its constructor`. */
  stage = '';
  /** The answer, or the error. */
  result: unknown = undefined;
  canWait: boolean;
  onFailure: Patience['onFailure'];
  waitingFor: readonly Work[] | Promise<unknown> | undefined = undefined;
  /** The work whose bean it got before that was safe, and the reverse. See early-references.ts. */
  holds: Set<Work> | undefined = undefined;
  heldBy: Set<Work> | undefined = undefined;
  /** Of the promise that it waited for. */
  protected outcome: Outcome | undefined = undefined;
  private ending: { promise: Promise<void>; resolve: () => void } | undefined = undefined;

  constructor(
    /** Who asked for it. */
    public caller: Work | undefined,
    patience: Patience,
    readonly bean?: PlannedBean,
    /** Where its bean is kept. A prototype has no store. */
    readonly store?: BeanStore,
  ) {
    this.canWait = patience.canWait;
    this.onFailure = patience.onFailure;
  }

  /** Gives other work that has to run first, or else goes on until it is no longer `running`. It throws to fail. */
  abstract advance(): Work | undefined;

  get knowsItsLookups(): boolean {
    return false;
  }

  /** Whether what it makes outlives any request. */
  get isShared(): boolean {
    return false;
  }

  get isOver(): boolean {
    return this.state === 'done' || this.state === 'failed';
  }

  get isAwaited(): boolean {
    return this.ending !== undefined;
  }

  /** Resolves on failure too, so no rejection can go unhandled. */
  get settled(): Promise<void> {
    if (this.isOver) return Promise.resolve();
    if (!this.ending) {
      let resolve!: () => void;
      this.ending = { promise: new Promise((done) => (resolve = done)), resolve };
    }
    return this.ending.promise;
  }

  /** Once it is over: the result, or the failure thrown. */
  answer(): unknown {
    if (this.state === 'failed') throw this.result;
    return this.result;
  }

  /** Its code, or that of the work that it started, is on the stack from now on. */
  enter(): this {
    this.state = 'running';
    this.waitingFor = undefined;
    return this;
  }

  /** Notes that it has the other's bean, and so stands or falls with it. */
  hold(other: Work): void {
    if (other.state === 'done' && !other.holds) return;
    (this.holds ??= new Set()).add(other);
    (other.heldBy ??= new Set()).add(this);
  }

  /** Its bean is safe for good. */
  publish(): void {
    this.holds = this.heldBy = undefined;
    this.store?.publish(this.bean!, this.result);
  }

  fail(error: unknown): void {
    this.end('failed', error);
    failHolders(this);
  }

  /** Only the state: `finish` and `fail` see to the bean and its holders. */
  end(state: 'done' | 'failed', result: unknown): void {
    this.state = state;
    this.result = result;
    this.waitingFor = undefined;
    if (state === 'failed') this.onFailure?.(result);
    this.ending?.resolve();
  }

  /** Ends its wait for a promise, unless that has ended already. */
  resume(outcome: Outcome): void {
    if (!noteResumed(this)) return;
    this.outcome = outcome;
    run(this);
  }

  protected finish(result: unknown): undefined {
    this.end('done', result);
    if (this.holds ?? this.heldBy) publishWhenSafe(this);
    else this.publish();
  }

  /** Its caller may give up on it now, and it goes on all the same. */
  protected awaitPromise(promise: Promise<unknown>): undefined {
    this.suspend(promise);
    this.canWait = true;
    noteAwaiting(this);
    Promise.resolve(promise).then(
      (value) => this.resume({ value }),
      (error: unknown) => this.resume({ error }),
    );
  }

  /** Promises resume each work in its own async context, which keeps requests apart. */
  protected awaitAll(others: readonly Work[]): undefined {
    this.suspend(others);
    let left = others.length;
    for (const other of others) {
      other.onFailure ??= this.onFailure;
      void other.settled.then(() => {
        if (this.waitingFor === others && (other.state === 'failed' || --left === 0)) run(this);
      });
    }
  }

  protected suspend(on: readonly Work[] | Promise<unknown>): void {
    this.state = 'waiting';
    this.waitingFor = on;
    noteWaiting();
  }
}

/** Advances work, and the work that it gives, with a stack of its own: depth is limited by memory alone. */
export function run<W extends Work>(root: W): W {
  const outer = runningWork();
  let stack: Work[] | undefined;
  for (let work: Work | undefined = root; work;) {
    const first = advance(work);
    if (first) (stack ??= []).push(work);
    work = first;
    // A cycle that came to light may have paused or finished what lies below.
    while (!work && stack?.length) if ((work = stack.pop()!).state !== 'running') work = undefined;
  }
  now.running = outer;
  return root;
}

function advance(work: Work): Work | undefined {
  if (work.isShared && isInAnyRequest()) return void outsideRequests(() => run(work));
  now.running = work.enter();
  try {
    return work.advance();
  } catch (error) {
    return void work.fail(error);
  }
}
