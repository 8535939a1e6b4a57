import type { PlannedBean } from '../plan/planned-bean';
import { now } from '../support/process-state';
import type { Destroyable } from './destruction';
import { failHolders, publishWhenSafe } from './early-references';
import { advanceMarked, unmark, type Mark } from './marks';
import { isInAnyRequest, outsideRequests } from './requests';
import type { Waits } from './waits';

/** How the user's code ended, at once or through its promise. */
export type Outcome = { readonly value: unknown } | { readonly error: unknown };

/** How a look-up was called. All the work that the look-up starts has the same mode. */
export interface CallMode {
  /** Whether the caller can await. */
  readonly canWait: boolean;
  /** The fix that ASYNC_REQUIRED names, if the caller cannot await. */
  readonly asyncFix?: string;
  /** This is set if the caller is a refresh, which must halt as soon as any of its work fails. */
  readonly refresh?: { halt(error: unknown): void };
}

/** The owner of a scope's beans. The creation of every bean but a prototype begins and ends in one. */
export interface BeanStore {
  /** Registers a creation, so that every later requester of the bean shares it. */
  start(creation: Work): void;
  /** The bean is initialised, so it must be destroyed whatever happens next. */
  registerForDestruction(destroyable: Destroyable): void;
  publish(bean: PlannedBean, instance: unknown): void;
  /** Forgets creations that have failed, and destroys what they had initialised. */
  discard(creations: readonly Work[]): void;
}

/**
 * Something that the engine does: a creation, a cycle, a look-up or a call. It is a plain record that
 * {@link run} advances, and it gets a promise only if it has to wait.
 */
export abstract class Work {
  /**
   * New work is `ready`, and its caller runs it. From `running` it goes to `waiting` and back, and at last
   * to `done` or `failed`. A member of a cycle is `paused` between its turns.
   */
  state: 'ready' | 'running' | 'waiting' | 'paused' | 'done' | 'failed' = 'ready';
  /** What the user's code is doing, such as `its constructor`. */
  stage = '';
  /** The answer, or the error. */
  result: unknown = undefined;
  /** A creation's bean as it was constructed, before any post-processor replaced it. */
  instance: unknown = undefined;
  /** Whether what it makes outlives any request. */
  outlivesRequests = false;

  /** `canWait` and `refresh` start as the mode says. They change when another caller comes to share the work. */
  canWait: boolean;
  refresh: CallMode['refresh'];
  /** Whether a look-up other than its own can come to wait for it. Only such work can be part of a deadlock. */
  mayBlockOthers: boolean;
  /** Whether it runs outside a request that is waiting for it. */
  servesRequest: boolean;

  /** While the work is `waiting`, one of these two fields says what it waits for. */
  awaitedWork: readonly Work[] | undefined;
  awaitedPromise: Promise<unknown> | undefined;
  /** Whether it has ever had to wait. */
  hasWaited = false;
  /**
   * `holds` is the work that gave this one an early reference, and `heldBy` is the reverse. See early-references.ts.
   */
  holds: Set<Work> | undefined;
  heldBy: Set<Work> | undefined;
  /** The mark identifies this work's code after an `await`. See marks.ts. */
  mark: Mark | undefined;
  /** The outcome of the promise that the work waited for. */
  protected outcome: Outcome | undefined;
  private listeners: (() => void)[] | undefined;

  constructor(
    /** Where its context keeps track of the work that waits. */
    readonly waits: Waits,
    /** The work that asked for it. */
    public caller: Work | undefined,
    public mode: CallMode,
    readonly bean?: PlannedBean,
    /** Where its bean is kept. A prototype has no store. */
    readonly store?: BeanStore,
  ) {
    this.canWait = mode.canWait;
    this.refresh = mode.refresh;
    this.mayBlockOthers = store !== undefined || (caller?.mayBlockOthers ?? false);
    this.servesRequest = caller?.servesRequest ?? false;
  }

  /**
   * Goes on until the work is no longer `running`, or returns other work that has to run first. A throw fails the work.
   */
  abstract advance(): Work | undefined;

  /** Whether the work's code must still be recognised after an `await`. See marks.ts. */
  needsMark(): boolean {
    return false;
  }

  get isOver(): boolean {
    return this.state === 'done' || this.state === 'failed';
  }

  get isAwaited(): boolean {
    return this.listeners !== undefined;
  }

  /** This promise resolves on failure too, so no rejection can go unhandled. */
  settled(): Promise<void> {
    return new Promise((resolve) => this.whenOver(resolve));
  }

  /** The listener is called in the middle of the engine's work, so it must run none of the user's code. */
  whenOver(listener: () => void): void {
    if (this.isOver) listener();
    else if (this.listeners) this.listeners.push(listener);
    else this.listeners = [listener];
  }

