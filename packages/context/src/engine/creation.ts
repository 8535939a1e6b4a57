import { isPromise } from '@haricot/core-io/internal';
import { labelOf } from '../definitions/entry';
import type { PlannedBean } from '../plan/planned-bean';
import type { Wiring } from '../plan/wiring';
import { deferred, typeThatInjects } from '../plan/written-points';
import { NOTHING } from '../support/lists';
import { DependentWork } from './dependent-work';
import { assertHoldsNoFailure } from './early-references';
import type { Engine } from './engine';
import { creationFailure, failureAt, pathTo } from './failures';
import { constructionSteps, GATHER, perform, unbox, type Action, type Step } from './steps';
import { asPromise, warnIfThenable } from './thenables';
import type { BeanStore, Outcome, Work } from './work';

/** Above this much work in flight, prototypes get a mark too, so that one that looks itself up endlessly is noticed. */
const MUCH_WORK = 100;

/** Makes one bean, by taking its steps one after another. */
export class Creation extends DependentWork {
  declare readonly bean: PlannedBean;
  wiring: Wiring;
  private steps: readonly Step[];
  private next = 0;
  private isFromCompiledCode = false;

  constructor(
    engine: Engine,
    bean: PlannedBean,
    caller: Work,
    store: BeanStore | undefined,
    /** The first arguments of a prototype, if its caller gives some. */
    readonly args: readonly unknown[] | undefined = undefined,
  ) {
    super(engine, bean.wiring.dependencies, caller, caller.mode, bean, store);
    this.canWait = caller.canWait;
    this.refresh = caller.refresh;
    this.outlivesRequests = bean.scope === 'singleton';
    this.wiring = bean.wiring;
    this.steps = constructionSteps(bean);
    store?.start(this);
  }

  get remainingSteps(): readonly Step[] {
    return this.steps.slice(this.next);
  }

  /** Puts other steps in the place of the remaining ones. */
  continueWith(steps: readonly Step[]): void {
    this.steps = steps;
    this.next = 0;
  }

  /** Takes the outcome of the next step from compiled code, which has performed that step already. */
  takeOutcome(outcome: Outcome): void {
    this.outcome = outcome;
    this.isFromCompiledCode = true;
  }

  /**
   * A refresh needs no marks (see marks.ts): nobody else has the context yet, so every look-up comes from a bean. And
   * a mark would come too late for a hook that compiled code has started.
   */
  override needsMark(): boolean {
    if (this.mode.refresh || this.isFromCompiledCode) return false;
    const { init, aware } = this.wiring.hooks;
    const hasOwnHook = this.bean.definition.factory !== undefined || init.length > 0;
    if (hasOwnHook && this.mayBlockOthers) return true;
    const mayWait = hasOwnHook || aware.length + this.engine.steps.processors.length > 0;
    return mayWait && (this.mark !== undefined || this.waits.inFlight.size > MUCH_WORK);
  }

  advance(): Work | undefined {
    while (this.next < this.steps.length) {
      const first = this.take(this.steps[this.next]!);
      if (first || this.state !== 'running') return first;
    }
    assertHoldsNoFailure(this);
    if (!this.isHandedOut || this.result === this.instance) return this.finish(this.result);
    const type = this.bean.cycle?.map((holder) => typeThatInjects(holder, this.bean)).find(Boolean);
    throw failureAt(
      'CIRCULAR_DEPENDENCY',
      pathTo(this),
      `A post-processor replaced ${labelOf(this.bean.entry)}, but a bean in its cycle holds the original already.`,
      `Inject it ${deferred(type)} there.`,
    );
  }

  override end(state: 'done' | 'failed', result: unknown): void {
    if (this.state === 'paused') this.cycle!.dropPausedMember(this);
    if (state === 'failed' && this.hasWaited) this.engine.stores.innermost.noteFailure(this.bean, result);
    super.end(state, result);
  }

  registerForDestruction(): void {
    if (this.store) this.engine.registerForDestruction(this.store, this.bean, this.instance, this.wiring);
  }

  protected override isDue(index: number): boolean {
    return !this.cycle || this.cycle.isDueFor(this, index);
  }

  /** Moves on to the next step, unless this one has to wait or gives work that must run first. */
  protected take(step: Step): Work | undefined {
    switch (step.kind) {
      case 'gather': {
        const first = this.gather();
        if (!first && this.state === 'running') this.next++;
        return first;
      }
      case 'pause':
        this.next++;
        return this.cycle!.pause(this);
      case 'initialised':
        this.next++;
        return void this.registerForDestruction();
      default:
        return this.act(step);
    }
  }

  /** Runs the user's code. If that returns a promise, the same step is taken again with the promise's outcome. */
  private act(action: Action): Work | undefined {
    const { outcome, result: before } = this;
    if (!outcome && (action.kind === 'construct' || action.kind === 'factory')) {
      this.engine.assertMayStart(this);
      assertHoldsNoFailure(this);
    }
    this.outcome = undefined;
    this.stage = action.where;
    try {
      if (outcome && 'error' in outcome) throw outcome.error;
      let value = outcome ? outcome.value : perform(action, this);
      if (action.kind === 'construct') return this.constructed(value);
      if (value !== undefined && (action.kind === 'init' || action.kind === 'aware'))
        value = this.promiseOfHook(value);
      if (isPromise(value) && (action.kind !== 'process' || value !== before))
        return this.awaitPromise(value);
      if (action.kind === 'factory') return this.constructed(unbox(value));
      if (action.kind === 'process') this.result = unbox(value) ?? before;
    } catch (cause) {
      throw creationFailure(this, cause);
    }
    this.next++;
    return undefined;
  }

  /** A hook may return any thenable, but only a native promise stops a synchronous caller. */
  private promiseOfHook(value: unknown): unknown {
    const { bean, engine } = this;
    const self = value === this.instance ? value : this.result;
    if (this.canWait) return asPromise(value, self);
    const hook = (): string => `${this.stage} of ${labelOf(bean.entry)}`;
    warnIfThenable(value, self, hook, bean.entry, engine.setup.warnings);
    return value;
  }

  /** The rest of the steps depend on the instance, since a factory's result may have a class of its own. */
  private constructed(instance: unknown): Work | undefined {
    const { bean, engine } = this;
    if (instance === undefined) throw new TypeError('it returned undefined. Return the bean, or null.');
    this.instance = this.result = instance;
    let newCycle: Work | undefined;
    if (bean.definition.factory) this.wiring = engine.factoryResults.wiringOf(this);
    if (this.wiring.dependencies.length > this.dependencies.length) {
      this.dependencies = this.wiring.dependencies;
      this.continueWith([GATHER]);
      newCycle = engine.cycleClosedBy(this);
    }
    const steps = instance === null ? NOTHING : engine.steps.afterConstruction(bean, this.wiring);
    this.continueWith(this.cycle ? this.cycle.stepsFor(this, steps) : steps);
    return newCycle;
  }
}
