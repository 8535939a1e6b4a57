import { HaricotError } from '@haricot/core-io';
import type { BeanPostProcessor, FactoryBean } from '../definitions/callbacks';
import { labelOf } from '../definitions/registry';
import type { Logger } from '../support/logger';
import { NOTHING, type PlannedBean } from '../plan/planned-bean';
import { create, type OnInitialised, type Workshop } from './creation';
import { obtainFromScope } from './custom-scope';
import { createCycle } from './cycle';
import { disposableOf } from './destruction';
import { circularFailure, failureAt, pathTo, type Caller } from './failures';
import { drive, Job, type Steps } from './work';
import { Lifetimes } from './stores';
import { currentRequest, type CustomScope, type Store } from './requests';

export interface EngineHost extends Pick<Workshop, 'defer' | 'extensionFor' | 'awareArgument'> {
  readonly logger: Logger;
  readonly shutdownTimeout: number;
  readonly allowsCycles: boolean;
  readonly scopes: ReadonlyMap<string, CustomScope>;
}

/** Errors that need no warning: those that had one, and the mere effects of a halt. */
const told = new WeakSet<object>();

/** plan → instance: finds each bean in its scope, or starts the job that makes it. */
export class Engine implements Workshop {
  readonly processors: BeanPostProcessor[] = [];
  readonly lifetimes: Lifetimes;
  /** Why nothing new may start: the first failure of a refresh, or the closing of the context. */
  halted: { readonly cause: unknown } | undefined = undefined;
  readonly defer: Workshop['defer'];
  readonly extensionFor: Workshop['extensionFor'];
  readonly awareArgument: Workshop['awareArgument'];
  private readonly level: number;
  private readonly products = new WeakMap<FactoryBean, Job>();

  constructor(
    private readonly host: EngineHost,
    private readonly parent: Engine | undefined,
  ) {
    this.level = parent ? parent.level + 1 : 0;
    this.lifetimes = new Lifetimes(host, parent?.lifetimes);
    ({ defer: this.defer, extensionFor: this.extensionFor, awareArgument: this.awareArgument } = host);
  }

  get isInRequest(): boolean {
    return currentRequest(this.lifetimes.family)?.state === 'open';
  }

  owns(bean: PlannedBean): boolean {
    return bean.level === this.level;
  }

  /** The bean, if it is a singleton that is ready. */
  peek(bean: PlannedBean): unknown {
    if (!this.owns(bean)) return this.parent!.peek(bean);
    if (bean.scope !== 'singleton' || this.lifetimes.singletons.state === 'ended') return undefined;
    return bean.override ? bean.override.instance : this.lifetimes.singletons.beans[bean.slot];
  }

  private peekAll(beans: readonly PlannedBean[]): unknown[] | undefined {
    const instances = beans.map((bean) => this.peek(bean));
    return instances.includes(undefined) ? undefined : instances;
  }

  assertRunning(bean: PlannedBean): void {
    if (!this.halted) return;
    const message = `Cannot create ${labelOf(bean.entry)}: its context is closed, or failed to start.`;
    const error = failureAt('ILLEGAL_STATE', [bean], message, undefined, this.halted);
    told.add(error);
    throw error;
  }

  /** Starts every need at once, and gives their instances when the last is ready. */
  *gather(job: Job, needs: readonly PlannedBean[]): Steps<unknown[]> {
    const values: unknown[] = [];
    let pending: Job[] | undefined;
    try {
      for (const need of needs) {
        let value = this.obtain(need, job);
        if (value instanceof Job) {
          const other = value;
          const isOurs = other.state === 'new';
          if (isOurs) yield other;
          if (other.isOver) value = other.resultFor(need);
          else if (!isOurs && this.mayTakeEarly(need, other, job)) value = takeEarly(need, other);
          else (pending ??= []).push(this.toWaitFor(other, job, isOurs));
        }
        values.push(value);
      }
      if (!pending) return values;
      yield pending;
    } catch (error) {
      for (const other of pending ?? NOTHING) this.abandon(other, error);
      throw error;
    }
    return values.map((value, index) => (value instanceof Job ? value.resultFor(needs[index]) : value));
  }

