import { HaricotError } from '@haricot/core-io';
import { canWait, wait, type Task } from '@haricot/core-io/internal';
import type { Injectable, Key } from '@haricot/scan';
import { describeKey, type RawInjectable } from '../definitions/dependencies';
import { labelOf } from '../definitions/entry';
import { Registry } from '../definitions/registry';
import type { CustomScope } from '../engine/custom-scope';
import { lazyProxyOf, providerOf } from '../engine/deferred';
import { Engine, type EngineHost } from '../engine/engine';
import { failureAt, pathTo } from '../engine/failures';
import { Lookup } from '../engine/lookup';
import { LookupRun } from '../engine/lookup-run';
import { run, runningWork, type CallMode } from '../engine/work';
import { BUILT_IN_SCOPES, Plan, type PlanHost } from '../plan/plan';
import type { PlannedBean } from '../plan/planned-bean';
import { WiringError } from '../plan/problems';
import type { Deferred, Link } from '../plan/wiring';
import type { ListenerMethod } from '../reflection/listeners';
import { BeanCalls } from './bean-calls';

/** What a container needs from its context. */
export interface ContainerHost extends PlanHost, EngineHost {
  readonly customScopes: Map<string, CustomScope>;
  /** The parent context's latest container. */
  parentContainer(): Container | undefined;
  /** What ASYNC_REQUIRED advises during a synchronous refresh. */
  refreshAdvice(): string;
  /** Throws unless beans may be looked up. */
  assertUsable(): void;
  onLateListener(this: void, bean: PlannedBean, listener: ListenerMethod): void;
}

/** How `getBean` is called. The fix is worded only if it is needed. */
class GetBean implements CallMode {
  readonly canWait = false;

  constructor(private readonly key: Key | undefined) {}

  get asyncFix(): string {
    const { key } = this;
    return `Write: await context.getBeanAsync(${typeof key === 'string' ? `'${key}'` : key ? describeKey(key) : '…'})`;
  }
}

/** One refresh's definitions, their plan, and the engine that runs it. */
export class Container {
  readonly registry: Registry = new Registry(() => this.parent?.registry);
  readonly plan: Plan;
  readonly engine: Engine;
  readonly calls: BeanCalls;
  /** The look-ups by key and by bean. The map is filled only while the context is active, so a hit needs no check. */
  readonly lookups = new Map<unknown, Lookup>();
  #parent: Container | undefined;

  constructor(readonly host: ContainerHost) {
    this.plan = new Plan(host, this.registry, () => this.parent?.plan, host.onLateListener);
    this.engine = new Engine(
      host,
      this.plan,
      () => this.parent?.engine,
      (link) => this.#defer(link),
      () => this.#forgetLookups(),
    );
    this.calls = new BeanCalls(this.engine);
  }

  get parent(): Container | undefined {
    return this.#parent ?? this.host.parentContainer();
  }

  /** At the start of the refresh. A parent that is refreshed again later does not change this one's beans. */
  bindToParent(): void {
    this.#parent = this.parent;
    this.registry.change('refresh');
  }

  *validate(): Task<void> {
    const problems = yield* this.plan.finish();
    if (problems.length > 0) throw new WiringError(problems);
  }

  lookupOf(key: Injectable): Lookup {
    this.host.assertUsable();
    const known = this.lookups.get(key);
    if (known) return known;
    const isKey = typeof key !== 'object' || key?.kind === 'token';
    const link = this.plan.linkLookup(key as RawInjectable);
    const lookup = new Lookup(this.engine, link, new GetBean(isKey ? (key as Key) : undefined));
    // A wrapper is a new object at each call.
    if (isKey && this.plan.isFinal && !this.engine.halted) this.lookups.set(key, lookup);
    return lookup;
  }

  /** The look-up for a provider, a proxy or a listener. */
  lookupOfLink(link: Link): Lookup {
    const lookup = this.lookups.get(link) ?? new Lookup(this.engine, link);
    // Only the look-up of a single bean learns anything, and other links may be new at each call.
    if (link.kind === 'bean' && !this.engine.halted) this.lookups.set(link, lookup);
    return lookup;
  }

  lookupFor(link: Link, asyncCall: string): Lookup {
    return new Lookup(this.engine, link, { canWait: false, asyncFix: `Write: ${asyncCall}` });
  }

  /** For a `@Bean` method that calls another, which the plan cannot see. */
  callBeanMethod(key: Injectable, args: unknown[] | undefined): unknown {
    const lookup = this.lookupOf(key);
    const caller = runningWork();
    const scoped = lookup.needs.find((need) => need.holdsScopedBean);
    if (!scoped || caller?.bean?.scope !== 'singleton') return lookup.get(args);
    throw failureAt(
      'CAPTIVE_DEPENDENCY',
      [...pathTo(caller), scoped],
      `The singleton ${labelOf(caller.bean.entry)} would keep a scoped bean for good: it calls ${labelOf(scoped.entry)}.`,
      'Declare a parameter with provider() or lazy() instead.',
    );
  }

  /** For the steps of a refresh: starts them all at once, and the first failure halts everything. */
  *instantiate(beans: readonly PlannedBean[]): Task<unknown[]> {
    if (beans.length === 0) return [];
    const { engine } = this;
    if (!this.plan.isFinal) yield* this.plan.prepare(beans);
    const mode = { canWait: yield* canWait(), asyncFix: this.host.refreshAdvice(), refresh: engine };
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
  }

  *announceSingletons(): Task<void> {
    const method = 'afterSingletonsInstantiated';
    for (const bean of this.plan.beans.filter(
      ({ shape, override }) => shape.methods.has(method) && !override,
    )) {
      const instance = this.engine.peek(bean);
      if (instance !== undefined && instance !== null) yield* this.calls.call([bean.entry, instance], method);
    }
  }

  registerScope(name: string, scope: CustomScope): void {
    this.registry.change('register the scope', name);
    if (BUILT_IN_SCOPES.includes(name) || typeof scope?.get !== 'function') {
      const message = `Cannot register the scope "${name}": it needs a name of its own, and a get(name, create) method.`;
      throw new HaricotError('INVALID_VALUE', message);
    }
    this.host.customScopes.set(name, scope);
  }

  #defer({ kind, target }: Deferred): unknown {
    return (kind === 'provider' ? providerOf : lazyProxyOf)(this.lookupOfLink(target));
  }

  #forgetLookups(): void {
    for (const lookup of this.lookups.values()) lookup.forget();
    if (this.engine.halted) this.lookups.clear();
  }
}
