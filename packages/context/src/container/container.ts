import { HaricotError } from '@haricot/core-io';
import { canWait, wait, type Task } from '@haricot/core-io/internal';
import type { MessageSource } from '@haricot/environment';
import type { Injectable, Key } from '@haricot/scan';
import type { ContextSetup } from '../definitions/context-setup';
import { labelOf } from '../definitions/entry';
import { describeKey, type RawInjectable } from '../definitions/injectables';
import { isTypeName } from '../definitions/of-type';
import { Registry } from '../definitions/registry';
import { BUILT_IN_SCOPES, type CustomScope } from '../definitions/scopes';
import { loadExplainer } from '../diagnostics/diagnostics';
import { lazyProxyOf, providerOf } from '../engine/deferred';
import { Engine } from '../engine/engine';
import { failureAt, pathTo } from '../engine/failures';
import { Family } from '../engine/family';
import { Lookup } from '../engine/lookup';
import { LookupRun } from '../engine/lookup-run';
import { run, runningWork, type CallMode } from '../engine/work';
import { Plan } from '../plan/plan';
import type { PlannedBean } from '../plan/planned-bean';
import { WiringError, type Problem } from '../plan/problems';
import type { Deferred, Link } from '../plan/wiring';
import { deferred } from '../plan/written-points';
import { ConfigurationReader } from '../reading/configuration-reader';
import { Describer } from '../reflection/describer';
import { BeanCalls } from './bean-calls';
import { ConfigurableFactory } from './configurable-factory';
import type { ContextState } from './context-state';
import type { EventHub } from './event-hub';
import type { LifecycleRunner } from './lifecycle-processor';

/** The call mode of `getBean`, which cannot await. The text of the fix is built only when an error needs it. */
class GetBean implements CallMode {
  readonly canWait = false;

  constructor(private readonly key: Key | undefined) {}

  get asyncFix(): string {
    const { key } = this;
    return `Write: await context.getBeanAsync(${typeof key === 'string' ? `'${key}'` : isTypeName(key) ? `ofType('${key.description}')` : key ? describeKey(key) : '…'})`;
  }
}

/**
 * Holds together all that one refresh makes: the reader fills the registry with definitions, the plan links them,
 * and the engine builds the beans.
 */
export class Container {
  readonly registry: Registry = new Registry(() => this.parent?.registry);
  readonly describer: Describer = new Describer(() => this.parent?.describer);
  readonly reader: ConfigurationReader;
  readonly plan: Plan;
  readonly engine: Engine;
  readonly calls: BeanCalls;
  /** This container, as post-processors and subclasses see it. */
  readonly beanFactory: ConfigurableFactory = new ConfigurableFactory(this);
  /** The look-ups by key and by bean. The map is filled only while the context is active, so a hit needs no check. */
  readonly lookups = new Map<unknown, Lookup>();
  /** The beans that take over a part of the context, once the refresh has built them. */
  messageSource: MessageSource | undefined;
  lifecycle: LifecycleRunner | undefined;
  #parent: Container | undefined;

  constructor(
    readonly setup: ContextSetup,
    readonly state: ContextState,
    readonly events: EventHub,
    /** Gives the parent context's latest container. */
    private readonly latestParent: () => Container | undefined,
  ) {
    this.reader = new ConfigurationReader(this.registry, setup, this.describer, {
      callBeanMethod: (key, args) => this.#callBeanMethod(key, args),
      beforeFallbacks: () => this.plan.removeRealBeanMethods(),
    });
    this.plan = new Plan(setup, this.registry, this.describer, {
      parent: () => this.parent?.plan,
      explainer: loadExplainer,
      onLateListener: (bean, listener) => events.addLate(bean, listener),
    });
    this.engine = new Engine(setup, this.plan, {
      family: this.parent?.engine.family ?? new Family(),
      parent: () => this.parent?.engine,
      beanFactory: this.beanFactory,
      defer: (link) => this.#defer(link),
      onChange: () => this.#forgetLookups(),
    });
    this.calls = new BeanCalls(this.engine);
  }

  get parent(): Container | undefined {
    return this.#parent ?? this.latestParent();
  }

  /** Fixes the parent when the refresh starts, so that a later refresh of the parent does not change these beans. */
  bindToParent(): void {
    this.#parent = this.parent;
    this.registry.change('refresh');
  }

  /** Reads the definitions that a step of the refresh has added, unless the plan is made. */
  *readNewDefinitions(): Task<void> {
    if (this.plan.isFinal) return;
    yield* this.reader.read();
    this.plan.removeRealBeanMethods();
  }

  /** Makes the plan, and gives its problems. */
  *finishPlan(): Task<Problem[]> {
    yield* this.readNewDefinitions();
    this.plan.addStandIns();
    yield* this.readNewDefinitions();
    return yield* this.plan.finish();
  }

