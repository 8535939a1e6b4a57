import { NO_HOOKS, type Hooks } from '../reflection/hooks';
import type { ListenerMethod } from '../reflection/listeners';
import { NOTHING } from '../support/lists';
import type { PlannedBean } from './planned-bean';

/** A link says what fills an injection point. */
export type Link =
  | PlannedBean
  /** `role` says which part of the context the value was asked for as, if it is one. */
  | { readonly kind: 'constant'; readonly value: unknown; readonly role?: unknown }
  | {
      readonly kind: 'composite';
      readonly parts: readonly Link[];
      readonly assemble: (parts: unknown[]) => unknown;
    }
  | Deferred
  | { readonly kind: 'broken'; readonly key: string };

/** A link whose target is looked up later, through a provider or a lazy proxy. */
export interface Deferred {
  readonly kind: 'provider' | 'lazy';
  readonly target: Link;
  /** The type as it is written, if the point is injected by it. Only messages use it. */
  readonly writtenType?: string | undefined;
}

/** A field, a setter or a method that is filled after construction. */
export interface Injection {
  readonly kind: 'inject';
  readonly where: string;
  readonly links: readonly Link[];
  /** The index in {@link Wiring.dependencies} at which the beans of this injection's links begin. */
  readonly firstDependency: number;
  /** The field's name, which is set only if the injection is a plain assignment of its one link. */
  readonly field?: string | symbol;
  readonly apply: (bean: object, values: unknown[]) => unknown;
}

/** A wiring is a blueprint with every injection point linked. It tells the engine how to create a bean. */
export interface Wiring {
  /** These beans must exist first: those that `@DependsOn` names, then the factory bean. */
  readonly prerequisites: readonly Link[];
  readonly args: readonly Link[];
  readonly injections: readonly Injection[];
  /** The beans in all the links above, in order, except those behind a provider or a lazy proxy. */
  readonly dependencies: readonly PlannedBean[];
  /** The number of leading `dependencies` that must exist before the bean is constructed. */
  readonly constructorDependencyCount: number;
  readonly hooks: Hooks;
  readonly listeners: readonly ListenerMethod[];
  /** If the bean is a prototype that can only be created with `args`, this names a parameter that needs one. */
  readonly lacksArguments: string | undefined;
}

export const NO_WIRING: Wiring = {
  prerequisites: NOTHING,
  args: NOTHING,
  injections: NOTHING,
  dependencies: NOTHING,
  constructorDependencyCount: 0,
  hooks: NO_HOOKS,
  listeners: NOTHING,
  lacksArguments: undefined,
};

/** Returns the beans that links hold, except those behind a provider or a lazy proxy. */
export function beansIn(links: readonly Link[]): readonly PlannedBean[] {
  // Most lists of links hold only beans, and such a list is returned itself to save a copy.
  if (links.every(isBean)) return links;
  return links.flatMap((link) =>
    isBean(link) ? link : link.kind === 'composite' ? beansIn(link.parts) : [],
  );
}

/** Returns the beans that links reach through a provider or a lazy proxy. */
export function deferredBeansIn(links: readonly Link[]): PlannedBean[] {
  return links.flatMap((link) => {
    if (link.kind === 'composite') return deferredBeansIn(link.parts);
    return 'target' in link ? [...deferredBeansIn([link.target]), ...beansIn([link.target])] : [];
  });
}

export function linksOf({ prerequisites, args, injections }: Wiring): Link[] {
  return [...prerequisites, ...args, ...injections.flatMap(({ links }) => links)];
}

function isBean(link: Link): link is PlannedBean {
  return link.kind === 'bean';
}
