import { labelOf } from '../definitions/entry';
import type { PlannedBean } from '../plan/planned-bean';
import { postOrder } from '../support/graph';
import { blockersOf } from './deadlocks';
import type { Engine } from './engine';
import { circularFailure, failureAt, pathTo } from './failures';
import type { BeanStore } from './store';
import { run, Work, type Patience } from './work';

/** Work that needs beans: it starts them all at once, and goes on when the last is ready. */
export abstract class Gathering extends Work {
  /** For each need: its instance, the work that is making it, or nothing yet. */
  values: unknown[];
  /** As it was constructed, before any post-processor replaced it. Only a creation has one. */
  instance: unknown = undefined;
  /** The cycle that it is made in. */
  cycle: Work | undefined = undefined;
  /** Whether it was injected somewhere before it was ready. */
  protected isHandedOut = false;
  private position = 0;
  private pending: Work[] | undefined = undefined;

  constructor(
    readonly engine: Engine,
    protected needs: readonly PlannedBean[],
    caller: Work | undefined,
    patience: Patience,
    bean?: PlannedBean,
    store?: BeanStore,
  ) {
    super(caller, patience, bean, store);
    this.values = new Array<unknown>(needs.length);
  }

  /** What ASYNC_REQUIRED advises. The look-up that it all began with knows. */
  get advice(): string | undefined {
    return undefined;
  }

  override end(state: 'done' | 'failed', result: unknown): void {
    super.end(state, result);
    if (state === 'done') return;
    for (const value of this.values) {
      const started = value instanceof Gathering ? this.wholeOf(value) : undefined;
      if (started?.caller === this) this.engine.abandon(started, result);
    }
  }

  /** Takes over what compiled code has gathered, and how long its caller can wait. */
  restore(values: unknown[], { canWait }: Patience): void {
    this.values = values;
    this.canWait = canWait;
    this.state = 'ready';
  }

  /**
   * Gives the work that has to run first, if any. Otherwise it has either all that it `wants`, or the
   * state `waiting`. It can be called again at any time, and asks for nothing twice.
   */
  protected gather(): Work | undefined {
    const { needs, values } = this;
    for (; this.position < needs.length; this.position++) {
      const index = this.position;
      if (!this.wants(index)) continue;
      let value = values[index];
      if (value === undefined) value = values[index] = this.engine.obtain(needs[index]!, this);
      if (!(value instanceof Gathering)) continue;
      // A new cycle has taken it in.
      if (this.state !== 'running') return this.cycle;
      const whole = this.wholeOf(value);
      if (whole.state === 'ready') return whole;
      if (!this.canWait && whole.state === 'waiting') catchUp(whole);
      values[index] = this.receive(value, whole);
    }
    const { pending } = this;
    this.rewind();
    return pending && this.awaitAll(pending);
  }

  protected wants(_index: number): boolean {
    return true;
  }

  protected rewind(): void {
    this.position = 0;
    this.pending = undefined;
  }

  protected override suspend(on: readonly Work[] | Promise<unknown>): void {
    super.suspend(on);
    this.engine.noteInFlight(this);
  }

  /** Nobody outside a cycle gets a member before all are ready. */
  private wholeOf(other: Gathering): Work {
    return other.cycle && other.cycle !== this.cycle ? other.cycle : other;
  }

  /** The other's bean or, if that has to be waited for, the other itself. */
  private receive(other: Gathering, whole: Work): unknown {
    if (whole.state === 'failed' || other.state === 'failed')
      throw (whole.state === 'failed' ? whole : other).result;
    if (whole.state !== 'done' && !this.mayTakeEarly(other, whole)) {
      // For the sake of an async asker who has joined, it goes on when its own caller gives up.
      this.canWait ||= this.isAwaited && !waitsForRunningCode(whole);
      if (!this.canWait) throw this.cannotWaitFor(other, whole);
      (this.pending ??= []).push(whole);
      return other;
    }
    this.hold(other);
    if (other.state === 'done') return other.result;
    other.isHandedOut = true;
    return other.instance;
  }

  /** Within a cycle, or for a synchronous look-up from the bean's own hooks, as in Spring. */
  private mayTakeEarly(other: Gathering, whole: Work): boolean {
    if (other.instance === undefined || !other.store) return false;
    if (other.cycle && other.cycle === this.cycle) return true;
    return !this.canWait && other.engine.host.allowsCycles && waitsForRunningCode(whole);
  }

  private cannotWaitFor(other: Gathering, whole: Work): Error {
    const path = pathTo(this);
    const bean = other.bean!;
    if (waitsForRunningCode(whole)) {
      const start = path.lastIndexOf(bean);
      return circularFailure(start < 0 ? [bean, ...path.slice(-1), bean] : [...path.slice(start), bean]);
    }
    let blocker: Work = other;
    for (
      let next: Work | undefined = whole;
      next;
      next = Array.isArray(next.waitingFor) ? blockersOf(next)[0] : undefined
    )
      if (next.bean) path.push((blocker = next).bean!);
    const headline = `${labelOf(blocker.bean!.entry)} is asynchronous: ${blocker.stage} returned a promise.`;
    return failureAt(
      'ASYNC_REQUIRED',
      blocker === other && whole !== other ? [...path, bean] : path,
      headline,
      adviceFor(this),
    );
  }
}

/** Work that has all it waited for would go on in a moment. One who cannot wait for that lets it go on now. */
function catchUp(work: Work): void {
  for (const each of postOrder([work], blockersOf))
    if (Array.isArray(each.waitingFor) && blockersOf(each).length === 0) run(each);
}

/** The code that runs now cannot wait for such work, since the work waits for it. */
function waitsForRunningCode(work: Work): boolean {
  return postOrder([work], blockersOf).some(({ state }) => state === 'running');
}

function adviceFor(asker: Work): string | undefined {
  for (let step: Work | undefined = asker; step; step = step.caller)
    if (step instanceof Gathering && step.advice !== undefined) return step.advice;
  return undefined;
}