  /** For compiled code, which has gathered the needs itself, and cannot wait. */
  createNow(bean: PlannedBean, needs: unknown[], caller: Caller | undefined, syncFix: string): unknown {
    const asker = new Job(undefined, caller, syncFix, undefined);
    const job = drive(
      this.newJob(bean, asker, bean.isScoped ? this.requestFor(bean, asker) : undefined, needs),
    );
    return (job.isOver ? job : this.toWaitFor(job, asker, true)).resultFor(bean);
  }

  /** A prototype that takes its first arguments from the caller. */
  *createWith(asker: Job, bean: PlannedBean, args: readonly unknown[]): Steps {
    if (!this.owns(bean)) return yield* this.parent!.createWith(asker, bean, args);
    const job = this.newJob(bean, asker, undefined, undefined, args);
    yield job;
    if (!job.isOver) yield [this.toWaitFor(job, asker, true)];
    return job.resultFor(bean);
  }

  /** The instance, or the job that is making it. */
  private obtain(bean: PlannedBean, asker: Job): unknown {
    if (!this.owns(bean)) return this.parent!.obtain(bean, asker);
    if (bean.override) return bean.override.instance;
    if (bean.scope === 'prototype') return this.sharedProduct(bean) ?? this.newJob(bean, asker);
    if (bean.isScoped && bean.scope !== 'request')
      return obtainFromScope(this.host.scopes.get(bean.scope)!, bean, asker, () =>
        drive(this.newJob(bean, asker)),
      );
    const store = bean.isScoped ? this.requestFor(bean, asker) : this.lifetimes.singletons;
    const instance = store.beansOf(this.lifetimes)[bean.slot];
    return instance !== undefined
      ? instance
      : (store.jobs?.get(bean.entry) ?? this.newJob(bean, asker, store));
  }

  /** It is there for as long as its factory is, also while the context closes. */
  private sharedProduct({ factory }: PlannedBean): Job | undefined {
    const job = factory && this.products.get(this.peek(factory) as FactoryBean);
    return job?.state === 'done' ? job : undefined;
  }

  private requestFor(bean: PlannedBean, asker: Job): Store {
    const request = currentRequest(this.lifetimes.family);
    const isThere = request?.state !== 'ended' && request?.beansOf(this.lifetimes)[bean.slot] !== undefined;
    if (request && (request.state === 'open' || isThere)) return request;
    throw failureAt(
      'ILLEGAL_STATE',
      [...pathTo(asker), bean],
      `${labelOf(bean.entry)} is a request bean, and ${request ? 'its request has ended' : 'no request is open'}.`,
      request
        ? 'Await the work inside the request, or take what it needs from the bean before the request ends.'
        : 'Ask for it inside context.runInRequestScope(fn), or the run() of context.openRequestScope().',
    );
  }

  private newJob(
    bean: PlannedBean,
    asker: Job,
    store?: Store,
    needs?: unknown[],
    args?: readonly unknown[],
  ): Job {
    this.assertRunning(bean);
    const job = new Job(bean, asker, asker.syncFix, asker.onFailure);
    job.steps = store ? this.makeFor(store, job, needs) : this.make(job, undefined, needs, args);
    return job;
  }

  /** While it runs, the store holds the job, so that all who ask share one instance. */
  private *makeFor(store: Store, job: Job, needs: unknown[] | undefined): Steps {
    const first = job.bean!;
    const beans = first.cycle?.filter(({ scope }) => scope === 'singleton') ?? [first];
    const jobs = (store.jobs ??= new Map<PlannedBean['entry'], Job>());
    for (const { entry } of beans) jobs.set(entry, job);
    try {
      const result = yield* first.cycle
        ? createCycle(this, job, this.keeperFor(first, store)!)
        : this.make(job, store, needs);
      for (const bean of beans)
        store.beansOf(this.lifetimes)[bean.slot] = job.members ? job.members.get(bean) : result;
      return result;
    } catch (error) {
      // A cycle's members go together. In a refresh, the rollback sees to that.
      if (job.members && !job.onFailure) this.lifetimes.discard([...job.members.keys()]);
      throw error;
    } finally {
      for (const { entry } of beans) jobs.delete(entry);
    }
  }

