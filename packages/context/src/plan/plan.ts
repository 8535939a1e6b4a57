import { nearNames, runSync, type Task } from '@haricot/core-io/internal';
import { loadBinding } from '@haricot/environment/internal';
import type { AbstractClass, Class, Key } from '@haricot/scan';
import type { ContextSetup } from '../definitions/context-setup';
import { labelOf, type Entry } from '../definitions/entry';
import { describeKey, type RawInjectable } from '../definitions/injectables';
import type { Registry } from '../definitions/registry';
import { BUILT_IN_SCOPES } from '../definitions/scopes';
import { blueprintOf, membersBlueprintOf, resultBlueprintOf } from '../reflection/blueprint';
import type { Describer } from '../reflection/describer';
import type { ListenerMethod } from '../reflection/listeners';
import { isSpecificClass } from '../reflection/metadata';
import { NOTHING } from '../support/lists';
import { roleOf } from '../support/other-copies';
import { Candidates } from './candidates';
import { beanToComplete } from './completion';
import type { Explainer } from './explainer';
import { problemsFrom, type Finding } from './findings';
import { checkDependency, checkGraph } from './graph-checks';
import { draftOfError, Linker } from './linker';
import { checkNames } from './name-checks';
import { PlannedBean } from './planned-bean';
import {
  countOf,
  draftProblem,
  throwProblem,
  WiringError,
  type Problem,
  type ProblemDraft,
} from './problems';
import { Wirer } from './wirer';
import { NO_WIRING, type Link, type Wiring } from './wiring';

/** What a plan is given by the container that owns it. */
interface PlanOptions {
  readonly parent: () => Plan | undefined;
  readonly explainer: () => Explainer;
  /** The plan calls this for a listener that is only found on the class of a factory's result. */
  readonly onLateListener: (bean: PlannedBean, listener: ListenerMethod) => void;
}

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
  #overrideProblems: ProblemDraft[] = [];
  /** Linking collects its problems here until `#check` takes them. */
  readonly #problems: (Finding | Problem)[] = [];
  readonly #usersObjectWirings = new WeakMap<AbstractClass, Wiring>();
  readonly #newRequestSlot = (): number => this.#requestSlots++;

  constructor(
    private readonly setup: ContextSetup,
    readonly registry: Registry,
    private readonly describer: Describer,
    private readonly options: PlanOptions,
  ) {}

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

  get beans(): readonly PlannedBean[] {
    return this.candidates.beans;
  }

  /** Freezes the definitions, links every bean, and returns the problems of the whole graph. */
  *finish(): Task<Problem[]> {
    this.registry.freeze();
    const { beans } = this;
    for (const draft of this.#overrideProblems) this.#report(undefined, undefined, draft);
    for (const found of checkNames(this.candidates)) this.#problems.push(found);
    yield* this.#linkAll(beans);
    this.#isFinal = true;
    this.#linker.isNotingQueries = false;
    return this.#check(beans);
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
    const problems = this.#check(NOTHING);
    if (problems.length > 0) throw cannotWire(type.name, problems);
    if (this.#isFinal) this.#usersObjectWirings.set(type, wiring);
    return wiring;
  }

  #syncWithRegistry(): void {
    if (this.#version === this.registry.version) return;
    this.#version = this.registry.version;
    const { environment, builtIns, overrides } = this.setup;
    const roles = new Map(builtIns);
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
    this.#overrideProblems = [];
    for (const [key, instance] of overrides) {
      if (roles.has(roleOf(key))) roles.set(roleOf(key), instance);
      else this.#override(key, instance);
    }
  }

  #override(key: Key, instance: unknown): void {
    const report = (draft: ProblemDraft): void =>
      void this.#overrideProblems.push({ ...draft, headline: `${draft.headline}, for an override` });
    const bean = this.#linker.link(key, { report });
    if (bean.kind !== 'bean') return;
    if (bean.owner !== this)
      return report(
        draftProblem('NO_SUCH_BEAN', `only a parent context has ${describeKey(key)}`, 'Override it there.'),
      );
    if (instance === undefined)
      return report(draftProblem('INVALID_VALUE', `the instance of ${describeKey(key)} is undefined`));
    bean.replaceWith(instance);
    bean.producedBy?.replaceWith(instance);
  }

  /** Links the unlinked beans of this plan that `roots` reach, and returns them. */
  *#linkReached(roots: readonly PlannedBean[]): Task<PlannedBean[]> {
    const linked: PlannedBean[] = [];
    for (let next = roots; next.length > 0; next = next.flatMap(({ dependencies }) => dependencies)) {
      next = [...new Set(next)].filter((bean) => bean.owner === this && !bean.isLinked);
      yield* this.#linkAll(next);
      for (const bean of next) linked.push(bean);
    }
    return linked;
  }

  *#linkAll(beans: readonly PlannedBean[]): Task<void> {
    for (const bean of beans) {
      if (bean.isLinked) continue;
      const settings =
        bean.definition.settings && !bean.override ? yield* this.#bindSettings(bean) : undefined;
      bean.link(bean.override ? NO_WIRING : this.#wire(bean, settings), this.#newRequestSlot);
    }
  }

  #wire(bean: PlannedBean, settings: object | undefined): Wiring {
    if (!BUILT_IN_SCOPES.includes(bean.scope) && !this.setup.customScopes.has(bean.scope)) {
      const scopes = [...BUILT_IN_SCOPES, ...this.setup.customScopes.keys()];
      const [near] = nearNames(String(bean.scope), scopes);
      const fix = near
        ? `Did you mean "${near}"?`
        : `Call registerScope('${bean.scope}', …) before the refresh, or use: ${scopes.join(', ')}.`;
      this.#report(
        bean.entry,
        'its scope',
        draftProblem('INVALID_VALUE', `no scope is named "${bean.scope}"`, fix),
      );
      bean.dropScope();
    }
    // A FactoryBean is responsible for its product, so the container neither injects nor initialises that.
    if (bean.producedBy) return this.#wirer.wire(bean, blueprintOf(bean.definition));
    const { completion } = bean.entry;
    const inject = completion?.argumentsOf?.(
      beanToComplete(bean, this.#linker, (where, draft) => this.#report(bean.entry, where, draft)),
    );
    const blueprint = blueprintOf(
      inject ? { ...bean.definition, inject } : bean.definition,
      bean.shape,
      completion,
    );
    return this.#wirer.wire(bean, blueprint, settings);
  }

  *#bindSettings({ definition, entry, type }: PlannedBean): Task<object> {
    const { prefix, schema } = definition.settings!;
    const { bindProperties } = loadBinding();
    const { values, errors } = yield* bindProperties(
      this.setup.environment,
      type as Class<object>,
      prefix,
      schema,
      definition.written?.data?.(),
    );
    for (const error of errors) this.#report(entry, `the prefix "${prefix}"`, draftOfError(error));
    return values;
  }

  #checkOrUnlink(linked: readonly PlannedBean[]): Problem[] {
    const problems = this.#check(linked);
    if (problems.length > 0) for (const bean of linked) bean.unlink();
    return problems;
  }

  /** Returns the problems that linking has collected, and those of the part of the graph that `roots` reach. */
  #check(roots: readonly PlannedBean[]): Problem[] {
    const found = roots.length > 0 ? checkGraph(this.beans, roots, this.setup.allowsCycles) : NOTHING;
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
