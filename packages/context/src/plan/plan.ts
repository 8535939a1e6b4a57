import { runSync, type Task } from '@haricot/core-io/internal';
import type { AbstractClass, Injectable } from '@haricot/scan';
import type { ContextSetup } from '../definitions/context-setup';
import { labelOf, type Entry } from '../definitions/entry';
import type { RawInjectable } from '../definitions/injectables';
import type { Registry } from '../definitions/registry';
import { membersBlueprintOf, resultBlueprintOf } from '../reflection/blueprint';
import type { Describer } from '../reflection/describer';
import type { ListenerMethod } from '../reflection/listeners';
import { isSpecificClass } from '../reflection/metadata';
import { NOTHING } from '../support/lists';
import { Candidates } from './candidates';
import type { Explainer } from './explainer';
import { problemsFrom, type Finding } from './findings';
import { checkDependency, checkGraph } from './graph-checks';
import { Linker } from './linker';
import { checkNames } from './name-checks';
import { Overrides } from './overrides';
import { PlannedBean } from './planned-bean';
import { countOf, throwProblem, WiringError, type Problem, type ProblemDraft } from './problems';
import { Wirer } from './wirer';
import { beansIn, deferredBeansIn, linksOf, NO_WIRING, type Link, type Wiring } from './wiring';

/** What a plan is given by the container that owns it. */
interface PlanOptions {
  readonly parent: () => Plan | undefined;
  readonly explainer: () => Explainer;
  /** The plan calls this for a listener that is only found on the class of a factory's result. */
  readonly onLateListener: (bean: PlannedBean, listener: ListenerMethod) => void;
}

/** A bean with one of these names takes over a part of the context. */
const CONTEXT_PARTS = ['messageSource', 'applicationEventMulticaster', 'lifecycleProcessor'];

const LOOKUP = { report: throwProblem };

/**
 * The plan links each injection point to its bean, without running any constructor or factory. Every bean, however
 * it is reached, is linked by `#linkAll` and checked by `checkGraph` before it is created.
 */
export class Plan {
  #candidates: Candidates | undefined;
  #linker!: Linker;
  #wirer!: Wirer;
  #version = -1;
  #isFinal = false;
  #requestSlots = 0;
  readonly #overrides: Overrides;
  /** Linking collects its problems here until `#check` takes them. */
  readonly #problems: (Finding | Problem)[] = [];
  readonly #usersObjectWirings = new WeakMap<AbstractClass, Wiring>();
  readonly #newRequestSlot = (): number => this.#requestSlots++;

  constructor(
    private readonly setup: ContextSetup,
    readonly registry: Registry,
    private readonly describer: Describer,
    private readonly options: PlanOptions,
  ) {
    this.#overrides = new Overrides(setup.overrides, registry);
  }

  get isFinal(): boolean {
    return this.#isFinal;
  }

  get candidates(): Candidates {
    this.#syncWithRegistry();
    return this.#candidates!;
  }

  get openQueries(): Linker['openQueries'] {
    return this.#linker.openQueries;
  }

  /** The beans that the context has, which are all of them unless the option `only` leaves some out. */
  get beans(): readonly PlannedBean[] {
    const { beans } = this.candidates;
    return this.setup.only ? beans.filter(({ isExcluded }) => !isExcluded) : beans;
  }

  /** Call it after each reading. An overridden configuration must not have its real `@Bean` methods run. */
  removeRealBeanMethods(): void {
    if (this.setup.overrides.length > 0) this.#overrides.removeRealBeanMethods(this.beans);
  }

  /** Call it when all definitions are there, and then read the new ones. */
  addStandIns(): void {
    if (this.setup.overrides.length === 0) return;
    this.#syncWithRegistry();
    this.#overrides.addStandIns();
  }

