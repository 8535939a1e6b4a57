import { isPromise } from '@haricot/core-io/internal';
import type { FactoryBean } from '../definitions/callbacks';
import { labelOf } from '../definitions/entry';
import type { PlannedBean } from '../plan/planned-bean';
import { beansIn, type Injection, type Wiring } from '../plan/wiring';
import { NOTHING } from '../support/lists';
import { assertHoldsNoFailure } from './early-references';
import type { Engine } from './engine';
import { creationFailure, failureAt, pathTo } from './failures';
import { Gathering } from './gathering';
import {
  constructionSteps,
  GATHER,
  PAUSE,
  perform,
  unbox,
  type Action,
  type Step,
  type Subject,
} from './steps';
import type { BeanStore } from './store';
import { asPromise, warnIfThenable } from './thenables';
import type { Outcome, Work } from './work';

const ONLY_GATHER = [GATHER];

/** PlannedBean → instance: the one way in which a bean is made. */
export class Creation extends Gathering implements Subject {
  declare readonly bean: PlannedBean;
  wiring: Wiring;
  private steps: readonly Step[];
  private next = 0;
  /** Of a FactoryBean's single product. */
  private product: 'made here' | 'taken from another' | undefined = undefined;

  constructor(
    engine: Engine,
    bean: PlannedBean,
    asker: Work,
    store: BeanStore | undefined,
    readonly args: readonly unknown[] | undefined = undefined,
  ) {
    super(engine, bean.wiring.needs, asker, asker, bean, store);
    this.wiring = bean.wiring;
    this.steps = constructionSteps(bean);
    store?.start(this);
  }

  override get isShared(): boolean {
    return (this.product === 'made here' ? this.bean.factory! : this.bean).scope === 'singleton';
  }

  /** Of a cycle's member: whether it has come as far as it can before all are constructed. */
  get isConstructed(): boolean {
    return this.instance !== undefined && !this.steps.includes(PAUSE, this.next);
  }

  /** Whether none of the user's code is under way in it. */
  get isBetweenActions(): boolean {
    return this.state === 'paused' || (!this.isOver && this.steps[this.next] === GATHER);
  }

  advance(): Work | undefined {
    while (this.next < this.steps.length) {
      const first = this.take(this.steps[this.next]!);
      if (first || this.state !== 'running') return first;
    }
    assertHoldsNoFailure(this);
    if (!this.isHandedOut || this.result === this.instance) return this.finish(this.result);
    const headline = `A post-processor replaced ${labelOf(this.bean.entry)}, but a bean in its cycle holds the original already.`;
    throw failureAt(
      'CIRCULAR_DEPENDENCY',
      pathTo(this),
      headline,
      'Inject it with provider() or lazy() there.',
    );
  }

  override end(state: 'done' | 'failed', result: unknown): void {
    // Outside a cycle, a factory's result with nothing left to do would be ready, and it may be an open connection.
    const isComplete = this.state === 'paused' && this.instance !== undefined && this.bean.definition.factory;
    if (isComplete && !this.steps.slice(this.next).some(({ kind }) => kind === 'inject' || kind === 'init'))
      this.keep();
    super.end(state, result);
  }

  override publish(): void {
    super.publish();
    // A product's creation lives as long as its factory, and must not keep its first asker alive.
    if (this.bean.factory) this.caller = this.cycle = undefined;
  }

  /** From now on the cycle says when it runs: a member at its turn, a prototype when its holder has that. */
  join(cycle: Work): void {
    this.cycle = cycle;
    this.hold(cycle);
    if (!this.isBetweenActions) return;
    this.state = this.store ? 'paused' : 'ready';
    this.waitingFor = undefined;
    this.rewind();
    // In a wider cycle, fewer of its injections can come before the pause.
    if (this.instance !== undefined && !this.isConstructed) this.layOutForCycle(this.steps.slice(this.next));
  }

  /** Stands where compiled code has got to. */
  skipTo(wiring: Wiring, steps: readonly Step[], next: number, instance: unknown): void {
    [this.wiring, this.steps, this.next, this.instance] = [wiring, steps, next, instance];
  }

  /** Takes over the action that compiled code has just performed. */
  adopt(outcome: Outcome, instance: unknown, result: unknown): void {
    [this.outcome, this.instance, this.result] = [outcome, instance, result];
  }

  /** A member of a cycle is constructed, and may even be used, before it has all that it needs. */
  protected override wants(index: number): boolean {
    if (!this.cycle || !this.store || this.isConstructed) return true;
    return this.instance === undefined ? index < this.wiring.earlyNeeds : !this.isInCycle(this.needs[index]!);
  }

  /** Moves on to the next step, unless this one has to wait or gives work that must run first. */
  private take(step: Step): Work | undefined {
    if (step.kind === 'gather') {
      const first = this.gather();
      if (first || this.state !== 'running') return first;
    } else if (step.kind === 'initialised') this.keep();
    else if (step.kind === 'share') return this.share();
    else if (step.kind === 'pause') return this.pause();
    else return this.act(step);
    this.next++;
    return undefined;
  }

