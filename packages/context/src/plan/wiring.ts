import type { AbstractClass } from '@haricot/scan';
import { lineageOf, type Member } from '@haricot/scan/internal';
import { hasMethod } from '../definitions/callbacks';
import type { Want } from '../definitions/dependencies';
import { constructedClassOf } from '../definitions/registry';
import type { ValueType } from '../environment/conversion';
import type { LayeredEnvironment } from '../environment/layered-environment';
import { unknownType } from './unknown-types';
import { callbacksOf } from '../reflection/hooks';
import { broken, type Linker } from './linker';
import {
  collectBeans,
  NO_CALLBACKS,
  NOTHING,
  parameterName,
  type Injection,
  type Link,
  type PlannedBean,
} from './planned-bean';
import {
  argumentPoints,
  isSpecificClass,
  memberPoints,
  NOT_EMITTED,
  wantOf,
  type MemberPoints,
  type Point,
} from '../reflection/points';
import { fault, type Fault } from './problems';
import { mentions } from '../reflection/source-text';

export type Report = (bean: PlannedBean, where: string | undefined, fault: Fault) => void;

type Fields = Record<string | symbol, unknown>;

/** Types that only a caller's `args` could mean. */
const DATA_TYPES = new Set<unknown>([String, Number, Boolean, BigInt, Symbol]);

/** BeanDefinition → PlannedBean: links every injection point of one bean. */
export class Wiring {
  constructor(
    private readonly linker: Linker,
    private readonly environment: LayeredEnvironment,
    private readonly report: Report,
  ) {}

  /** `settings` are the values that `@ConfigurationProperties` bound. */
  wire(bean: PlannedBean, settings?: Fields): void {
    const { dependsOn, factoryBean } = bean.definition;
    if (dependsOn ?? factoryBean) {
      bean.prerequisites = [
        ...(dependsOn ?? []).map((key) => this.link(bean, '@DependsOn', key as Want)),
        ...(factoryBean ? [this.link(bean, 'its factory', factoryBean as Want)] : []),
      ];
    }
    const points = argumentPoints(bean.definition);
    if (points.length > 0) bean.args = points.map((point, index) => this.linkArgument(bean, point, index));
    // A product is its factory's business: it is neither injected nor initialised.
    if (!bean.factory) {
      this.wireMembers(bean, bean.type ? memberPoints(bean.type) : NOTHING, settings);
      bean.callbacks = callbacksOf(bean);
      if (bean.callbacks !== NO_CALLBACKS) this.checkCallbacks(bean);
    }
    collectNeeds(bean);
  }

  wireMembers(bean: PlannedBean, members: readonly MemberPoints[], settings?: Fields): void {
    const { prepare, properties, type } = bean.definition;
    if (members.length === 0 && !prepare && !properties && !settings) return;
    const injections: Injection[] = [];
    if (prepare) injections.push({ where: 'its preparation', links: NOTHING, apply: prepare });
    for (const [name, value] of Object.entries(settings ?? {})) {
      injections.push(assignment({ name }, `field ${name}`, { kind: 'constant', value }));
    }
    for (const { member, points } of members) {
      if (!properties || !Object.hasOwn(properties, member.name!))
        injections.push(this.wireMember(bean, member, points));
    }
    for (const [name, key] of Object.entries(properties ?? {})) {
      const declared: unknown = type && Reflect.getMetadata('design:type', type.prototype as object, name);
      const point = { given: [key as Want] as const, declared, uses: NOTHING };
      injections.push(
        this.wireField(bean, { name, access: setterOf(type, name) }, `property ${name}`, point),
      );
    }
    bean.injections = injections;
  }

  private wireMember(bean: PlannedBean, member: Member, points: readonly Point[]): Injection {
    const name = String(member.name);
    if (member.isStatic) {
      const fix = 'Make it an instance member: a static one would be shared between contexts.';
      this.report(
        bean,
        `static member ${name}`,
        fault('INVALID_VALUE', 'a static member cannot be injected', fix),
      );
      return { where: name, links: NOTHING, apply: () => undefined };
    }
    if (member.place !== 'method') return this.wireField(bean, member, `${member.place} ${name}`, points[0]!);
    const fallbackName = /^set[A-Z]/.test(name) ? name[3]!.toLowerCase() + name.slice(4) : undefined;
    const links = points.map((point, index) =>
      this.linkPoint(bean, `parameter ${index + 1} of ${name}()`, point, fallbackName),
    );
    return {
      where: `method ${name}()`,
      links,
      apply: (target, values) => callMethod(target, member, values),
    };
  }

