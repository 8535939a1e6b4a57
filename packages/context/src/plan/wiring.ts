import { NO_HOOKS, type Hooks } from '../reflection/hooks';
import type { ListenerMethod } from '../reflection/listeners';
import { NOTHING } from '../support/lists';
import type { PlannedBean } from './planned-bean';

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

/** A link whose target is looked up later, through a provider or a lazy proxy. */
export interface Deferred {
  readonly kind: 'provider' | 'lazy';
  readonly target: Link;
}

/** A field, a setter or a method that is filled after construction. */
export interface Injection {
  readonly kind: 'inject';
  readonly where: string;
  readonly links: readonly Link[];
  /** Where the beans of its links begin in {@link Wiring.needs}. */
  readonly firstDependency: number;
  /** Set if it is a plain assignment of its one link. */
  readonly field?: string | symbol;
  readonly apply: (bean: object, values: unknown[]) => unknown;
}

/** A blueprint with every point linked: all that the engine needs to make a bean. */
export interface Wiring {
  /** What `@DependsOn` names, then the factory bean. */
  readonly prerequisites: readonly Link[];
  readonly args: readonly Link[];
  readonly injections: readonly Injection[];
  /** The beans in all of those links, in order, but for deferred ones. */
  readonly dependencies: readonly PlannedBean[];
  /** How many of `needs` come before construction. */
  readonly constructorDependencyCount: number;
  readonly hooks: Hooks;
  readonly listeners: readonly ListenerMethod[];
  /** Of a prototype that can only be made with `args`: the parameter that needs one. */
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

/** The beans that links hold, but for those behind a provider or a proxy. */
export function beansIn(links: readonly Link[]): readonly PlannedBean[] {
  // Most links are beans, and one list then serves as both.
  if (links.every(isBean)) return links;
  return links.flatMap((link) =>
    isBean(link) ? link : link.kind === 'composite' ? beansIn(link.parts) : [],
  );
}

/** The beans that links reach through a provider or a proxy. */
export function deferredBeansIn(links: readonly Link[]): PlannedBean[] {
  return links.flatMap((link) => {
    if (link.kind === 'composite') return deferredBeansIn(link.parts);
    return 'target' in link ? [...deferredBeansIn([link.target]), ...beansIn([link.target])] : [];
  });
}

function isBean(link: Link): link is PlannedBean {
  return link.kind === 'bean';
}