  private *make(
    job: Job,
    store: Store | undefined,
    given: unknown[] | undefined,
    args?: readonly unknown[],
  ): Steps {
    const bean = job.bean!;
    const needs = given ?? this.peekAll(bean.needs) ?? (yield* this.gather(job, bean.needs));
    const factory = bean.factory && (needs[0] as FactoryBean);
    if (factory?.isSingleton()) {
      const shared = this.products.get(factory);
      if (shared && shared.state !== 'failed') {
        if (!shared.isOver) yield [this.toWaitFor(shared, job, false)];
        return shared.resultFor(bean);
      }
      this.products.set(factory, job);
    }
    return yield* create(this, job, needs, this.keeperFor(bean, store), args);
  }

  private keeperFor({ scope }: PlannedBean, store: Store | undefined): OnInitialised | undefined {
    if (scope === 'prototype') return undefined;
    return (bean, instance, hooks) => {
      const disposable = disposableOf(bean, instance, hooks, this.processors);
      if (!disposable) return;
      if (store) return this.lifetimes.keep(store, disposable);
      this.host.scopes
        .get(scope)!
        .registerDestructionCallback?.(bean.nameInScope, this.lifetimes.destroyerOf(disposable));
    };
  }

  /** Within a planned cycle, or for a synchronous look-up from the bean's own callbacks, as in Spring. */
  private mayTakeEarly(need: PlannedBean, other: Job, asker: Job): boolean {
    const isPlanned = need.cycle !== undefined && need.cycle === asker.bean?.cycle;
    if (!isPlanned && (asker.syncFix === undefined || !this.host.allowsCycles)) return false;
    return other.resultFor(need) !== undefined && isWithin(asker, other);
  }

  /** Both a child that asks and the parent that owns the bean must wait for it when they close. */
  private noteInFlight(job: Job): void {
    this.lifetimes.noteInFlight(job);
    if (!this.owns(job.bean!)) this.parent!.noteInFlight(job);
  }

  /** Gives the job back if the asker can wait for it. */
  private toWaitFor(other: Job, asker: Job, isOurs: boolean): Job {
    this.noteInFlight(other);
    if (asker.syncFix === undefined) {
      other.onFailure ??= asker.onFailure;
      return other;
    }
    if (isOurs) this.abandon(other, undefined);
    else if (isWithin(asker, other)) {
      const path = pathTo(asker);
      throw circularFailure([...path.slice(path.lastIndexOf(other.bean!)), other.bean!]);
    }
    const path = [...pathTo(asker), other.bean!];
    let blocker = other;
    for (let next; (next = blocker.waitingFor?.find((each) => !each.isOver)); blocker = next)
      path.push(next.bean!);
    const headline = `${labelOf(blocker.bean!.entry)} is asynchronous: ${blocker.stage} returned a promise.`;
    throw failureAt('ASYNC_REQUIRED', path, headline, asker.syncFix);
  }

  /** Nobody waits for the job any more, so a failure of its own would go unseen. */
  private abandon(job: Job, reported: unknown): void {
    void job.settled.then(() => {
      const error = job.result;
      if (job.state !== 'failed' || error === reported || error === this.halted?.cause) return;
      if (!(error instanceof HaricotError) || told.has(error)) return;
      told.add(error);
      this.host.logger.warn(error.message, error.cause);
    });
  }
}

function takeEarly(need: PlannedBean, job: Job): unknown {
  (job.handedOut ??= new Set()).add(need);
  return job.resultFor(need);
}

function isWithin(asker: Caller, job: Job): boolean {
  for (let step: Caller | undefined = asker; step; step = step.caller) if (step === job) return true;
  return false;
}
