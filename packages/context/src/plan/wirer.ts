import { nearNames, type Task } from '@haricot/core-io/internal';
import type { ValueType } from '@haricot/environment';
import { loadBinding } from '@haricot/environment/internal';
import type { AbstractClass, Class } from '@haricot/scan';
import type { ContextSetup } from '../definitions/context-setup';
import { labelOf, sourceOf } from '../definitions/entry';
import type { RawInjectable } from '../definitions/injectables';
import { BUILT_IN_SCOPES } from '../definitions/scopes';
import { blueprintOf, parametersOf, type Blueprint } from '../reflection/blueprint';
import { whereOf, type InjectedMember } from '../reflection/injected-members';
import type { InjectionPoint } from '../reflection/injection-points';
import { DATA_TYPES, NOT_EMITTED } from '../reflection/metadata';
import { NOTHING } from '../support/lists';
import { callMethod, getMember, setMember, type MemberRef } from '../support/members';
import { beanToComplete } from './completion';
import { ITS_TYPES } from './findings';
import { broken, draftOfError, UNDEFINED, type Linker } from './linker';
import type { PlannedBean } from './planned-bean';
import { draftProblem, type ProblemDraft } from './problems';
import { beansIn, type Injection, type Link, type Wiring } from './wiring';
import { injectedTypeOf } from './written-points';

type Report = (bean: PlannedBean, where: string, problem: ProblemDraft) => void;

/** An injection whose position among the bean's dependencies is not known yet. */
type Unplaced = Omit<Injection, 'kind' | 'firstDependency'>;

/** Turns a Blueprint into a Wiring by linking every injection point of one bean. */
export class Wirer {
  constructor(
    private readonly linker: Linker,
    private readonly setup: ContextSetup,
    private readonly report: Report,
  ) {}

  /** `settings` are the values that {@link bindSettings} has given. */
  wire(bean: PlannedBean, settings?: object): Wiring {
    if (!BUILT_IN_SCOPES.includes(bean.scope) && !this.setup.customScopes.has(bean.scope)) {
      const scopes = [...BUILT_IN_SCOPES, ...this.setup.customScopes.keys()];
      const [near] = nearNames(String(bean.scope), scopes);
      const fix = near
        ? `Did you mean "${near}"?`
        : `Call registerScope('${bean.scope}', …) before the refresh, or use: ${scopes.join(', ')}.`;
      this.report(bean, 'its scope', draftProblem('INVALID_VALUE', `no scope is named "${bean.scope}"`, fix));
      bean.dropScope();
    }
    // A FactoryBean is responsible for its product, so the container neither injects nor initialises that.
    if (bean.producedBy) return this.wireBlueprint(bean, blueprintOf(bean.definition));
    const { completion } = bean.entry;
    const inject = completion?.argumentsOf?.(
      beanToComplete(bean, this.linker, (where, draft) => this.report(bean, where, draft)),
    );
    const blueprint = blueprintOf(
      inject ? { ...bean.definition, inject } : bean.definition,
      bean.shape,
      completion,
    );
    return this.wireBlueprint(bean, blueprint, settings);
  }

  /** Reads the values of a `@ConfigurationProperties` class. Its schema may be async. */
  *bindSettings(bean: PlannedBean): Task<object> {
    const { definition, type } = bean;
    const { prefix, schema } = definition.settings!;
    const { bindProperties } = loadBinding();
    const { values, errors } = yield* bindProperties(
      this.setup.environment,
      type as Class<object>,
      prefix,
      schema,
      definition.written?.data?.(),
    );
    for (const error of errors) this.report(bean, `the prefix "${prefix}"`, draftOfError(error));
    return values;
  }

