import { labelOf } from '../definitions/entry';
import type { PlannedBean } from '../plan/planned-bean';
import { postOrder } from '../support/graph';
import type { Cycle } from './cycle';
import { blockersOf } from './deadlocks';
import type { Engine } from './engine';
import { circularFailure, failureAt, pathTo } from './failures';
import { run, Work, type BeanStore, type CallMode } from './work';

/** Work that needs beans: it starts them all at once, and goes on when the last is ready. */
export abstract class DependentWork extends Work {
  /** The instance of each dependency, once it is ready. */
  values: unknown[];
  /** The creation of each dependency that is still being made. */
  creations: (DependentWork | undefined)[] | undefined;
  /** The cycle that this work is part of. */
  cycle: Cycle | undefined;
  /** Whether its bean was injected somewhere before it was ready. */
  protected isHandedOut = false;
  /** How far `gather` has come, and what it must wait for so far. */
  private position = 0;
  private pending: Work[] | undefined;

  constructor(
    readonly engine: Engine,
    public dependencies: readonly PlannedBean[],
    caller: Work | undefined,
    mode: CallMode,
    bean?: PlannedBean,
    store?: BeanStore,
  ) {
    super(engine.waits, caller, mode, bean, store);
    this.values = new Array<unknown>(dependencies.length);
  }

  override end(state: 'done' | 'failed', result: unknown): void {
    super.end(state, result);
    if (state === 'done') return;
    for (const creation of this.creations ?? []) {
      const started = creation && this.workToAwait(creation);
      if (started?.caller === this) this.engine.warnIfItFails(started, result);
    }
  }

  /** Lets the next `gather` look at every dependency again. */
  rewind(): void {
    this.position = 0;
    this.pending = undefined;
  }

  /**
   * Takes over from compiled code, which has made the first `values` and was making the next dependency in
   * `unfinished`.
   */
  takeOver(mode: CallMode, values: unknown[], unfinished: DependentWork | undefined): void {
    this.mode = mode;
    this.canWait = mode.canWait;
    this.state = 'ready';
    this.values = values;
    this.creations = [...values.map(() => undefined), unfinished];
  }

  /**
   * Gets the dependencies that are due, and returns the work that has to run first, if any. Otherwise this work either
   * has them all, or is `waiting`. The method can be called again at any time, and asks for nothing twice.
   */
  protected gather(): Work | undefined {
    for (; this.position < this.dependencies.length; this.position++) {
      const index = this.position;
      if (this.values[index] !== undefined || !this.isDue(index)) continue;
      const creation = this.creations?.[index] ?? this.obtain(index);
      if (!creation) continue;
      // The dependency has revealed a cycle, and that cycle has taken this work over.
      if (this.state !== 'running') return this.cycle;
      const whole = this.workToAwait(creation);
      if (whole.state === 'ready') return whole;
      if (!this.canWait && whole.state === 'waiting') catchUp(whole);
      this.receive(index, creation, whole);
    }
    const { pending } = this;
    this.rewind();
    return pending && this.awaitAll(pending);
  }

  protected isDue(_index: number): boolean {
    return true;
  }

  /** Stores a dependency's instance if it is ready. Otherwise it stores and returns the creation that is making it. */
  protected obtain(index: number, args?: readonly unknown[]): DependentWork | undefined {
    const found = this.engine.obtain(this.dependencies[index]!, this, args);
    if (found instanceof DependentWork) return ((this.creations ??= [])[index] = found);
    this.values[index] = found.ready;
    return undefined;
  }

  /**
   * Returns the work to wait for. Outside a cycle that is the whole cycle, since its members are ready only together.
   */
  private workToAwait(creation: DependentWork): Work {
    return creation.cycle && creation.cycle !== this.cycle ? creation.cycle : creation;
  }

  /** Takes the creation's bean, or notes that it has to be waited for. */
  private receive(index: number, creation: DependentWork, whole: Work): void {
    if (whole.state === 'failed') throw whole.result;
    if (creation.state === 'failed') throw creation.result;
    if (whole.state !== 'done' && !this.mayTakeEarly(creation, whole)) {
      // If an async caller shares this work, the work goes on even though its synchronous caller gives up.
      this.canWait ||= this.isAwaited && !waitsForRunningCode(whole);
      if (!this.canWait) throw this.cannotWaitFor(creation, whole);
      (this.pending ??= []).push(whole);
      return;
    }
    this.hold(creation);
    this.creations![index] = undefined;
    this.values[index] = creation.state === 'done' ? creation.result : creation.instance;
    creation.isHandedOut ||= creation.state !== 'done';
  }

  /** As in Spring, an early reference is given within a cycle, and to a synchronous look-up from the bean's own hooks. */
  private mayTakeEarly(creation: DependentWork, whole: Work): boolean {
    if (creation.instance === undefined || !creation.store) return false;
    if (creation.cycle && creation.cycle === this.cycle) return true;
    return !this.canWait && creation.engine.setup.allowsCycles && waitsForRunningCode(whole);
  }

  private cannotWaitFor(creation: DependentWork, whole: Work): Error {
    const path = pathTo(this);
    const bean = creation.bean!;
    if (waitsForRunningCode(whole)) {
      const start = path.lastIndexOf(bean);
      return circularFailure(start < 0 ? [bean, ...path.slice(-1), bean] : [...path.slice(start), bean]);
    }
    this.engine.stores.innermost.noteGivenUp(whole);
    let slow: Work = creation;
    for (let next: Work | undefined = whole; next; next = next.awaitedWork && blockersOf(next)[0])
      if (next.bean) path.push((slow = next).bean!);
    return failureAt(
      'ASYNC_REQUIRED',
      slow === creation && whole !== creation ? [...path, bean] : path,
      `${labelOf(slow.bean!.entry)} is asynchronous: ${slow.stage} returned a promise.`,
      this.mode.asyncFix,
    );
  }
}

/**
 * Resumes at once the work whose wait is over. It would resume in a later microtask, too late for a synchronous caller.
 */
function catchUp(work: Work): void {
  for (const each of postOrder([work], blockersOf))
    if (each.awaitedWork && blockersOf(each).length === 0) run(each);
}

/** Whether the work waits for the code that is running now. If so, that code cannot wait for the work in turn. */
function waitsForRunningCode(work: Work): boolean {
  return postOrder([work], blockersOf).some(({ state }) => state === 'running');
}
