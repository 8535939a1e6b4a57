import { HaricotError } from '@haricot/core-io';
import { codeOf, type Task } from '@haricot/core-io/internal';
import type { BeanPostProcessor, FactoryBean } from '../definitions/callbacks';
import { labelOf } from '../definitions/entry';
import type { Plan } from '../plan/plan';
import type { PlannedBean } from '../plan/planned-bean';
import type { Deferred, Link, Wiring } from '../plan/wiring';
import type { Hooks } from '../reflection/hooks';
import { classOf } from '../support/members';
import type { Warnings } from '../support/warnings';
import { Creation } from './creation';
import { CustomStore, type CustomScope } from './custom-scope';
import { Cycle } from './cycle';
import { awaitWorks } from './deadlocks';
import { lazyProxyOf, providerOf } from './deferred';
import { destroyableOf } from './destruction';
import { failureAt } from './failures';
import type { Gathering } from './gathering';
import { Lookup } from './lookup';
import { makePlainly } from './plain-singletons';
import type { Shutdown, ShutdownOptions } from './shutdown';
import { initialisationSteps, processingSteps, type Step } from './steps';
import type { BeanStore, Store } from './store';
import { Stores } from './stores';
import type { Work } from './work';

/** What an engine needs from its context. */
export interface EngineHost extends ShutdownOptions {
  readonly warnings: Warnings;
  readonly allowsCycles: boolean;
  readonly customScopes: ReadonlyMap<string, CustomScope>;
  /** The topmost parent context. */
  readonly family: object;
  awareArgument(method: string, bean: PlannedBean): unknown;
}

/** Errors that need no warning: those that had one, and the mere effects of a halt. */
const told = new WeakSet<object>();

/** plan → instance: finds each bean in its store, or starts its creation. */
export class Engine {
  readonly stores: Stores;
  /** By key or by bean. They learn their answers, and forget them whenever the engine changes. */
  readonly #lookups = new Map<unknown, Lookup>();
  readonly #products = new WeakMap<FactoryBean, Creation>();
  /** Of each factory that runs more than once: the prototype of its latest result, which compiled code expects. */
  readonly #resultPrototypes = new Map<PlannedBean, unknown>();
  readonly #inFlight = new Set<Work>();
  /** The async beans that failed on a synchronous look-up of another, each with that error. See `assertMayStart`. */
  readonly #futile = new Map<PlannedBean, unknown>();
  readonly #haltListeners = new Set<() => void>();
  #processors: readonly BeanPostProcessor[] = [];
  #stepsByHooks = new Map<Hooks, readonly Step[]>();
  #halted: { readonly cause: unknown } | undefined = undefined;

  constructor(
    readonly host: EngineHost,
    readonly plan: Plan,
    private readonly parent: () => Engine | undefined,
  ) {
    this.stores = new Stores(plan, host, host.family);
  }

  get lookups(): ReadonlyMap<unknown, Lookup> {
    return this.#lookups;
  }

  get processors(): readonly BeanPostProcessor[] {
    return this.#processors;
  }

  /** Why nothing new may start: the first failure of a refresh, or the closing of the context. */
  get halted(): { readonly cause: unknown } | undefined {
    return this.#halted;
  }

  /** The bean, if it is a singleton that is ready. */
  peek(bean: PlannedBean): unknown {
    if (bean.owner !== this.plan) return this.parent()!.peek(bean);
    if (bean.scope !== 'singleton' || this.stores.singletons.hasEnded) return undefined;
    return bean.override ? bean.override.instance : this.stores.singletons.peek(bean);
  }

  /** The instance, or the creation that is making it. Every route to a bean leads through here. */
  obtain(bean: PlannedBean, asker: Gathering, args?: readonly unknown[]): unknown {
    if (bean.owner !== this.plan) return this.parent()!.obtain(bean, asker, args);
    if (!this.plan.isFinal) this.plan.admitEarly(bean);
    if (bean.override) return bean.override.instance;
    if (bean.scope === 'prototype') return this.madeProduct(bean) ?? this.#createPrototype(bean, asker, args);
    if (bean.isScoped && bean.scope !== 'request')
      return new CustomStore(this, this.host.customScopes.get(bean.scope)!, bean).obtain(asker);
    const store = bean.isScoped ? this.stores.requestFor(bean, asker) : this.stores.singletons;
    const found = store.find(bean);
    if (found !== undefined) return found;
    if (!bean.cycle)
      return (bean.isScoped ? undefined : makePlainly(this, bean, asker)) ?? this.create(bean, asker, store);
    new Cycle(this, bean, store, asker);
    return store.find(bean);
  }

  create(bean: PlannedBean, asker: Work, store: BeanStore | undefined, args?: readonly unknown[]): Creation {
    this.assertRunning(bean);
    return new Creation(this, bean, asker, store, args);
  }

