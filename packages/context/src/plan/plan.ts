import type { Task } from '@haricot/core-io/internal';
import type { AbstractClass, Class, Key } from '@haricot/scan';
import { isSubclass, lineageOf, usesOn } from '@haricot/scan/internal';
import { describeKey, type Want } from '../definitions/dependencies';
import { cite, labelOf, type Entry, type Registry } from '../definitions/registry';
import { roleOf } from '../support/other-copies';
import { bindProperties } from '../environment/binding/bind-properties';
import type { LayeredEnvironment } from '../environment/layered-environment';
import { nearNames } from '../support/near-names';
import { Candidates } from './candidates';
import { checkGraph } from './graph-checks';
import { callbacksOf } from '../reflection/hooks';
import { faultOf, Linker } from './linker';
import { listenersOf, type PlannedListener } from '../reflection/listeners';
import { deferredNeedsOf, NO_CALLBACKS, PlannedBean, type Link } from './planned-bean';
import { memberPoints } from '../reflection/points';
import { countOf, errorOf, fault, problem, WiringError, type Fault, type Problem } from './problems';
import { collectNeeds, Wiring, type Report } from './wiring';

export interface PlanInput {
  readonly registry: Registry;
  readonly parent: Plan | undefined;
  readonly environment: LayeredEnvironment;
  readonly builtIns: ReadonlyMap<unknown, unknown>;
  readonly overrides: Iterable<readonly [Key, unknown]>;
  readonly scopes: readonly string[];
  readonly allowsCycles: boolean;
}

/** Hints search every bean, so only this many problems get them, or a broken graph would take quadratic time. */
const MOST_HINTED = 100;

/** Each injection point tied to its bean, and the problems. Making it runs no constructor and no factory. */
export class Plan {
  readonly candidates: Candidates;
  readonly problems: Problem[] = [];
  readonly listeners: PlannedListener[] = [];
  /** Told of a listener that shows only on a factory's result. */
  onLateListener: ((listener: PlannedListener) => void) | undefined;
  private readonly reportAt: Report = (bean, where, fault) => this.report(bean.entry, where, fault);
  private readonly linker: Linker;
  private readonly wiring: Wiring;
  private readonly overrideFaults: Fault[] = [];
  private readonly extensions = new WeakMap<AbstractClass, Map<PlannedBean | undefined, PlannedBean>>();

  constructor(private readonly input: PlanInput) {
    this.candidates = new Candidates(input.registry, input.parent?.candidates);
    this.linker = new Linker(this.candidates, input.environment, new Map(input.builtIns));
    this.wiring = new Wiring(this.linker, input.environment, this.reportAt);
    for (const [key, instance] of input.overrides) this.override(key, instance);
    let requestSlots = 0;
    for (const bean of this.beans) if (bean.scope === 'request') bean.slot = requestSlots++;
  }

  get beans(): readonly PlannedBean[] {
    return this.candidates.beans;
  }

  /** Links every bean, and checks the whole. */
  *complete(): Task<void> {
    for (const fault of this.overrideFaults) this.report(undefined, undefined, fault);
    this.checkNames();
    for (const bean of this.beans) {
      if (bean.definition.settings && !bean.override) yield* this.wireWithSettings(bean);
      else this.wire(bean);
      for (const listener of listenersOf(bean, bean.type, this.reportAt)) this.listeners.push(listener);
    }
    for (const found of checkGraph(this.beans, this.input.allowsCycles)) this.problems.push(found);
  }

  /** Links only what `roots` need: factory post-processors are built before the rest can be judged. */
  *completeFor(roots: readonly PlannedBean[]): Task<void> {
    const pending = roots.filter((bean) => !bean.isLinked);
    if (pending.length === 0) return;
    for (let bean = pending.pop(); bean; bean = pending.pop()) {
      if (bean.isLinked) continue;
      if (bean.definition.settings && !bean.override) yield* this.wireWithSettings(bean);
      else this.wire(bean);
      for (const need of [...bean.needs, ...deferredNeedsOf(bean)]) pending.push(need);
    }
    const problems = [...this.problems, ...checkGraph(this.beans, this.input.allowsCycles)];
    if (problems.length > 0) throw new WiringError(problems);
  }

  /** Ties a look-up's key to its bean, or throws. */
  linkLookup(key: Want): Link {
    return this.linker.link(key, { report: throwFault });
  }

  /**
   * The injections and callbacks of an object whose class the plan could not see: one that the user
   * made, or a factory's result beyond the type that `bean` declares. Planned once for each class.
   */
  extensionFor(actual: AbstractClass, bean?: PlannedBean): PlannedBean {
    const known = this.extensions.get(actual) ?? new Map<PlannedBean | undefined, PlannedBean>();
    this.extensions.set(actual, known);
    const extension = known.get(bean) ?? this.planExtension(actual, bean);
    known.set(bean, extension);
    return extension;
  }

