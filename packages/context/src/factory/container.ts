import { HaricotError } from '@haricot/core-io';
import { canWait, runSync, wait, type Task } from '@haricot/core-io/internal';
import type { Injectable, Key } from '@haricot/scan';
import type { BeanPostProcessor } from '../definitions/callbacks';
import { describeKey, type Want } from '../definitions/dependencies';
import { Registry } from '../definitions/registry';
import { providerOf, proxyOf } from '../engine/deferred';
import { Engine } from '../engine/engine';
import { drive, Job } from '../engine/job';
import { Lookup } from '../engine/lookup';
import type { CustomScope } from '../engine/scopes';
import type { Shutdown } from '../engine/shutdown';
import type { LayeredEnvironment } from '../environment/layered-environment';
import type { Logger } from '../logger';
import { Plan } from '../plan/plan';
import type { Deferred, Link, PlannedBean } from '../plan/planned-bean';
import { WiringError } from '../plan/problems';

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

/** One refresh's definitions, their plan, and the engine that runs it. */
export class Container {
  readonly registry: Registry;
  readonly engine: Engine;
  /** By key. It is filled only while the context is active, so a hit needs no further check. */
  readonly lookups = new Map<unknown, Lookup>();
  private readonly deferredLookups = new Map<Deferred, Lookup>();
  private latest: { plan: Plan; version: number } | undefined;

  constructor(
    readonly host: ContainerHost,
    readonly parent: Container | undefined,
  ) {
    this.registry = new Registry(parent?.registry);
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
    this.onHalt?.();
  }

  *destroy(shutdown: Shutdown): Task<void> {
    this.halt(new HaricotError('ILLEGAL_STATE', 'The context was closed.'));
    yield* this.engine.lifetimes.endAll(shutdown);
  }

  private onHalt: (() => void) | undefined;

  private whenHalted(): Promise<void> {
    return this.engine.halted ? Promise.resolve() : new Promise((resolve) => (this.onHalt = resolve));
  }

  private resetLookups(): void {
    for (const lookup of [...this.lookups.values(), ...this.deferredLookups.values()]) lookup.reset();
  }

  private defer(link: Deferred): unknown {
    let lookup = this.deferredLookups.get(link);
    if (!lookup) {
      const fix =
        link.kind === 'provider'
          ? 'Write: await provider.getAsync()'
          : 'Inject provider() in place of lazy(), and await its getAsync().';
      this.deferredLookups.set(link, (lookup = new Lookup(this.engine, link.target, fix)));
    }
    return link.kind === 'provider' ? providerOf(lookup) : proxyOf(lookup);
  }
}