  private wireBlueprint(bean: PlannedBean, blueprint: Blueprint, settings?: object): Wiring {
    const { dependsOn, factoryBean, prepare } = bean.definition;
    const prerequisites =
      (dependsOn ?? factoryBean)
        ? [
            ...(dependsOn ?? []).map((key) => this.link(bean, '@DependsOn', key as RawInjectable)),
            ...(factoryBean ? [this.link(bean, 'its factory', factoryBean as RawInjectable)] : []),
          ]
        : NOTHING;
    if (blueprint.refusal?.length) this.report(bean, ITS_TYPES, unknownTypeProblem(blueprint.refusal));
    if (blueprint.hidesParameters)
      this.warnOfHiddenParameters(bean, labelOf(bean.entry), '@Bean({ inject: [First, Second] })');
    let lacksArguments: string | undefined;
    const args = blueprint.parameters.map((point, index) => {
      // A plain class or token takes the fast path, unless there is a choice to make or a problem to report.
      if (typeof point === 'function' || 'kind' in point)
        return (
          this.linker.linkPlainly(point, bean) ??
          this.linkArgument(bean, parametersOf(bean.definition)[index]!, index)
        );
      // A prototype's parameter of a data type, such as string, can only be filled by the caller's `args`.
      const isData = point.keyIs !== 'given' && !point.hasDefault && DATA_TYPES.has(point.declared);
      if (bean.scope !== 'prototype' || !isData) return this.linkArgument(bean, point, index);
      if (!point.written?.isOptional) lacksArguments = bean.parameterName(index);
      return UNDEFINED;
    });
    const dependencies = beansIn(prerequisites.length > 0 ? [...prerequisites, ...args] : args);
    const { hooks } = blueprint;
    const wiring = {
      prerequisites,
      args,
      injections: NOTHING,
      dependencies,
      constructorDependencyCount: dependencies.length,
      hooks,
      listeners: NOTHING,
      lacksArguments,
    };
    const hasMore = blueprint.members.length + blueprint.listeners.length + blueprint.missingHooks.length > 0;
    if (!hasMore && !prepare && !settings) return wiring;

    const first = Object.entries(settings ?? {}).map(([name, value]: [string, unknown]) =>
      assignment({ name }, `field ${name}`, { kind: 'constant', value }),
    );
    if (prepare) first.unshift({ where: 'its preparation', links: NOTHING, apply: prepare });
    return this.extend(bean, wiring, blueprint, first);
  }

  /** Adds a blueprint's members and listeners to a wiring, and takes its hooks. */
  extend(
    bean: PlannedBean,
    base: Wiring,
    { members, hooks, missingHooks, listeners }: Blueprint,
    first: readonly Unplaced[] = NOTHING,
  ): Wiring {
    const dependencies = [...base.dependencies];
    const injections = [...base.injections];
    for (const injection of [...first, ...members.map((member) => this.wireMember(bean, member))]) {
      injections.push({ kind: 'inject', firstDependency: dependencies.length, ...injection });
      for (const dependency of beansIn(injection.links)) dependencies.push(dependency);
    }
    for (const name of missingHooks) {
      const headline = `the class ${bean.type!.name} has no instance method ${name}()`;
      this.report(
        bean,
        'its callbacks',
        draftProblem('INVALID_VALUE', headline, 'Correct the name, or add the method.'),
      );
    }
    for (const { method } of listeners.filter(({ types }) => types?.length === 0)) {
      const fix = 'Write @EventListener(EventClass), with a class from a file that does not import this one.';
      this.report(
        bean,
        `method ${String(method.name)}()`,
        draftProblem('UNKNOWN_TYPE', 'the class of the event is unknown', fix),
      );
    }
    for (const { method, doubt } of listeners) {
      if (!doubt) continue;
      const headline = `${String(method.name)}() of ${labelOf(bean.entry)} may get events of another type: ${doubt[0]}`;
      this.setup.warnings.add('UNCHECKED_EVENT_TYPE', sourceOf(bean.entry), headline, ...doubt.slice(1));
    }
    return { ...base, injections, dependencies, hooks, listeners: [...base.listeners, ...listeners] };
  }

  private wireMember(bean: PlannedBean, member: InjectedMember): Unplaced {
    const name = String(member.name);
    if (member.isStatic) {
      const fix = 'Make it an instance member: a static one would be shared between contexts.';
      this.report(
        bean,
        `static member ${name}`,
        draftProblem('INVALID_VALUE', 'a static member cannot be injected', fix),
      );
      return assignment(member, name, UNDEFINED);
    }
    if (member.place !== 'method') return this.wireField(bean, member, whereOf(member));
    if (member.hidesParameters)
      this.warnOfHiddenParameters(bean, `${name}() of ${labelOf(bean.entry)}`, '@Autowired([First, Second])');
    const fallbackName = /^set[A-Z]/.test(name) ? name[3]!.toLowerCase() + name.slice(4) : undefined;
    const links = member.points.map((point, index) =>
      this.linkPoint(bean, `parameter ${index + 1} of ${name}()`, point, fallbackName),
    );
    return {
      where: whereOf(member),
      links,
      apply: (target, values) => callMethod(target, member, values),
    };
  }