  private act(action: Action): Work | undefined {
    const { outcome, result: before } = this;
    const isConstruction = action.kind === 'construct' || action.kind === 'factory';
    if (isConstruction && !outcome) {
      if (this.product === 'taken from another') return this.finish(this.values.at(-1));
      this.engine.assertMayStart(this);
      assertHoldsNoFailure(this);
    }
    this.outcome = undefined;
    this.stage = action.where;
    try {
      if (outcome && 'error' in outcome) throw outcome.error;
      let value = outcome ? outcome.value : perform(action, this);
      if (value !== undefined && (action.kind === 'init' || action.kind === 'aware'))
        value = this.judgeHookResult(value);
      if (action.kind === 'construct') return this.constructed(value);
      if (isPromise(value) && (action.kind !== 'process' || value !== before))
        return this.awaitPromise(value);
      if (isConstruction) return this.constructed(unbox(value));
      if (action.kind === 'process') this.result = unbox(value) ?? before;
    } catch (cause) {
      throw creationFailure(this, cause);
    }
    this.next++;
    return undefined;
  }

  private judgeHookResult(result: unknown): unknown {
    const { bean, engine } = this;
    const self = result === this.instance ? result : this.result;
    if (this.canWait) return asPromise(result, self);
    warnIfThenable(
      result,
      self,
      () => `${this.stage} of ${labelOf(bean.entry)}`,
      bean.entry,
      engine.host.warnings,
    );
    return result;
  }

  /** Only now is the class of a factory's result known, and with it the rest of the steps. */
  private constructed(instance: unknown): Work | undefined {
    const { bean, engine } = this;
    if (instance === undefined) throw new TypeError('it returned undefined. Return the bean, or null.');
    this.instance = this.result = instance;
    if (bean.definition.factory) this.wiring = engine.wiringOfResult(bean, instance) ?? this.wiring;
    const hasGrown = this.wiring.needs.length > this.needs.length;
    if (hasGrown && bean.scopedNeed) this.assertNotCaptive();
    this.needs = this.wiring.needs;
    this.next = 0;
    // `join` pauses it at this step, if a field of the result's class closes a cycle.
    this.steps = ONLY_GATHER;
    const cycle = hasGrown && bean.cycle ? engine.closeCycle(this) : undefined;
    const injections = instance === null ? NOTHING : this.wiring.injections;
    const last = instance === null ? NOTHING : engine.initialisationSteps(bean, this.wiring);
    if (this.cycle && this.store) this.layOutForCycle([...injections, ...last]);
    else if (hasGrown)
      this.steps = [...injections.toSpliced(bean.wiring.injections.length, 0, GATHER as Injection), ...last];
    else this.steps = injections.length > 0 ? [...injections, ...last] : last;
    return cycle;
  }

  private assertNotCaptive(): void {
    const holders: PlannedBean[] = [];
    for (let step = this.caller; step?.bean; step = step.store ? undefined : step.caller)
      holders.push(step.bean);
    if (holders.length > 0) this.engine.plan.assertNotCaptive(this.bean, holders);
  }

  /** One that may be used before its turn comes, such as for its factory method, gets at once all that it can. */
  private layOutForCycle(steps: readonly Step[]): void {
    const { bean } = this;
    const isUsedEarly =
      this.wiring !== bean.wiring ||
      bean.cycle?.some(
        ({ definition, wiring }) => definition.factoryBean && wiring.prerequisites.at(-1) === bean,
      );
    const isEarly = (step: Step): boolean =>
      step.kind === 'inject' && !beansIn(step.links).some((need) => this.isInCycle(need));
    const early = isUsedEarly ? [GATHER, ...steps.filter(isEarly)] : [];
    this.steps = [
      ...early,
      PAUSE,
      GATHER,
      ...steps.filter((step) => step !== PAUSE && step !== GATHER && !early.includes(step)),
    ];
    this.next = 0;
  }

  private isInCycle(need: PlannedBean): boolean {
    return need.cycle === this.bean.cycle;
  }

  private pause(): Work | undefined {
    assertHoldsNoFailure(this);
    this.next++;
    this.state = 'paused';
    return this.cycle!.state === 'waiting' ? this.cycle : undefined;
  }

  /** A FactoryBean's single product has one creation, which the others wait for as one more need. */
  private share(): Work | undefined {
    this.next++;
    const maker = this.engine.makerOfProduct(this.values[0] as FactoryBean, this);
    if (!maker) return undefined;
    this.product = maker === this ? 'made here' : 'taken from another';
    // Run anew, it leaves the request.
    if (maker === this) return this;
    this.needs = [...this.needs, this.bean];
    this.values.push(maker);
    return undefined;
  }

  private keep(): void {
    if (this.store) this.engine.keep(this.store, this.bean, this.instance, this.wiring);
  }
}
