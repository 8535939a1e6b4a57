import { HaricotError } from '@haricot/core-io';
import { labelOf } from '../definitions/registry';
import { collectBeans, type Link, type PlannedBean } from '../plan/planned-bean';
import { compile } from './compile';
import { evaluate } from './creation';
import type { Engine } from './engine';
import { circularFailure, failureAt, pathTo, type Caller } from './failures';
import { awaitingCaller, drive, Job, now, runningCaller, watchLookup, type Steps } from './work';

/** Compiling costs about as much as this many ordinary look-ups. */
const HOT = 32;

const FIX_INSIDE_A_BEAN =
  'Declare it as a parameter of the bean that needs it, and start with: await AnnotationContext.create(…)';

/** A link that is asked for from outside the plan: by `getBean`, a provider or a proxy. */
export class Lookup {
  /** The answer, once it is known to be a singleton that is ready. */
  instance: unknown = undefined;
  /** Gives the answer while no bean is being made. It starts as the ordinary path, and is compiled when hot. */
  make: () => unknown = () => this.warmUp();
  readonly needs: readonly PlannedBean[];
  private uses = 0;

  constructor(
    private readonly engine: Engine,
    readonly link: Link,
    /** What ASYNC_REQUIRED advises. */
    private readonly syncFix: string,
  ) {
    this.needs = collectBeans(link, []);
  }

  /** Back to the ordinary path, because the post-processors changed or the context closes. */
  reset(): void {
    this.instance = undefined;
    this.uses = 0;
    this.make = () => this.warmUp();
  }

  get(args?: readonly unknown[]): unknown {
    if (args !== undefined || now.running !== undefined) return this.getOrdinarily(args);
    return this.instance !== undefined ? this.instance : this.make();
  }

  async getAsync(args?: readonly unknown[]): Promise<unknown> {
    let bean = now.running === undefined && args === undefined ? this.instance : undefined;
    if (bean === undefined) {
      const job = this.startAsync(true, args);
      if (!job.isOver) await job.settled;
      bean = job.resultFor(undefined);
    }
    if (typeof (bean as { then?: unknown } | null | undefined)?.then !== 'function') return bean;
    const name = this.link.kind === 'bean' ? labelOf(this.link.entry) : 'The bean';
    throw new HaricotError(
      'WRONG_TYPE',
      `${name} has a "then" method, so a promise cannot deliver it. It is ready now: call getBean.`,
    );
  }

  /** Runs as far as it can. If the caller `awaits` it, a wait for the caller itself is a deadlock. */
  startAsync(awaits: boolean, args?: readonly unknown[]): Job {
    const caller = runningCaller() ?? awaitingCaller();
    const job = this.start(caller, undefined, args);
    if (awaits && !job.isOver && caller instanceof Job) watchLookup(caller, job);
    return job;
  }

  private start(caller: Caller | undefined, syncFix: string | undefined, args?: readonly unknown[]): Job {
    let asker = caller;
    while (asker && !asker.bean) asker = asker.caller;
    if (asker) this.engine.lifetimes.noteLookup(asker.bean!, this.needs);
    const job = new Job(undefined, caller, syncFix, undefined);
    job.steps = this.steps(job, args);
    return drive(job);
  }

  private getOrdinarily(args?: readonly unknown[]): unknown {
    const caller = runningCaller();
    return this.start(caller, caller ? FIX_INSIDE_A_BEAN : this.syncFix, args).resultFor(undefined);
  }

  private warmUp(): unknown {
    const { engine, link } = this;
    const ordinary = (): unknown => this.getOrdinarily();
    const bean = ordinary();
    if (engine.halted || link.kind !== 'bean' || !engine.owns(link)) return bean;
    if (link.scope === 'singleton') this.instance = bean;
    else if (++this.uses === HOT) this.make = compile(link, engine, ordinary, this.syncFix) ?? ordinary;
    return bean;
  }

  private *steps(job: Job, args: readonly unknown[] | undefined): Steps {
    const { engine, link, needs } = this;
    if (args) {
      if (link.kind === 'bean' && link.scope === 'prototype' && !link.factory)
        return yield* engine.createWith(job, link, args);
      const what =
        link.kind === 'bean'
          ? `${labelOf(link.entry)} has the scope "${link.scope}"`
          : 'this key is no single bean';
      throw new HaricotError(
        'ILLEGAL_STATE',
        `Only a prototype takes args, and ${what}. Add @Scope('prototype').`,
      );
    }
    for (const need of needs) if (need.scope !== 'singleton') assertMakeable(need, job);
    return evaluate(link, (yield* engine.gather(job, needs)).values(), engine);
  }
}

function assertMakeable(bean: PlannedBean, job: Job): void {
  const path = pathTo(job);
  // No store holds a prototype in the making, so only the callers show that it would never end.
  if (path.includes(bean)) throw circularFailure([...path.slice(path.indexOf(bean)), bean]);
  if (!bean.lacksArguments) return;
  const headline = `${labelOf(bean.entry)} needs an argument for its ${bean.lacksArguments}.`;
  throw failureAt(
    'UNKNOWN_TYPE',
    [...path, bean],
    headline,
    "Call getBean(key, { args: […] }), or give that parameter a @Value('${key}').",
  );
}
