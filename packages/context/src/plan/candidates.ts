import { findAnnotation, type AbstractClass, type AnnotationType, type Key } from '@haricot/scan';
import { isAnnotation, isClassLike, isSubclass, lineageOf } from '@haricot/scan/internal';
import type { BeanDefinition } from '../definitions/bean-definition';
import { FactoryBean, hasMethod } from '../definitions/callbacks';
import { reference } from '../definitions/dependencies';
import type { Entry, Registry } from '../definitions/registry';
import { roleOf } from '../support/other-copies';
import { NOTHING, PlannedBean } from './planned-bean';

/** A key, and who asks for it. */
export interface Request {
  readonly key: Key;
  readonly qualifier?: string;
  readonly requester?: PlannedBean;
  /** The field's name, which decides where nothing else does. */
  readonly fallbackName?: string;
}

/** A context's beans by type and by name, and Spring's rules for choosing among them. */
export class Candidates {
  readonly beans: PlannedBean[] = [];
  readonly level: number;
  /** By entry id: what the entry's name stands for, which for a FactoryBean is the product. */
  private readonly byEntry: PlannedBean[] = [];
  private readonly byType = new Map<Key, PlannedBean[]>();
  private readonly byQualifier = new Map<string, PlannedBean[]>();
  private readonly shortlists = new Map<Key, { eligible: PlannedBean[]; primaries: PlannedBean[] }>();

  constructor(
    readonly registry: Registry,
    readonly parent: Candidates | undefined,
  ) {
    this.level = parent ? parent.level + 1 : 0;
    for (const entry of registry.entries.values()) {
      const { name, definition } = entry;
      const scope = definition.scope ?? 'singleton';
      if (!isFactoryBean(definition.type)) {
        this.add(entry, name, definition, scope);
        continue;
      }
      const factory = this.add(entry, `&${name}`, definition, scope);
      // The engine keeps a product for its factory, which alone can say whether to.
      this.add(entry, name, productOf(definition), 'prototype').factory = factory;
    }
  }

  of(entry: Entry): PlannedBean | undefined {
    return this.byEntry[entry.id];
  }

  /** This context's beans of a name. With `&`, the factories among them. */
  named(name: string): readonly PlannedBean[] {
    const beans = this.registry.named(name.replace(/^&/, '')).flatMap((entry) => this.of(entry) ?? []);
    return name.startsWith('&') ? beans.flatMap((bean) => bean.factory ?? []) : beans;
  }

  /** This context's beans that answer to a key. */
  matching(key: Key): readonly PlannedBean[] {
    if (typeof key === 'string') return this.named(key);
    const known = this.byType.get(key);
    if (known || !isAnnotation(key)) return known ?? NOTHING;
    const annotated = this.beans.filter((bean) => !bean.entry.definition.isInner && isOfType(bean, key));
    this.byType.set(key, annotated);
    return annotated;
  }

  /** The one bean for a request, or its equal rivals, or none. The nearest context wins. */
  choose(request: Request): readonly PlannedBean[] {
    const { key, requester, fallbackName } = request;
    if (typeof key === 'string' && request.qualifier === undefined) {
      const named = this.named(key);
      return named.length > 0 || !this.parent ? named : this.parent.choose(request);
    }
    const matching = this.matching(key);
    if (
      matching.length === 1 &&
      request.qualifier === undefined &&
      matching[0] !== requester &&
      isCandidate(matching[0]!)
    )
      return matching;
    const { eligible, primaries } = this.shortlist(request);
    // A bean gets itself only as the last resort.
    if (eligible.every((bean) => bean === requester)) {
      const inherited = this.parent?.choose(request).filter((bean) => !this.hides(bean, request)) ?? NOTHING;
      return inherited.length > 0 ? inherited : eligible;
    }
    if (eligible.length === 1) return eligible;
    const best = primaries.some((bean) => bean !== requester) ? primaries : eligible;
    const others = best.length > 2 ? best : best.filter((bean) => bean !== requester);
    if (best === primaries || others.length === 1 || fallbackName === undefined) return others;
    const named = this.named(fallbackName).filter((bean) => bean !== requester && isEligible(bean, request));
    return named.length === 1 ? named : others;
  }