  /** Freezes the definitions, links every bean that the context needs, and returns the problems of the whole graph. */
  *finish(): Task<Problem[]> {
    this.registry.freeze();
    const { candidates } = this;
    const { only } = this.setup;
    for (const draft of this.#overrides.problems) this.#report(undefined, undefined, draft);
    if (only) yield* this.#linkReached(this.#rootsOf(only), { throughProviders: true });
    const beans = only ? candidates.beans.filter(({ isLinked }) => isLinked) : candidates.beans;
    for (const found of checkNames(candidates))
      if (!only || beans.some(({ name }) => name === found.bean)) this.#problems.push(found);
    yield* this.#linkAll(beans);
    this.#linker.isNotingQueries = false;
    this.#checkStandIns();
    this.#isFinal = true;
    return this.#check(beans);
  }

  /** Takes in beans that `only` has left out, and that a bean turns out to need when it is made. */
  include(roots: readonly PlannedBean[]): void {
    const linked = runSync(this.#linkReached(roots, { throughProviders: true }), 'Add it to "only".');
    const problems = this.#checkOrUnlink(linked);
    if (problems.length > 0) throw cannotWire(labelOf(linked[0]!.entry), problems);
    for (const bean of linked) for (const each of bean.listeners) this.options.onLateListener(bean, each);
  }

  /** Links and checks only what `roots` reach, since factory post-processors are built before the rest is final. */
  *prepare(roots: readonly PlannedBean[]): Task<void> {
    this.#syncWithRegistry();
    const linked = yield* this.#linkReached(roots);
    const problems = this.#checkOrUnlink(linked);
    if (problems.length > 0) throw new WiringError(problems);
    // A provider cannot wait for an async schema, so its target is linked now. Problems in that target are reported
    // only when it is requested.
    this.#checkOrUnlink(
      yield* this.#linkReached(linked.flatMap(({ deferredDependencies }) => deferredDependencies)),
    );
  }

  /** Links and checks a bean that is about to be created before the plan is final, and marks it as built early. */
  prepareEarly(bean: PlannedBean): void {
    runSync(this.prepare([bean]), 'Declare it as a parameter instead.');
    bean.markBuiltEarly();
  }

  /** Links a look-up's key to its bean, or throws. */
  linkLookup(key: RawInjectable): Link {
    this.#syncWithRegistry();
    return (isSpecificClass(key) && this.#linker.linkPlainly(key)) || this.#linker.link(key, LOOKUP);
  }

  /** Links a look-up of several beans by their names, or throws. */
  linkMap(beans: readonly PlannedBean[]): Link {
    return this.#linker.linkMap(beans, LOOKUP);
  }

  /** Returns the wiring for a factory's result, whose class is only known once it exists. It is cached by class. */
  wiringOfResult(bean: PlannedBean, type: AbstractClass): Wiring {
    const known = bean.resultWiring(type);
    if (known) return known;
    const { definition, shape } = bean;
    const blueprint = resultBlueprintOf(
      definition,
      shape,
      this.describer.shapes.of(type),
      this.describer.types?.ofLateClass(type),
      bean.entry.completion,
    );
    const wiring = this.#wirer.extend(bean, bean.wiring, blueprint);
    if (this.setup.only) this.#includeAllIn(wiring);
    const dependencies = wiring.dependencies.slice(bean.wiring.dependencies.length);
    const linked = runSync(this.#linkReached(dependencies), 'Declare it as a parameter instead.');
    const results = bean.resultWirings();
    const added = results.addDependencies(wiring);
    const affected = added.length + linked.length > 0 ? [bean, ...dependencies] : NOTHING;
    const problems = this.#check(affected);
    if (problems.length > 0) {
      results.removeDependencies(added);
      for (const each of linked) each.unlink();
      // Checking again clears the cycles that the refused dependencies had caused.
      this.#check(affected);
      throw cannotWire(type.name, problems);
    }
    for (const listener of results.accept(type, wiring)) this.options.onLateListener(bean, listener);
    return wiring;
  }

  /**
   * Throws if a prototype's result holds a scoped bean that a longer-lived bean would keep. `holders` is the chain
   * of beans from the prototype's requester up to the first one that is stored.
   */
  assertNotCaptive(prototype: PlannedBean, holders: readonly PlannedBean[]): void {
    for (const holder of holders) holder.findScopedDependency();
    const problems: Problem[] = [];
    checkDependency(holders.at(-1)!, holders.at(-2) ?? prototype, problems);
    if (problems.length > 0) throw cannotWire(labelOf(prototype.entry), problems);
  }

  /** Returns the wiring for an object that the user created outside the container. */
  wiringOfUsersObject(type: AbstractClass): Wiring {
    this.#syncWithRegistry();
    const known = this.#usersObjectWirings.get(type);
    if (known) return known;
    const definition = { type };
    const standIn = new PlannedBean(this, {
      id: -1,
      name: type.name,
      definition,
      isExplicit: false,
    });
    standIn.define(-1, type.name, { definition, shape: this.describer.shapes.of(type) });
    const blueprint = membersBlueprintOf(type, this.describer.types?.ofLateClass(type));
    const wiring = this.#wirer.extend(standIn, NO_WIRING, blueprint);
    if (this.setup.only) this.#includeAllIn(wiring);
    const problems = this.#check(NOTHING);
    if (problems.length > 0) throw cannotWire(type.name, problems);
    if (this.#isFinal) this.#usersObjectWirings.set(type, wiring);
    return wiring;
  }

  #syncWithRegistry(): void {
    if (this.#version === this.registry.version) return;
    this.#version = this.registry.version;
    const { environment, builtIns } = this.setup;
    const roles = this.#overrides.builtIns(builtIns);
    this.#candidates = new Candidates(
      this,
      this.registry,
      this.describer,
      this.#candidates,
      this.options.parent()?.candidates,
    );
    this.#linker = new Linker(this.#candidates, environment, roles, this.options.explainer);
    this.#wirer = new Wirer(this.#linker, this.setup, (bean, where, draft) =>
      this.#report(bean.entry, where, draft),
    );
    this.#overrides.apply(this.#linker, builtIns);
  }

  /** Besides the beans that `only` names, a context needs its post-processors and the beans that are parts of it. */
  #rootsOf(only: readonly Injectable[]): PlannedBean[] {
    const report = (draft: ProblemDraft): void =>
      this.#report(undefined, undefined, { ...draft, headline: `${draft.headline}, for the option "only"` });
    const named = only.map((key) => this.#linker.link(key as RawInjectable, { report }));
    // A bean whose types are not known may be one that is named.
    const always = this.beans.filter(
      ({ name, shape, override, definition }) =>
        override ??
        definition.written?.refusal ??
        (CONTEXT_PARTS.includes(name) || [...shape.methods].some((each) => each.startsWith('postProcess'))),
    );
    return [...beansIn(named), ...deferredBeansIn(named), ...always];
  }

  #includeAllIn(wiring: Wiring): void {
    const links = linksOf(wiring);
    if (this.#isFinal && this.#problems.length === 0)
      this.include([...beansIn(links), ...deferredBeansIn(links)]);
  }

  /** An override that matches no bean is a problem, unless an injection point asks for it. */
  #checkStandIns(): void {
    const { standIns } = this.#overrides;
    if (standIns.size === 0) return;
    // The beans that `only` leaves out may ask too. They are linked on trial, and their problems are dropped.
    const found = this.#problems.splice(0);
    const links = this.beans.flatMap((bean) => linksOf(bean.isLinked ? bean.wiring : this.#wirer.wire(bean)));
    const askedFor = new Set([...beansIn(links), ...deferredBeansIn(links)].map(({ entry }) => entry));
    this.#problems.splice(0, Infinity, ...found);
    for (const [entry, problem] of standIns)
      if (!askedFor.has(entry)) this.#report(undefined, undefined, problem);
  }

  /** Links the unlinked beans of this plan that `roots` reach, and returns them. */
  *#linkReached(roots: readonly PlannedBean[], { throughProviders = false } = {}): Task<PlannedBean[]> {
    const linked: PlannedBean[] = [];
    const seen = new Set<PlannedBean>();
    const isNew = (bean: PlannedBean): boolean =>
      bean.owner === this && !seen.has(bean) && (!bean.isLinked || (throughProviders && !this.#isFinal));
    for (let next = roots; next.length > 0;) {
      next = [...new Set(next)].filter(isNew);
      for (const bean of next) {
        seen.add(bean);
        if (!bean.isLinked) linked.push(bean);
      }
      yield* this.#linkAll(next);
      next = next.flatMap((bean) =>
        throughProviders ? [...bean.dependencies, ...bean.deferredDependencies] : bean.dependencies,
      );
    }
    return linked;
  }

  *#linkAll(beans: readonly PlannedBean[]): Task<void> {
    for (const bean of beans) {
      if (bean.isLinked) continue;
      const settings =
        bean.definition.settings && !bean.override ? yield* this.#wirer.bindSettings(bean) : undefined;
      bean.link(bean.override ? NO_WIRING : this.#wirer.wire(bean, settings), this.#newRequestSlot);
    }
  }

  #checkOrUnlink(linked: readonly PlannedBean[]): Problem[] {
    const problems = this.#check(linked);
    if (problems.length > 0) for (const bean of linked) bean.unlink();
    return problems;
  }

  /** Returns the problems that linking has collected, and those of the part of the graph that `roots` reach. */
  #check(roots: readonly PlannedBean[]): Problem[] {
    const found =
      roots.length > 0 ? checkGraph(this.candidates.beans, roots, this.setup.allowsCycles) : NOTHING;
    return problemsFrom(this.#problems.splice(0)).concat(found);
  }

  #report(entry: Entry | undefined, where: string | undefined, draft: ProblemDraft): void {
    const couldBeTyped = entry && draft.needsWrittenType && !this.describer.types;
    this.#problems.push({
      entry,
      where,
      draft: couldBeTyped ? this.options.explainer().withoutTypeInjection(draft, entry) : draft,
    });
  }
}

function cannotWire(what: string, problems: readonly Problem[]): WiringError {
  return new WiringError(problems, `${what} cannot be wired: ${countOf(problems)}.`);
}
