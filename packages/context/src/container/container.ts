import { HaricotError } from '@haricot/core-io';
import { canWait, runSync, wait, type Task } from '@haricot/core-io/internal';
import type { Injectable, Key } from '@haricot/scan';
import type { BeanPostProcessor } from '../definitions/callbacks';
import { describeKey, type Want } from '../definitions/dependencies';
import { labelOf, Registry } from '../definitions/registry';
import { providerOf, proxyOf } from '../engine/deferred';
import { Engine } from '../engine/engine';
import { failureAt, pathTo } from '../engine/failures';
import { drive, Job, runningCaller } from '../engine/work';
import { Lookup } from '../engine/lookup';
import type { CustomScope } from '../engine/requests';
import type { Shutdown } from '../engine/shutdown';
import type { LayeredEnvironment } from '../environment/layered-environment';
import type { Logger } from '../support/logger';
import { holdsScopedBean } from '../plan/graph-checks';
import { Plan } from '../plan/plan';
import type { Deferred, Link, PlannedBean } from '../plan/planned-bean';
import { WiringError } from '../plan/problems';
import { Calls } from './bean-calls';

export interface ContainerHost {
  readonly environment: LayeredEnvironment;
  readonly builtIns: ReadonlyMap<unknown, unknown>;
  readonly overrides: readonly (readonly [Key, unknown])[];
  readonly scopes: Map<string, CustomScope>;
  readonly allowsCycles: boolean;
  readonly shutdownTimeout: number;
  readonly logger: Logger;
  /** What ASYNC_REQUIRED advises during a synchronous refresh. */
  refreshFix(): string;
  /** Throws unless beans may be looked up. */
  assertActive(): void;
  awareArgument(method: string, bean: PlannedBean): unknown;
}

const BUILT_IN_SCOPES = ['singleton', 'prototype', 'request'];

const DEFERRED_FIXES = {
  provider: 'Write: await provider.getAsync()',
  lazy: 'Inject provider() in place of lazy(), and await its getAsync().',
};

/** One refresh's definitions, their plan, and the engine that runs it. */
export class Container {
  readonly registry: Registry;
  readonly engine: Engine;
  /** By key. It is filled only while the context is active, so a hit needs no further check. */
  readonly lookups = new Map<unknown, Lookup>();
  readonly calls: Calls;
  private readonly providerLookups = new Map<Link, Lookup>();
  private readonly proxyLookups = new Map<Link, Lookup>();
  private readonly haltWaiters: ((cause: unknown) => void)[] = [];
  private latest: { plan: Plan; version: number } | undefined;

  constructor(
    readonly host: ContainerHost,
    readonly parent: Container | undefined,
  ) {
    this.registry = new Registry(parent?.registry);
    this.calls = new Calls(host.logger, () => this.whenHalted());
    this.engine = new Engine(
      {
        ...host,
        defer: (link) => this.defer(link),
        extensionFor: (actual, bean) => this.plan.extensionFor(actual, bean),
      },
      parent?.engine,
    );
  }

  /** Until `validate`, it is made anew whenever the definitions have changed, and linked only as needed. */
  get plan(): Plan {
    const { registry, host } = this;
    if (this.latest?.version === registry.version) return this.latest.plan;
    const scopes = [...BUILT_IN_SCOPES, ...host.scopes.keys()];
    this.latest = {
      plan: new Plan({ ...host, registry, scopes, parent: this.parent?.plan }),
      version: registry.version,
    };
    return this.latest.plan;
  }

  /** Makes the final plan, with or without problems. */
  *makePlan(): Task<Plan> {
    this.registry.change('make a second plan');
    this.registry.isFrozen = true;
    yield* this.plan.complete();
    return this.plan;
  }

  *validate(): Task<void> {
    const { problems } = yield* this.makePlan();
    if (problems.length > 0) throw new WiringError(problems);
  }

  lookupOf(key: Injectable): Lookup {
    this.host.assertActive();
    const known = this.lookups.get(key);
    if (known) return known;
    const isKey = typeof key !== 'object' || key?.kind === 'token';
    const written = typeof key === 'string' ? `'${key}'` : isKey && key ? describeKey(key as Key) : '…';
    const lookup = this.lookupFor(
      this.plan.linkLookup(key as Want),
      `await context.getBeanAsync(${written})`,
    );
    // A wrapper is a new object at each call.
    if (isKey && this.registry.isFrozen && !this.engine.halted) this.lookups.set(key, lookup);
    return lookup;
  }