  /** Every bean for a collection: this context's, then those of its parents that it does not hide. */
  chooseAll(request: Request): PlannedBean[] {
    const own = this.shortlist(request).eligible.filter((bean) => bean !== request.requester);
    return own.concat(this.parent?.chooseAll(request).filter((bean) => !this.hides(bean, request)) ?? []);
  }

  private hides(inherited: PlannedBean, { key }: Request): boolean {
    return this.named(inherited.name).some((own) => typeof key === 'string' || isOfType(own, key));
  }

  private shortlist(request: Request): {
    eligible: readonly PlannedBean[];
    primaries: readonly PlannedBean[];
  } {
    const { key, qualifier } = request;
    const known = qualifier === undefined ? this.shortlists.get(key) : undefined;
    if (known) return known;
    const pool =
      qualifier === undefined
        ? this.matching(key)
        : [...new Set([...this.named(qualifier), ...(this.byQualifier.get(qualifier) ?? [])])].sort(
            (a, b) => a.index - b.index,
          );
    const eligible = pool.filter((bean) => isEligible(bean, request));
    const shortlist = { eligible, primaries: eligible.filter((bean) => bean.definition.primary) };
    // Kept so that many requests for a common base class cost one pass over its beans.
    if (qualifier === undefined && pool.length > 1) this.shortlists.set(key, shortlist);
    return shortlist;
  }

  private add(entry: Entry, name: string, definition: BeanDefinition, scope: string): PlannedBean {
    const bean = new PlannedBean(this.beans.length, this.level, entry, name, definition, scope);
    this.beans.push(bean);
    this.byEntry[entry.id] = bean;
    if (entry.definition.isInner) return bean;
    for (const key of definition.type ? lineageOf(definition.type) : NOTHING) file(this.byType, key, bean);
    for (const provided of definition.provides ?? NOTHING) {
      for (const key of isClassLike(provided) ? lineageOf(provided) : [provided])
        file(this.byType, key, bean);
    }
    for (const qualifier of definition.qualifiers ?? NOTHING) file(this.byQualifier, qualifier, bean);
    return bean;
  }
}

/** The options of an annotation on a bean's `@Bean` method, class or base class. */
export function annotationOn<Options>(
  { definition, type }: PlannedBean,
  annotation: AnnotationType<Options>,
): Options | undefined {
  const { method } = definition;
  const found = [
    method && findAnnotation(method.declaringClass, annotation, method.name),
    ...(type ? lineageOf(type) : []).map((each) => findAnnotation(each, annotation)),
  ];
  return found.find((options) => options !== undefined);
}

export function isOfType(bean: PlannedBean, key: Exclude<Key, string>): boolean {
  if (isAnnotation(key)) return annotationOn(bean, key) !== undefined;
  const { definition } = bean;
  const fits = (own: unknown): boolean =>
    own === key || (isClassLike(own) && isClassLike(key) && isSubclass(own, key));
  return fits(definition.type) || (definition.provides?.some(fits) ?? false);
}

function isEligible(bean: PlannedBean, { key }: Request): boolean {
  if (typeof key === 'string') return bean.name === key;
  return isCandidate(bean) && isOfType(bean, key);
}

function isCandidate({ definition }: PlannedBean): boolean {
  return definition.autowireCandidate !== false;
}

function file<K>(index: Map<K, PlannedBean[]>, key: K, bean: PlannedBean): void {
  const beans = index.get(key);
  if (!beans) index.set(key, [bean]);
  else if (beans.at(-1) !== bean) beans.push(bean);
}

function isFactoryBean(type: AbstractClass | undefined): boolean {
  return (
    hasMethod(type, 'getObject') && lineageOf(type!).some((each) => roleOf(each) === roleOf(FactoryBean))
  );
}

function productOf(factory: BeanDefinition): BeanDefinition {
  const { objectType } = factory.type as typeof FactoryBean;
  const { primary, qualifiers, autowireCandidate, order, priority, source } = factory;
  return {
    type: isClassLike(objectType) ? objectType : undefined,
    provides: objectType && !isClassLike(objectType) ? [objectType] : undefined,
    factory(this: FactoryBean): unknown {
      return this.getObject();
    },
    factoryBean: reference(factory),
    ...{ primary, qualifiers, autowireCandidate, order, priority, source },
  };
}