  private wireField(
    bean: PlannedBean,
    member: Pick<Member, 'name' | 'access'>,
    where: string,
    point: Point,
  ): Injection {
    const link = this.linkPoint(bean, where, point, String(member.name).replace(/^#/, ''));
    const want = point.given?.[0];
    const isUntypedText = typeof want === 'object' && want.kind === 'value' && !want.type;
    if (!isUntypedText || (typeof point.declared === 'function' && point.declared !== Object)) {
      return assignment(member, where, link);
    }
    // `port = 80` has no emitted type, but its initial value shows one.
    const apply = (target: object, [text]: unknown[]): void => {
      const initial = member.access?.get ? member.access.get(target) : (target as Fields)[member.name!];
      const type = typeOfValue(initial);
      assign(target, member, type ? this.environment.resolveValue(want.text, type) : text);
    };
    return { where, links: [link], apply };
  }

  private linkArgument(bean: PlannedBean, point: Point, index: number): Link {
    const where = parameterName(bean.definition, index);
    if (bean.scope !== 'prototype' || point.given || point.hasDefault || !DATA_TYPES.has(point.declared)) {
      return this.linkPoint(bean, where, point);
    }
    bean.lacksArguments = where;
    return { kind: 'constant', value: undefined };
  }

  private linkPoint(bean: PlannedBean, where: string, point: Point, fallbackName?: string): Link {
    if (point.given ?? isSpecificClass(point.declared))
      return this.link(bean, where, wantOf(point), point, fallbackName);
    if (point.hasDefault && point.declared !== undefined) return { kind: 'constant', value: undefined };
    const { method, factory } = bean.definition;
    const isArgument = /^(constructor )?parameter \d+$/.test(where);
    const keyed = (key: string): string => {
      if (!isArgument || point.declared !== NOT_EMITTED) return `@Autowired(${key})`;
      return factory && !method
        ? `{ inject: [${key}, …] }`
        : `@${method ? 'Bean' : 'Component'}({ inject: [${key}, …] })`;
    };
    this.report(bean, where, unknownType(point.declared, point.owner, keyed));
    return broken('an unknown type');
  }

  private link(bean: PlannedBean, where: string, want: Want, point?: Point, fallbackName?: string): Link {
    const report = (fault: Fault): void => this.report(bean, where, fault);
    return this.linker.link(want, { requester: bean, fallbackName, declared: point?.declared, report });
  }

  /** Only of a constructed class: a factory may return a subclass. A field may hold the method. */
  private checkCallbacks(bean: PlannedBean): void {
    const type = constructedClassOf(bean.definition);
    for (const { name, access } of type ? [...bean.callbacks.init, ...bean.callbacks.destroy] : NOTHING) {
      if (access || typeof name !== 'string' || hasMethod(type, name)) continue;
      if (lineageOf(type!).some((each) => mentions(each, `${name} =`) || mentions(each, `${name}=`)))
        continue;
      const headline = `the class ${type!.name} has no instance method ${name}()`;
      this.report(
        bean,
        'its callbacks',
        fault('INVALID_VALUE', headline, 'Correct the name, or add the method.'),
      );
    }
  }
}

export function collectNeeds(bean: PlannedBean): void {
  const { prerequisites, args, injections } = bean;
  // Most beans need just their arguments, and one list then serves as both.
  if (prerequisites.length + injections.length === 0 && args.every(isBean)) {
    bean.needs = args;
    bean.earlyNeeds = args.length;
    return;
  }
  const needs: PlannedBean[] = [];
  for (const link of [...prerequisites, ...args]) collectBeans(link, needs);
  bean.earlyNeeds = needs.length;
  for (const { links } of injections) for (const link of links) collectBeans(link, needs);
  bean.needs = needs;
}

function isBean(link: Link): link is PlannedBean {
  return link.kind === 'bean';
}

export function callMethod(
  target: unknown,
  { name, access }: Pick<Member, 'name' | 'access'>,
  args: unknown[],
): unknown {
  const method = access?.get ? access.get(target) : (target as Fields | null)?.[name!];
  if (typeof method !== 'function') throw new TypeError(`the bean has no method ${String(name)}()`);
  return method.apply(target, args);
}

/** A class from Java may have `setName(…)` where one from JavaScript has `name`. */
function setterOf(type: AbstractClass | undefined, property: string): Member['access'] {
  const name = `set${property.charAt(0).toUpperCase()}${property.slice(1)}`;
  if (!hasMethod(type, name) || property in (type!.prototype as object)) return undefined;
  return { set: (target, value) => void callMethod(target, { name }, [value]) };
}

function assignment(member: Pick<Member, 'name' | 'access'>, where: string, link: Link): Injection {
  // An absent optional bean leaves the field's own default in place.
  if (link.kind === 'constant' && link.value === undefined)
    return { where, links: NOTHING, apply: () => undefined };
  const field = member.access ? undefined : member.name;
  return { where, links: [link], field, apply: (target, [value]) => assign(target, member, value) };
}

function assign(target: object, { name, access }: Pick<Member, 'name' | 'access'>, value: unknown): void {
  if (access?.set) access.set(target, value);
  else (target as Fields)[name!] = value;
}

function typeOfValue(initial: unknown): ValueType | undefined {
  if (Array.isArray(initial)) return [typeOfValue(initial[0]) ?? String];
  const types: AbstractClass[] = [Number, Boolean, BigInt as never, Date, URL];
  return types.find((type) => Object(initial) instanceof type) as ValueType | undefined;
}