  *validate(): Task<void> {
    const problems = yield* this.finishPlan();
    if (problems.length > 0) throw new WiringError(problems);
  }

  lookupOf(key: Injectable): Lookup {
    this.state.assertUsable();
    // Each call of `ofType` gives a new key. No bean's name starts with two ampersands.
    const id = isTypeName(key) ? `&&${key.description}` : key;
    const known = this.lookups.get(id);
    if (known) return known;
    const isKey = typeof key !== 'object' || key?.kind === 'token';
    const link = this.plan.linkLookup(key as RawInjectable);
    const lookup = new Lookup(this.engine, link, new GetBean(isKey ? (key as Key) : undefined));
    // A wrapper such as `all(key)` is a new object at each call, so caching by it would leak.
    if (isKey && this.plan.isFinal && !this.engine.halted) this.lookups.set(id, lookup);
    return lookup;
  }

  /** The look-up for a provider, a proxy or a listener. */
  lookupOfLink(link: Link): Lookup {
    const lookup = this.lookups.get(link) ?? new Lookup(this.engine, link);
    // Only a single bean's look-up gains from being cached, and other links may be new at each call.
    if (link.kind === 'bean' && !this.engine.halted) this.lookups.set(link, lookup);
    return lookup;
  }

  lookupFor(link: Link, asyncCall: string): Lookup {
    return new Lookup(this.engine, link, { canWait: false, asyncFix: `Write: ${asyncCall}` });
  }

  /** Serves a `@Bean` method that calls another. The plan cannot see such a call, so its scope is checked here. */
  #callBeanMethod(key: Injectable, args: unknown[] | undefined): unknown {
    const lookup = this.lookupOf(key);
    if (lookup.dependencies.some(({ isExcluded }) => isExcluded)) this.plan.include(lookup.dependencies);
    const caller = runningWork();
    const scoped = lookup.dependencies.find((dependency) => dependency.holdsScopedBean);
    if (!scoped || caller?.bean?.scope !== 'singleton') return lookup.get(args);
    const { written } = scoped.definition;
    throw failureAt(
      'CAPTIVE_DEPENDENCY',
      [...pathTo(caller), scoped],
      `The singleton ${labelOf(caller.bean.entry)} would keep a scoped bean for good: it calls ${labelOf(scoped.entry)}.`,
      `Declare a parameter ${deferred(written?.className ?? written?.names?.()[0])} instead.`,
    );
  }

  /** Builds beans for a step of the refresh. They all start at once, and the first failure halts the engine. */
  *instantiate(beans: readonly PlannedBean[]): Task<unknown[]> {
    if (beans.length === 0) return [];
    const { engine } = this;
    if (!this.plan.isFinal) yield* this.plan.prepare(beans);
    const mode = { canWait: yield* canWait(), asyncFix: this.state.asyncFix, refresh: engine };
    const link: Link = { kind: 'composite', parts: beans, assemble: (parts) => parts };
    const all = run(new LookupRun(engine, link, undefined, mode));
    if (!all.isOver) yield* wait('', () => engine.untilOverOrHalted(all));
    engine.throwIfHalted();
    return all.answer() as unknown[];
  }

  *instantiateSingletons(): Task<void> {
    yield* this.instantiate(
      this.plan.beans.filter(
        ({ scope, override, definition }) => scope === 'singleton' && !override && !definition.lazyInit,
      ),
    );
    yield* this.events.deliverBacklog(this);
    const method = 'afterSingletonsInstantiated';
    for (const bean of this.plan.beans.filter(
      ({ shape, override }) => shape.methods.has(method) && !override,
    )) {
      const instance = this.engine.peek(bean);
      if (instance !== undefined && instance !== null) yield* this.calls.call([bean.entry, instance], method);
    }
  }

  /** Lets go of the beans that were parts of the context. */
  release(): void {
    this.engine.close();
    this.events.disconnect();
    this.lifecycle = this.messageSource = undefined;
  }

  registerScope(name: string, scope: CustomScope): void {
    this.registry.change('register the scope', name);
    if (BUILT_IN_SCOPES.includes(name) || typeof scope?.get !== 'function') {
      const message = `Cannot register the scope "${name}": it needs a name of its own, and a get(name, create) method.`;
      throw new HaricotError('INVALID_VALUE', message);
    }
    this.setup.customScopes.set(name, scope);
  }

  #defer({ kind, target, writtenType }: Deferred): unknown {
    const lookup = this.lookupOfLink(target);
    return kind === 'provider' ? providerOf(lookup) : lazyProxyOf(lookup, writtenType);
  }

  #forgetLookups(): void {
    for (const lookup of this.lookups.values()) lookup.forget();
    if (this.engine.halted) this.lookups.clear();
  }
}
