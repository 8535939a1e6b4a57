import { HaricotError } from '@haricot/core-io';
import type { Task } from '@haricot/core-io/internal';
import type { BeanPostProcessor, FactoryBean } from '../definitions/callbacks';
import type { ContextSetup } from '../definitions/context-setup';
import { labelOf } from '../definitions/entry';
import type { Plan } from '../plan/plan';
import type { PlannedBean } from '../plan/planned-bean';
import type { Deferred, Wiring } from '../plan/wiring';
import { Call } from './call';
import { Creation } from './creation';
import { CustomStore } from './custom-scope';
import { Cycle } from './cycle';
import type { DependentWork } from './dependent-work';
import { destroyableOf } from './destruction';
import { FactoryResults } from './factory-results';
import { failureAt } from './failures';
import type { Family } from './family';
import { ProductCreation, type SingleProducts } from './product-creation';
import type { Shutdown } from './shutdown';
import { InitialisationSteps } from './steps';
import type { Store } from './store';
import { Stores } from './stores';
import { awaitWork, Waits } from './waits';
import type { BeanStore, Work } from './work';

/** What an engine is given by the container that owns it. */
interface EngineOptions {
  readonly family: Family;
  readonly parent: () => Engine | undefined;
  /** What `setBeanFactory` is called with. */
  readonly beanFactory: object;
  /** Makes the provider or the lazy proxy for a link. */
  readonly defer: (link: Deferred) => unknown;
  /** The engine calls this when a look-up's cached instance or compiled code may have become wrong. */
  readonly onChange: () => void;
}

/** A bean that is ready, or the creation that is making it. */
export type Obtained = { readonly ready: unknown } | Creation;

/** The error is made only when it is needed, since its stack trace would keep beans alive. */
const CLOSED = {
  get cause(): HaricotError {
    return new HaricotError('ILLEGAL_STATE', 'The context was closed.');
  },
};

/** Turns a plan into instances: finds each bean in its store, or starts its creation. */
export class Engine {
  readonly family: Family;
  readonly stores: Stores;
  readonly waits: Waits;
  readonly factoryResults: FactoryResults;
  readonly singleProducts: SingleProducts = new WeakMap();
  steps = new InitialisationSteps([]);
  /** Why nothing new may start: the first failure of a refresh, or the closing of the context. */
  halted: { readonly cause: unknown } | undefined = undefined;
  /** While a closing context lets its servers drain, their open requests may still have beans made. */
  #isDraining = false;
  readonly #haltListeners = new Set<() => void>();

  constructor(
    readonly setup: ContextSetup,
    readonly plan: Plan,
    private readonly options: EngineOptions,
  ) {
    const family = (this.family = options.family);
    this.stores = new Stores(plan, setup, family);
    this.waits = new Waits(family.deadlocks);
    this.factoryResults = new FactoryResults(plan);
  }

  /** The bean, if it is a singleton that is ready. */
  peek(bean: PlannedBean): unknown {
    if (bean.owner !== this.plan) return this.options.parent()!.peek(bean);
    if (bean.scope !== 'singleton' || this.stores.singletons.hasEnded) return undefined;
    return bean.override ? bean.override.instance : this.stores.singletons.peek(bean);
  }

  /** The single product of a singleton FactoryBean, if it is made. It stays while the context closes. */
  peekProduct({ producedBy: factory }: PlannedBean): Creation | undefined {
    const creation = factory && this.singleProducts.get(this.peek(factory) as FactoryBean);
    return creation?.state === 'done' ? creation : undefined;
  }

  /** Whether the bean belongs to this context or to one of its parents. */
  canSee(bean: PlannedBean): boolean {
    return bean.owner === this.plan || (this.options.parent()?.canSee(bean) ?? false);
  }

  /** Every bean that compiled code does not make comes from here. */
  obtain(bean: PlannedBean, caller: DependentWork, args?: readonly unknown[]): Obtained {
    if (bean.owner !== this.plan) return this.options.parent()!.obtain(bean, caller, args);
    if (!this.plan.isFinal) this.plan.prepareEarly(bean);
    if (bean.override) return { ready: bean.override.instance };
    switch (bean.scope) {
      case 'singleton':
        return this.#obtainFrom(this.stores.singletons, bean, caller);
      case 'request':
        return this.#obtainFrom(this.stores.requestFor(bean, caller), bean, caller);
      case 'prototype':
        return this.peekProduct(bean) ?? this.#createPrototype(bean, caller, args);
      default:
        return new CustomStore(this, this.setup.customScopes.get(bean.scope)!, bean).obtain(caller);
    }
  }

  create(bean: PlannedBean, caller: Work, store: BeanStore | undefined, args?: readonly unknown[]): Creation {
    if (this.halted) this.#assertMayCreate(bean, caller);
    return new (bean.producedBy ? ProductCreation : Creation)(this, bean, caller, store, args);
  }

  /** Whether a bean may be made for the running code, or for `caller`. */
  mayCreate(caller?: Work): boolean {
    if (!this.halted) return true;
    return (
      this.#isDraining && (caller?.servesRequest === true || this.stores.currentRequest?.isOpen === true)
    );
  }

  /** Throws if a creation may not start. It is called just before the constructor or the factory. */
  assertMayStart(creation: Creation): void {
    if (this.halted) this.#assertMayCreate(creation.bean, creation);
    if (!creation.canWait) this.stores.innermost.assertMayRestart(creation.bean);
  }

