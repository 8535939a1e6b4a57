import { HaricotError } from '@haricot/core-io';
import { labelOf } from '../definitions/entry';
import type { PlannedBean } from '../plan/planned-bean';
import { beansIn, type Link } from '../plan/wiring';
import { noteLookup } from './destruction';
import type { Engine } from './engine';
import { circularFailure, failureAt, pathTo } from './failures';
import { Gathering } from './gathering';
import { evaluate } from './steps';
import type { Patience, Work } from './work';

/** Who calls a look-up. */
export interface Asker extends Patience {
  /** For one who cannot wait: what ASYNC_REQUIRED advises. */
  readonly advice?: string | undefined;
}

/** One call of a look-up, or one round of a refresh. All work begins with one. */
export class LookupRun extends Gathering {
  private hasBegun = false;

  constructor(
    engine: Engine,
    private readonly link: Link,
    /** The work whose code makes the call. */
    caller: Work | undefined,
    private asker: Asker,
    private readonly args?: readonly unknown[],
  ) {
    super(engine, beansIn([link]), caller, asker);
  }

  override get advice(): string | undefined {
    return this.asker.advice;
  }

  advance(): Work | undefined {
    if (!this.hasBegun) this.begin();
    const first = this.gather();
    if (first || this.state !== 'running') return first;
    const [answer] = evaluate([this.link], this, 0);
    if (this.holds) this.callingBean()?.hold(this);
    return this.finish(answer);
  }

  answerOrSelf(): unknown {
    return this.isOver ? this.answer() : this;
  }

  override restore(values: unknown[], asker: Asker): void {
    super.restore(values, asker);
    this.asker = asker;
    this.hasBegun = true;
  }

  private begin(): void {
    const { engine, link, needs, args } = this;
    this.hasBegun = true;
    const caller = this.callingBean();
    if (caller) noteLookup(caller.bean!, needs);
    if (args) this.values[0] = engine.obtain(prototypeOf(link), this, args);
    else for (const need of needs) if (need.scope === 'prototype') this.assertMakeable(need);
  }

  private callingBean(): Work | undefined {
    let step = this.caller;
    while (step && !step.bean) step = step.caller;
    return step?.isOver ? undefined : step;
  }

  private assertMakeable(bean: PlannedBean): void {
    const path = pathTo(this);
    // No store holds a prototype in the making, so only the callers show that it would never end. A stored bean ends it.
    for (let step = this.caller; step && !step.store; step = step.caller)
      if (step.bean === bean) throw circularFailure([...path.slice(path.lastIndexOf(bean)), bean]);
    if (bean.owner === this.engine.plan && !bean.isLinked) this.engine.plan.admitEarly(bean);
    if (!bean.wiring.lacksArguments) return;
    throw failureAt(
      'UNKNOWN_TYPE',
      [...path, bean],
      `${labelOf(bean.entry)} needs an argument for its ${bean.wiring.lacksArguments}.`,
      "Call getBean(key, { args: […] }), or give that parameter a @Value('${key}').",
    );
  }
}

/** An override stands in for a prototype whatever the arguments, so it is the definition's scope that counts. */
function prototypeOf(link: Link): PlannedBean {
  if (link.kind === 'bean' && link.definition.scope === 'prototype' && !link.factory) return link;
  const what =
    link.kind === 'bean'
      ? `${labelOf(link.entry)} has the scope "${link.scope}"`
      : 'this key is no single bean';
  throw new HaricotError(
    'ILLEGAL_STATE',
    `Only a prototype takes args, and ${what}. Add @Scope('prototype').`,
  );
}