  /** For a `@Bean` method that calls another, which the plan cannot see. */
  callBeanMethod(key: Injectable, args: unknown[] | undefined): unknown {
    const lookup = this.lookupOf(key);
    const caller = runningCaller();
    const scoped = lookup.needs.find(holdsScopedBean);
    if (!scoped || caller?.bean?.scope !== 'singleton') return lookup.get(args);
    throw failureAt(
      'CAPTIVE_DEPENDENCY',
      [...pathTo(caller), scoped],
      `The singleton ${labelOf(caller.bean.entry)} would keep a scoped bean for good: it calls ${labelOf(scoped.entry)}.`,
      'Declare a parameter with provider() or lazy() instead.',
    );
  }

  lookupFor(link: Link, asyncCall: string): Lookup {
    const lookup = new Lookup(this.engine, link, `Write: ${asyncCall}`);
    if (!this.registry.isFrozen)
      runSync(this.plan.completeFor(lookup.needs), 'Declare it as a parameter instead.');
    return lookup;
  }

  /** For the steps of a refresh: starts them all at once, and the first failure halts everything. */
  *instantiate(beans: readonly PlannedBean[]): Task<unknown[]> {
    if (beans.length === 0) return [];
    yield* this.plan.completeFor(beans);
    const syncFix = (yield* canWait()) ? undefined : this.host.refreshFix();
    const job = new Job(undefined, undefined, syncFix, (error) => this.halt(error));
    job.steps = this.engine.gather(job, beans);
    if (!drive(job).isOver) yield* wait('', () => Promise.race([job.settled, this.whenHalted()]));
    if (this.engine.halted) throw this.engine.halted.cause;
    return job.resultFor(undefined) as unknown[];
  }

  addBeanPostProcessor(processor: BeanPostProcessor): void {
    const { processors } = this.engine;
    if (processors.includes(processor)) processors.splice(processors.indexOf(processor), 1);
    processors.push(processor);
    this.resetLookups();
  }

  registerScope(name: string, scope: CustomScope): void {
    this.registry.change(`register the scope "${name}"`);
    if (BUILT_IN_SCOPES.includes(name) || typeof scope?.get !== 'function') {
      const message = `Cannot register the scope "${name}": it needs a name of its own, and a get(name, create) method.`;
      throw new HaricotError('INVALID_VALUE', message);
    }
    this.host.scopes.set(name, scope);
  }

  /** From now on nothing new starts. The first cause stays. */
  halt(cause: unknown): void {
    this.engine.halted ??= { cause };
    this.resetLookups();
    this.lookups.clear();
    for (const reject of this.haltWaiters.splice(0)) reject(this.engine.halted.cause);
  }

  haltAsClosed(): void {
    this.halt(new HaricotError('ILLEGAL_STATE', 'The context was closed.'));
  }

  *destroy(shutdown: Shutdown): Task<void> {
    this.haltAsClosed();
    yield* this.engine.lifetimes.endAll(shutdown);
  }

  /** Rejects with the cause of the halt. */
  private whenHalted(): Promise<never> {
    return new Promise((_, reject) => {
      this.haltWaiters.push(reject);
      if (this.engine.halted) this.halt(this.engine.halted.cause);
    });
  }

  private resetLookups(): void {
    for (const known of [this.lookups, this.providerLookups, this.proxyLookups])
      known.forEach((lookup) => lookup.reset());
  }

  private defer({ kind, target }: Deferred): unknown {
    const known = kind === 'provider' ? this.providerLookups : this.proxyLookups;
    const lookup = known.get(target) ?? new Lookup(this.engine, target, DEFERRED_FIXES[kind]);
    // Only the look-up of a single bean learns anything, and other links may be new at each call.
    if (target.kind === 'bean') known.set(target, lookup);
    return kind === 'provider' ? providerOf(lookup) : proxyOf(lookup);
  }
}