  private wireField(bean: PlannedBean, member: InjectedMember, where: string): Unplaced {
    const point = member.points[0]!;
    const { key, declared } = point;
    const link = this.linkPoint(bean, where, point, String(member.name).replace(/^#/, ''));
    const isUntypedText = typeof key === 'object' && key?.kind === 'value' && !key.type;
    if (!isUntypedText || Array.isArray(declared) || (typeof declared === 'function' && declared !== Object))
      return assignment(member, where, link);
    // `port = 80` has no emitted type, but its initial value shows one.
    const apply = (target: object, [text]: unknown[]): void => {
      const type = typeOfValue(getMember(target, member));
      setMember(target, member, type ? this.setup.environment.resolveValue(key.text, type) : text);
    };
    return { where, links: [link], apply };
  }

  private warnOfHiddenParameters({ entry }: PlannedBean, method: string, example: string): void {
    this.setup.warnings.add(
      'HIDDEN_PARAMETERS',
      sourceOf(entry),
      `another decorator wraps ${method}, so its parameters cannot be seen, and it gets no arguments`,
      `Put Haricot's decorator below that one, or list the keys, as in ${example}, with [] for none.`,
    );
  }

  private linkArgument(bean: PlannedBean, point: InjectionPoint, index: number): Link {
    const { method, factory } = bean.definition;
    const where = bean.parameterName(index);
    if (point.keyIs === 'unknown' && point.written?.staysUndefined) return UNDEFINED;
    if (point.keyIs !== 'unknown' || point.declared !== NOT_EMITTED)
      return this.linkPoint(bean, where, point);
    return this.linkPoint(bean, where, point, undefined, (key) =>
      factory && !method
        ? `{ inject: [${key}, …] }`
        : `@${method ? 'Bean' : 'Component'}({ inject: [${key}, …] })`,
    );
  }

  /** `keyed` formats the code that would give this kind of injection point an explicit key. */
  private linkPoint(
    bean: PlannedBean,
    where: string,
    point: InjectionPoint,
    fallbackName?: string,
    keyed = autowired,
  ): Link {
    if (point.keyIs !== 'unknown') return this.link(bean, where, point.key, point, fallbackName);
    if (point.hasDefault && point.declared !== undefined) return UNDEFINED;
    const { written } = point;
    this.report(
      bean,
      where,
      written
        ? { ...unknownTypeProblem(written.whyUnknown()), place: written.place() }
        : this.linker.explainer().unknownType(point.declared, point.owner, keyed),
    );
    return broken('an unknown type');
  }

  private link(
    bean: PlannedBean,
    where: string,
    key: RawInjectable,
    point?: InjectionPoint,
    fallbackName?: string,
  ): Link {
    const writtenType = injectedTypeOf(point);
    const report = (problem: ProblemDraft): void =>
      this.report(bean, where, { ...problem, writtenType, place: point?.written?.place() });
    return this.linker.link(key, {
      requester: bean,
      fallbackName,
      declared: point?.declared,
      writtenType,
      report,
    });
  }
}

function unknownTypeProblem([headline = '', ...details]: readonly string[]): ProblemDraft {
  return draftProblem('UNKNOWN_TYPE', headline, ...details);
}

function autowired(key: string): string {
  return `@Autowired(${key})`;
}

function assignment(member: MemberRef, where: string, link: Link): Unplaced {
  // An absent optional bean leaves the field's own default in place.
  if (link.kind === 'constant' && link.value === undefined)
    return { where, links: NOTHING, apply: () => undefined };
  const field = member.access ? undefined : member.name;
  return { where, links: [link], field, apply: (target, [value]) => setMember(target, member, value) };
}

function typeOfValue(initial: unknown): ValueType | undefined {
  if (Array.isArray(initial)) return [typeOfValue(initial[0]) ?? String];
  const types: AbstractClass[] = [Number, Boolean, BigInt as never, Date, URL];
  return types.find((type) => Object(initial) instanceof type) as ValueType | undefined;
}
