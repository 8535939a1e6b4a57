import type { AbstractClass, Key } from '@haricot/scan';
import type { Member } from '@haricot/scan/internal';
import type { BeanDefinition } from '../definitions/bean-definition';
import { Ordered } from '../definitions/callbacks';
import type { Entry } from '../definitions/registry';

/** An injection point, tied to what fills it. */
export type Link =
  | PlannedBean
  | { readonly kind: 'constant'; readonly value: unknown }
  | {
      readonly kind: 'composite';
      readonly parts: readonly Link[];
      readonly assemble: (parts: unknown[]) => unknown;
    }
  | Deferred
  | { readonly kind: 'broken'; readonly key: string };

export interface Deferred {
  readonly kind: 'provider' | 'lazy';
  readonly target: Link;
}

/** A field, a setter or a method that is filled after construction. */
export interface Injection {
  readonly where: string;
  readonly links: readonly Link[];
  /** Set if it is a plain assignment of its one link. */
  readonly field?: string | symbol;
  readonly apply: (bean: object, values: unknown[]) => unknown;
}

export type Hook = Pick<Member, 'name' | 'access'>;

export interface Callbacks {
  readonly aware: readonly string[];
  readonly init: readonly Hook[];
  readonly destroy: readonly Hook[];
}

export const NOTHING: readonly never[] = Object.freeze([]);
export const NO_CALLBACKS: Callbacks = { aware: NOTHING, init: NOTHING, destroy: NOTHING };

/** All that creating, destroying and drawing one bean needs. Nothing changes it once the plan is made. */
export class PlannedBean {
  isLinked = false;
  /** What `@DependsOn` names, then the factory bean. */
  prerequisites: readonly Link[] = NOTHING;
  args: readonly Link[] = NOTHING;
  injections: readonly Injection[] = NOTHING;
  /** The beans in all of those links, in order, but for deferred ones. */
  needs: readonly PlannedBean[] = NOTHING;
  /** How many of `needs` come before construction. */
  earlyNeeds = 0;
  callbacks = NO_CALLBACKS;
  /** The beans that need each other with it, in an order in which they can be constructed. */
  cycle: readonly PlannedBean[] | undefined = undefined;
  /** Of a prototype: the need through which it holds a scoped bean. */
  scopedNeed: PlannedBean | undefined = undefined;
  /** Of a prototype: why it can only be made with `args`. */
  lacksArguments: string | undefined = undefined;
  hasNamesake = false;
  /** Its place in its scope's store. */
  slot: number;
  /** What `overrides` put in its place. */
  override: { readonly instance: unknown } | undefined = undefined;
  /** Of a FactoryBean's product: the factory. */
  factory: PlannedBean | undefined = undefined;

  constructor(
    /** Its place in its plan. */
    readonly index: number,
    /** How many parents its context has. */
    readonly level: number,
    readonly entry: Entry,
    readonly name: string,
    readonly definition: BeanDefinition,
    public scope: string,
  ) {
    this.slot = entry.id;
  }

  get kind(): 'bean' {
    return 'bean';
  }

  get type(): AbstractClass | undefined {
    return this.definition.type;
  }

  get isScoped(): boolean {
    return this.scope !== 'singleton' && this.scope !== 'prototype';
  }

  get computesOrder(): boolean {
    return this.provides(Ordered) && !this.override;
  }

  /** A custom scope keeps beans by name, and a default name may repeat. */
  get nameInScope(): string {
    return this.hasNamesake ? `${this.name}#${this.entry.id}` : this.name;
  }

  provides(key: Key): boolean {
    return this.definition.provides?.includes(key as AbstractClass) ?? false;
  }
}

/** Adds the beans that a link holds. With `deferred`, only those behind a provider or a proxy. */
export function collectBeans(link: Link, into: PlannedBean[], deferred = false): PlannedBean[] {
  if (link.kind === 'bean') {
    if (!deferred) into.push(link);
  } else if (link.kind === 'composite') for (const part of link.parts) collectBeans(part, into, deferred);
  else if (deferred && 'target' in link) collectBeans(link.target, collectBeans(link.target, into, true));
  return into;
}

export const ITS_FACTORY = 'its factory';

/** Each link of a bean, with the words for where it goes. */
export function linksOf({ prerequisites, args, injections, definition }: PlannedBean): [string, Link][] {
  const factoryAt = definition.factoryBean ? prerequisites.length - 1 : -1;
  return [
    ...prerequisites.map((link, index): [string, Link] => [
      index === factoryAt ? ITS_FACTORY : '@DependsOn',
      link,
    ]),
    ...args.map((link, index): [string, Link] => [parameterName(definition, index), link]),
    ...injections.flatMap(({ where, links }) => links.map((link): [string, Link] => [where, link])),
  ];
}

export function parameterName(definition: BeanDefinition, index: number): string {
  return `${definition.factory ? '' : 'constructor '}parameter ${index + 1}`;
}

export function deferredNeedsOf(bean: PlannedBean): PlannedBean[] {
  const found: PlannedBean[] = [];
  for (const link of bean.args) collectBeans(link, found, true);
  for (const { links } of bean.injections) for (const link of links) collectBeans(link, found, true);
  return found;
}

export function isOrdered(bean: PlannedBean): boolean {
  return bean.definition.order !== undefined || bean.computesOrder;
}

export interface Rank {
  readonly order?: number;
  readonly priority?: boolean;
}

export function rankOf(bean: PlannedBean, instance: unknown): Rank {
  return bean.computesOrder
    ? { ...bean.definition, order: (instance as Ordered).getOrder() }
    : bean.definition;
}

/** Those with priority first, then by order, then as they come. */
export function sortByRank<T>(items: readonly T[], rank: (item: T) => Rank): T[] {
  return items
    .map((item) => ({ item, rank: rank(item) }))
    .sort(
      ({ rank: a }, { rank: b }) =>
        Number(!a.priority) - Number(!b.priority) || (a.order ?? Infinity) - (b.order ?? Infinity) || 0,
    )
    .map(({ item }) => item);
}

/** Pairs beans with their instances, sorted. As in Spring, a `null` bean is left out. */
export function inOrder(
  beans: readonly PlannedBean[],
  instances: readonly unknown[],
): [PlannedBean, unknown][] {
  const pairs = beans
    .map((bean, index): [PlannedBean, unknown] => [bean, instances[index]])
    .filter(([, instance]) => instance !== null);
  return beans.some(isOrdered) ? sortByRank(pairs, (pair) => rankOf(...pair)) : pairs;
}