  assertRunning(bean: PlannedBean): void {
    if (!this.#halted) return;
    const message = `Cannot create ${labelOf(bean.entry)}: its context is closed, or failed to start.`;
    const error = failureAt('ILLEGAL_STATE', [bean], message, undefined, this.#halted);
    told.add(error);
    throw error;
  }

  /**
   * An async bean goes on after a synchronous look-up has given up on it. If it then looks its starter up, each
   * attempt would set off the next, so one that failed that way is not started again while work is in flight.
   */
  assertMayStart({ bean, canWait }: Creation): void {
    this.assertRunning(bean);
    if (!canWait && this.#futile.has(bean)) throw this.#futile.get(bean);
  }

  /** `undefined` if the result is of the declared class, or of none. A FactoryBean's product is left as it is. */
  wiringOfResult(bean: PlannedBean, instance: unknown): Wiring | undefined {
    if (bean.scope !== 'singleton' && instance !== null)
      this.#resultPrototypes.set(bean, Object.getPrototypeOf(instance));
    const type = bean.factory ? undefined : classOf(instance);
    return type && type !== bean.type ? this.plan.wiringOfResult(bean, type) : undefined;
  }

  resultPrototypeOf(bean: PlannedBean): unknown {
    return this.#resultPrototypes.get(bean);
  }

  /** The cycle to run, if a field of a factory's result leads back to a bean that is waiting for that result. */
  closeCycle(result: Creation): Cycle | undefined {
    const beans = result.bean.cycle!;
    if ((result.cycle as Cycle | undefined)?.size === beans.length) return undefined;
    let first: Work | undefined;
    for (let step: Work | undefined = result; step; step = step.caller)
      if (step.bean?.cycle === beans && step.store && !step.isOver) first = step;
    return first && new Cycle(this, first.bean!, first.store as Store, first.caller!);
  }

  initialisationSteps(bean: PlannedBean, { hooks }: Wiring): readonly Step[] {
    if (bean.factory) return processingSteps(this.#processors, 'postProcessAfterInitialization');
    let steps = this.#stepsByHooks.get(hooks);
    if (!steps) this.#stepsByHooks.set(hooks, (steps = initialisationSteps(hooks, this.#processors)));
    return steps;
  }

  keep(store: BeanStore, bean: PlannedBean, instance: unknown, { hooks }: Wiring): void {
    const destroyable = destroyableOf(
      bean,
      instance,
      hooks.destroy,
      this.#processors,
      this.stores.requestsToEnd,
    );
    if (destroyable) store.keep(destroyable);
  }

  /** The one creation of a factory's single product: the first to ask. `undefined` if each asker gets its own. */
  makerOfProduct(factory: FactoryBean, asker: Creation): Creation | undefined {
    if (!factory.isSingleton()) return undefined;
    if ((this.#products.get(factory)?.state ?? 'failed') === 'failed') this.#products.set(factory, asker);
    return this.#products.get(factory);
  }

  /** A single product is there for as long as its factory is, also while the context closes. */
  madeProduct({ factory }: PlannedBean): Creation | undefined {
    const maker = factory && this.#products.get(this.peek(factory) as FactoryBean);
    return maker?.state === 'done' ? maker : undefined;
  }

  defer({ kind, target }: Deferred): unknown {
    return (kind === 'provider' ? providerOf : lazyProxyOf)(this.lookupOf(target));
  }

  lookupOf(link: Link): Lookup {
    const lookup = this.#lookups.get(link) ?? new Lookup(this, link);
    // Only the look-up of a single bean learns anything, and other links may be new at each call.
    if (link.kind === 'bean') this.remember(link, lookup);
    return lookup;
  }

  remember(key: unknown, lookup: Lookup): void {
    if (!this.#halted) this.#lookups.set(key, lookup);
  }

  addProcessor(processor: BeanPostProcessor): void {
    this.#processors = [...this.#processors.filter((other) => other !== processor), processor];
    this.#stepsByHooks = new Map();
    this.#forgetLookups();
  }

  noteInFlight(work: Work): void {
    if (this.#inFlight.has(work)) return;
    this.#inFlight.add(work);
    void work.settled.then(() => {
      this.#inFlight.delete(work);
      if (this.#inFlight.size === 0) this.#futile.clear();
      else if (work.bean && work.state === 'done') this.#futile.delete(work.bean);
      else if (work.bean && codeOf(work.result) === 'ASYNC_REQUIRED') {
        this.#futile.set(work.bean, work.result);
        this.#forgetLookups();
      }
    });
  }

  /** Its starter no longer waits for the work, so a failure of its own would go unseen. */
  abandon(work: Work, reported: unknown): void {
    void work.settled.then(() => {
      const error = work.result;
      if (work.state !== 'failed' || error === reported || error === this.#halted?.cause) return;
      if (!(error instanceof HaricotError) || told.has(error)) return;
      told.add(error);
      this.host.logger.warn(error.message, error.cause);
    });
  }

  /** From now on nothing new starts. Gives the first cause, which stays. */
  halt(cause: unknown): unknown {
    this.#halted ??= { cause };
    this.stores.singletons.stopAdmitting();
    this.#forgetLookups();
    this.#lookups.clear();
    for (const listener of this.#haltListeners) listener();
    return this.#halted.cause;
  }

  throwIfHalted(): void {
    if (this.#halted) throw this.#halted.cause;
  }

  /** Resolves when the work is over or the engine has halted, whichever comes first. */
  untilOverOrHalted(work: Work): Promise<void> {
    return new Promise((resolve) => {
      const stop = (): void => (this.#haltListeners.delete(stop), resolve());
      this.#haltListeners.add(stop);
      void (this.#halted ? stop() : work.settled.then(stop));
    });
  }

  /** Lets what is in flight settle, and then destroys every bean. */
  *destroyAll(shutdown: Shutdown): Task<void> {
    yield* awaitWorks([...this.#inFlight], shutdown);
    yield* this.stores.endAll(shutdown);
  }

  #forgetLookups(): void {
    for (const lookup of this.#lookups.values()) lookup.forget();
  }

  #createPrototype(bean: PlannedBean, asker: Gathering, args: readonly unknown[] | undefined): Creation {
    const creation = this.create(bean, asker, undefined, args);
    if (asker.cycle && bean.cycle && bean.cycle === asker.bean!.cycle) creation.join(asker.cycle);
    return creation;
  }
}
