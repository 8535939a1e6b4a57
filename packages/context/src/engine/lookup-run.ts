import { HaricotError } from '@haricot/core-io';
import { labelOf } from '../definitions/entry';
import type { PlannedBean } from '../plan/planned-bean';
import { beansIn, type Link } from '../plan/wiring';
import { DependentWork } from './dependent-work';
import type { Engine } from './engine';
import { circularFailure, failureAt, pathTo } from './failures';
import { evaluate } from './steps';
import type { CallMode, Work } from './work';

/** A recursion through `await` has no stack to overflow, so it is ended at about the depth at which a stack would. */
const DEEPEST_RECURSION = 10_000;

/** One call of a look-up, or one round of a refresh. All work begins with one. */
export class LookupRun extends DependentWork {
  /** The creation whose code made the call after an `await`, if its mark tells. */
  starter: Work | undefined;
  /** How many look-ups have started each other in that way, down to this one. */
  private depth = 0;
  private hasBegun = false;

  constructor(
    engine: Engine,
    private readonly link: Link,
    /** The work whose code is on the stack. */
    caller: Work | undefined,
    mode: CallMode,
    readonly args?: readonly unknown[],
  ) {
    super(engine, beansIn([link]), caller, mode);
  }

  advance(): Work | undefined {
    if (!this.hasBegun) this.begin();
    const first = this.gather();
    if (first || this.state !== 'running') return first;
    const [answer] = evaluate([this.link], this, 0);
    if (this.holds) this.callingBean()?.hold(this);
    return this.finish(answer);
  }

  override end(state: 'done' | 'failed', result: unknown): void {
    this.starter = undefined;
    super.end(state, result);
  }

  override takeOver(mode: CallMode, values: unknown[], unfinished: DependentWork | undefined): void {
    super.takeOver(mode, values, unfinished);
    this.hasBegun = true;
  }

  private begin(): void {
    const { link, dependencies, args } = this;
    this.hasBegun = true;
    const caller = this.callingBean();
    if (caller) {
      const { destructionOrder } = caller.engine.family;
      for (const dependency of dependencies)
        if (caller.engine.canSee(dependency)) destructionOrder.noteLookup(caller.bean!, dependency);
    }
    if (this.starter ?? this.caller) this.assertNotEndless();
    if (args) {
      assertTakesArguments(link);
      this.obtain(0, args);
    } else
      for (const dependency of dependencies)
        if (dependency.scope === 'prototype') this.assertMakeable(dependency);
  }

  private callingBean(): DependentWork | undefined {
    let step = this.caller;
    while (step && !step.bean) step = step.caller;
    return step instanceof DependentWork && !step.isOver ? step : undefined;
  }

  private assertNotEndless(): void {
    this.depth = (outerLookupOf(this)?.depth ?? 0) + 1;
    if (this.depth < DEEPEST_RECURSION) return;
    // Only unfinished look-ups count: a bean that starts the next one and then finishes can go on for ever.
    const chain: LookupRun[] = [this];
    for (let outer = outerLookupOf(this); outer && !outer.isOver; outer = outerLookupOf(outer))
      chain.push(outer);
    this.depth = chain.length;
    if (this.depth < DEEPEST_RECURSION) return;
    const beans = chain.flatMap(({ dependencies }) => dependencies.slice(0, 1));
    throw circularFailure(beans.slice(0, Math.max(beans.indexOf(beans[0]!, 1), 1) + 1).reverse());
  }

  private assertMakeable(bean: PlannedBean): void {
    // No store knows of an unfinished prototype, so only the callers show that it would never end.
    for (let step = this.caller; step && !step.store; step = step.caller) {
      if (step.bean !== bean) continue;
      const path = pathTo(this);
      throw circularFailure([...path.slice(path.lastIndexOf(bean)), bean]);
    }
    if (bean.owner === this.engine.plan && !bean.isLinked) this.engine.plan.prepareEarly(bean);
    if (!bean.wiring.lacksArguments) return;
    throw failureAt(
      'UNKNOWN_TYPE',
      [...pathTo(this), bean],
      `${labelOf(bean.entry)} needs an argument for its ${bean.wiring.lacksArguments}.`,
      "Call getBean(key, { args: […] }), or give that parameter a @Value('${key}').",
    );
  }
}

/** Finds the outer look-up: the one that was creating the bean whose code made this look-up. */
function outerLookupOf(lookup: LookupRun): LookupRun | undefined {
  let step = lookup.caller ?? lookup.starter;
  while (step && !(step instanceof LookupRun)) step = step.caller;
  return step;
}

/** An override stands in for a prototype whatever the arguments, so it is the definition's scope that counts. */
function assertTakesArguments(link: Link): void {
  if (link.kind === 'bean' && link.definition.scope === 'prototype' && !link.producedBy) return;
  const what =
    link.kind === 'bean'
      ? `${labelOf(link.entry)} has the scope "${link.scope}"`
      : 'this key is no single bean';
  throw new HaricotError(
    'ILLEGAL_STATE',
    `Only a prototype takes args, and ${what}. Add @Scope('prototype').`,
  );
}