  private planExtension(actual: AbstractClass, bean: PlannedBean | undefined): PlannedBean {
    const definition = { type: actual };
    const entry = bean?.entry ?? {
      id: -1,
      name: actual.name,
      definition,
      isExplicit: false,
      scannedFile: undefined,
    };
    const extension = new PlannedBean(-1, this.candidates.level, entry, entry.name, definition, 'prototype');
    // A result that only has the declared type's shape, such as a stub, lacks its methods.
    const isUnrelated =
      bean?.type &&
      !isSubclass(actual, bean.type) &&
      !lineageOf(actual).some((each) => usesOn(each).length > 0);
    extension.callbacks = !bean
      ? NO_CALLBACKS
      : isUnrelated
        ? callbacksOf(bean, bean.type)
        : callbacksOf(bean, actual);

    const planned = new Set(bean?.type ? memberPoints(bean.type).map(({ member }) => member.name) : []);
    const known = this.problems.length;
    this.wiring.wireMembers(
      extension,
      memberPoints(actual).filter(({ member }) => !planned.has(member.name)),
    );
    collectNeeds(extension);
    const listeners = bean ? listenersOf(bean, actual, this.reportAt) : [];
    const problems = this.problems.splice(known);
    if (problems.length > 0)
      throw new WiringError(problems, `${actual.name} cannot be wired: ${countOf(problems)}.`);
    for (const listener of listeners) {
      if (this.listeners.some((other) => other.bean === bean && other.method.name === listener.method.name))
        continue;
      this.listeners.push(listener);
      this.onLateListener?.(listener);
    }
    return extension;
  }

  private wire(bean: PlannedBean, settings?: Record<string, unknown>): void {
    bean.isLinked = true;
    if (bean.override) return;
    const { scopes } = this.input;
    if (!scopes.includes(bean.scope)) {
      const [near] = nearNames(String(bean.scope), scopes);
      const fix = near
        ? `Did you mean "${near}"?`
        : `Call registerScope('${bean.scope}', …) before the refresh, or use: ${scopes.join(', ')}.`;
      this.report(bean.entry, 'its scope', fault('INVALID_VALUE', `no scope is named "${bean.scope}"`, fix));
      bean.scope = 'prototype';
    }
    this.wiring.wire(bean, settings);
  }

  private *wireWithSettings(bean: PlannedBean): Task<void> {
    const { prefix, schema } = bean.definition.settings!;
    const { values, errors } = yield* bindProperties(
      this.input.environment,
      bean.type as Class<object>,
      prefix,
      schema,
    );
    for (const error of errors) this.report(bean.entry, `the prefix "${prefix}"`, faultOf(error));
    this.wire(bean, values);
  }

  private override(key: Key, instance: unknown): void {
    const { builtIns } = this.linker;
    if (builtIns.has(roleOf(key))) return void builtIns.set(roleOf(key), instance);
    const refuse = (fault: Fault): void =>
      void this.overrideFaults.push({ ...fault, headline: `${fault.headline}, for an override` });
    const bean = this.linker.link(key, { report: refuse });
    if (bean.kind !== 'bean') return;
    if (bean.level !== this.candidates.level) {
      return refuse(
        fault('NO_SUCH_BEAN', `only a parent context has ${describeKey(key)}`, 'Override it there.'),
      );
    }
    if (instance === undefined)
      return refuse(fault('INVALID_VALUE', `the instance of ${describeKey(key)} is undefined`));
    for (const replaced of bean.factory ? [bean, bean.factory] : [bean]) {
      replaced.override = { instance };
      replaced.scope = 'singleton';
    }
  }

  private checkNames(): void {
    const { registry } = this.input;
    for (const name of new Set([...registry.sharedNames, ...registry.aliases.keys()])) {
      const entries = registry.byName.get(name);
      if (!entries) continue;
      for (const entry of entries.slice(1)) this.candidates.of(entry)!.hasNamesake = true;
      const chosen = entries.filter((entry) => entry.isExplicit || entry.name !== name);
      const target = registry.aliases.get(name);
      const alias =
        target === undefined || registry.named(target).includes(entries[0]!)
          ? []
          : [`an alias of "${target}"`];
      if (chosen.length < 2 && alias.length === 0) continue;
      const holders = [...(alias.length > 0 ? entries : chosen).map((entry) => cite(entry)), ...alias];
      const headline = `${holders.length} beans are named "${name}"`;
      this.problems.push(
        problem('DUPLICATE_BEAN', entries.at(-1), [headline, ...holders, 'Give each a name of its own.']),
      );
    }
    for (const { code, message, name } of registry.faults)
      this.problems.push(problem(code, registry.named(name)[0], [message]));
    for (const [alias, name] of registry.aliases) {
      if (this.candidates.choose({ key: alias }).length > 0) continue;
      this.report(
        undefined,
        undefined,
        fault('NO_SUCH_BEAN', `the alias "${alias}" stands for "${name}", and no bean is named so`),
      );
    }
  }

  private report(
    entry: Entry | undefined,
    where: string | undefined,
    { code, headline, details }: Fault,
  ): void {
    const requester = entry ? [cite(entry, `needed by ${labelOf(entry)}, ${where}`)] : [];
    const isHinted = code !== 'NO_SUCH_BEAN' || this.problems.length < MOST_HINTED;
    this.problems.push(problem(code, entry, [headline, ...requester, ...(isHinted ? details() : [])]));
  }
}

export function throwFault(fault: Fault): never {
  throw errorOf(fault);
}