  /** The cycle to run, if a field of a factory's result leads back to a bean that is waiting for that result. */
  cycleClosedBy(result: Creation): Cycle | undefined {
    const beans = result.bean.cycle;
    if (!beans || result.cycle?.size === beans.length) return undefined;
    let first: Work | undefined;
    for (let step: Work | undefined = result; step; step = step.caller)
      if (step.bean?.cycle === beans && step.store && !step.isOver) first = step;
    return first && new Cycle(this, first.bean!, first.store as Store, first.caller!);
  }

  defer(link: Deferred): unknown {
    return this.options.defer(link);
  }

  /** What a callback such as `setEnvironment` is called with. */
  awareArgument(method: string, bean: PlannedBean): unknown {
    const { context, environment } = this.setup;
    if (method === 'setBeanName') return bean.entry.name;
    if (method === 'setBeanFactory') return this.options.beanFactory;
    if (method === 'setEnvironment') return environment;
    if (method !== 'setEmbeddedValueResolver') return context;
    return { resolveStringValue: (text: string) => environment.resolveRequiredPlaceholders(text) };
  }

  registerForDestruction(store: BeanStore, bean: PlannedBean, instance: unknown, { hooks }: Wiring): void {
    const { requestsToEnd } = this.stores;
    const destroyable = destroyableOf(bean, instance, hooks, this.steps.processors, requestsToEnd);
    if (destroyable) store.registerForDestruction(destroyable);
  }

  addProcessor(processor: BeanPostProcessor): void {
    const others = this.steps.processors.filter((other) => other !== processor);
    this.steps = new InitialisationSteps([...others, processor]);
    this.options.onChange();
  }

  /**
   * Logs the work's failure, if it fails. Its caller has failed already with `reported`, so nobody else would see it.
   */
  warnIfItFails(work: Work, reported: unknown): void {
    void work.settled().then(() => {
      const { alreadyLogged } = this.family;
      const error = work.result;
      if (work.state !== 'failed' || error === reported || error === this.halted?.cause) return;
      if (!(error instanceof HaricotError) || alreadyLogged.has(error)) return;
      alreadyLogged.add(error);
      this.setup.logger.warn(error.message, error.cause);
    });
  }

  /** Stops anything new from starting. Only the first cause is kept, and that is the one returned. */
  halt(cause: unknown): unknown {
    this.halted ??= { cause };
    this.close();
    return this.halted.cause;
  }

  /** Halts for the reason that the context has closed, unless it has halted before. */
  close(): void {
    this.halted ??= CLOSED;
    this.stores.singletons.stopAdmitting();
    this.options.onChange();
    for (const listener of this.#haltListeners) listener();
  }

  throwIfHalted(): void {
    if (this.halted) throw this.halted.cause;
  }

  /** Resolves when the work is over or the engine has halted, whichever comes first. */
  untilOverOrHalted(work: Work): Promise<void> {
    return new Promise((resolve) => {
      const stop = (): void => (this.#haltListeners.delete(stop), resolve());
      this.#haltListeners.add(stop);
      if (this.halted) stop();
      else work.whenOver(stop);
    });
  }

  /** Halts, lets the beans in flight settle and the servers drain, and then destroys every bean. */
  *destroyAll(shutdown: Shutdown): Task<void> {
    // Servers drain inside destroy hooks. So open requests go on only if there are such hooks, and this is no rollback.
    this.#isDraining = !this.halted && this.stores.singletons.hasBeansToDestroy;
    this.close();
    const inFlight = new Set(this.waits.inFlight);
    yield* awaitWork([...inFlight].filter(isMakingBeans), shutdown);
    yield* this.stores.drain(shutdown);
    this.#isDraining = false;
    const startedSince = [...this.waits.inFlight].filter((work) => !inFlight.has(work));
    yield* awaitWork(startedSince.filter(isMakingBeans), shutdown);
    yield* this.stores.endAll(shutdown);
    this.waits.clear();
  }

  #obtainFrom(store: Store, bean: PlannedBean, caller: Work): Obtained {
    const ready = store.peek(bean);
    if (ready !== undefined) return { ready };
    if (bean.cycle && !store.creationOf(bean)) new Cycle(this, bean, store, caller);
    return (store.creationOf(bean) as Creation | undefined) ?? this.create(bean, caller, store);
  }

  #createPrototype(bean: PlannedBean, caller: DependentWork, args: readonly unknown[] | undefined): Creation {
    const creation = this.create(bean, caller, undefined, args);
    if (caller.cycle && bean.cycle && bean.cycle === caller.bean!.cycle) caller.cycle.join(creation);
    return creation;
  }

  #assertMayCreate(bean: PlannedBean, caller: Work): void {
    if (this.mayCreate(caller)) return;
    const message = `Cannot create ${labelOf(bean.entry)}: its context is closed, or failed to start.`;
    const error = failureAt('ILLEGAL_STATE', [bean], message, undefined, this.halted);
    this.family.alreadyLogged.add(error);
    throw error;
  }
}

/** A call such as `start()` has had a deadline of its own by the time that beans are destroyed. */
function isMakingBeans(work: Work): boolean {
  return !(work instanceof Call);
}