  /** Gives the result of work that is over, or throws its failure. */
  answer(): unknown {
    if (this.state === 'failed') throw this.result;
    return this.result;
  }

  /** Makes this the running work: from now on its code, or that of work that it started, is on the stack. */
  enter(): void {
    this.state = 'running';
    this.awaitedWork = undefined;
    now.running = this;
  }

  /** Notes that this work was given the other's bean, and so stands or falls with it. */
  hold(other: Work): void {
    if (other.state === 'done' && !other.holds) return;
    (this.holds ??= new Set()).add(other);
    (other.heldBy ??= new Set()).add(this);
  }

  /** Lets the store give the bean to anyone. It is called once the bean can no longer fail. */
  publish(): void {
    this.holds = this.heldBy = undefined;
    this.store?.publish(this.bean!, this.result);
  }

  fail(error: unknown): void {
    this.end('failed', error);
    failHolders(this);
  }

  /** Ends only this work. `finish` and `fail` also see to its bean and its holders. */
  end(state: 'done' | 'failed', result: unknown): void {
    const { listeners } = this;
    this.state = state;
    this.result = result;
    this.awaitedWork = this.listeners = undefined;
    if (this.mark) unmark(this.mark);
    if (this.hasWaited) this.waits.remove(this);
    if (state === 'failed') this.refresh?.halt(result);
    if (listeners) for (const listener of listeners) listener();
  }

  /**
   * Drops the caller of finished work that is kept, so that it keeps neither that caller nor the caller's context
   * alive.
   */
  forgetCaller(): void {
    this.caller = this.refresh = undefined;
    this.mode = { canWait: this.canWait };
  }

  /** Ends its wait for the promise, unless that wait has ended already. */
  resume(promise: Promise<unknown>, outcome: Outcome): void {
    if (this.awaitedPromise !== promise) return;
    this.awaitedPromise = undefined;
    this.outcome = outcome;
    run(this);
  }

  protected finish(result: unknown): undefined {
    this.end('done', result);
    if (this.holds ?? this.heldBy) publishWhenSafe(this);
    else this.publish();
  }

  /** Suspends the work until the promise settles. A synchronous caller gives up here, but the work goes on. */
  protected awaitPromise(promise: Promise<unknown>): undefined {
    this.awaitedPromise = promise;
    this.canWait = true;
    this.suspend();
    Promise.resolve(promise).then(
      (value) => this.resume(promise, { value }),
      (error: unknown) => this.resume(promise, { error }),
    );
  }

  /**
   * Suspends the work until the others are done or one fails. It resumes through a promise, so that it goes on in its
   * own request and not in theirs.
   */
  protected awaitAll(others: readonly Work[]): undefined {
    this.awaitedWork = others;
    this.suspend();
    let left = others.length;
    void new Promise<void>((wake) => {
      for (const other of others) {
        other.refresh ??= this.refresh;
        other.whenOver(() => {
          if (other.state === 'failed' || --left === 0) wake();
        });
      }
    }).then(() => {
      if (this.awaitedWork === others) run(this);
    });
  }

  private suspend(): void {
    this.state = 'waiting';
    this.waits.add(this);
    this.hasWaited = true;
  }
}

/** Represents compiled code in `now.running`. Compiled code makes no Work objects until a look-up needs to see them. */
export abstract class CompiledRun {
  abstract readonly bean: PlannedBean;
  abstract toWork(): Work;
}

/** The work whose code is on the stack. */
export function runningWork(): Work | undefined {
  const { running } = now;
  if (running === undefined || running instanceof Work) return running;
  return (running as CompiledRun).toWork();
}

export function runningBean(): PlannedBean | undefined {
  return (now.running as Work | CompiledRun | undefined)?.bean;
}

/**
 * Advances work, and any work that has to run before it. The loop keeps its own stack, so only memory limits the depth.
 */
export function run<W extends Work>(root: W): W {
  const outer = runningWork();
  let stack: Work[] | undefined;
  for (let work: Work | undefined = root; work;) {
    const first = advance(work);
    if (first) (stack ??= []).push(work);
    work = first;
    // A newly revealed cycle may have paused or finished the work further down the stack.
    while (!work && stack?.length) if ((work = stack.pop()!).state !== 'running') work = undefined;
  }
  now.running = outer;
  return root;
}

/**
 * Runs work outside any request. A singleton's timers and sockets would otherwise stay in its first caller's request.
 */
export function runOutsideRequests(work: Work): undefined {
  work.servesRequest = true;
  outsideRequests(() => run(work));
}

function advance(work: Work): Work | undefined {
  if (work.outlivesRequests && isInAnyRequest()) return runOutsideRequests(work);
  work.enter();
  try {
    return work.canWait && work.needsMark() ? advanceMarked(work) : work.advance();
  } catch (error) {
    return void work.fail(error);
  }
}
