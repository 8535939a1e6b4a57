import type { ResourcePatternResolver } from '@haricot/core-io';
import type { Environment } from '@haricot/environment';
import type { AbstractClass, Decorator, InjectionToken } from '@haricot/scan';
import { defineAnnotation } from '@haricot/scan/internal';
import type { Configurable } from './injection';

const places = ['class', 'method'] as const;

/** What a condition may look at. */
export interface ConditionContext {
  /** The settings, with those of every `@PropertySource` that has no condition of its own. */
  readonly environment: Environment;
  /** Finds resources as the context does. */
  readonly resourceLoader: ResourcePatternResolver;
}

/** Decides whether a bean is registered. It may be asked more than once. */
export type Condition = (context: ConditionContext) => boolean;

/** Registers a bean only if one of the expressions holds, such as `'prod & !eu'`. */
export const Profile: Configurable<string[] | [expressions: readonly string[]], readonly string[]> =
  defineAnnotation({
    name: 'Profile',
    places,
    needs: "'prod'",
    parse: (...expressions: string[]) => expressions.flat(),
  });

/** Registers a bean only if every condition holds. */
export const Conditional: Configurable<Condition[], readonly Condition[]> = defineAnnotation({
  name: 'Conditional',
  places,
  needs: '({ environment }) => …',
  takesClass: true,
  parse: (...conditions: Condition[]) => conditions,
});

/** What `@ConditionalOnProperty` asks of its setting. */
export interface PropertyCondition {
  /** The value that it must have, in any letter case; `true` also takes `yes`, `on` and `1`. Default: any but a false one. */
  havingValue?: string | number | boolean;
  /** `true` registers the bean when the setting is absent. */
  matchIfMissing?: boolean;
}

type NamedCondition = PropertyCondition & { name: string };

/** Registers a bean only if a setting is there and not `false`, `no`, `off` or `0`, or has a given value. */
export const ConditionalOnProperty: Configurable<
  [name: string, options?: PropertyCondition] | [options: NamedCondition],
  NamedCondition
> = defineAnnotation({
  name: 'ConditionalOnProperty',
  places,
  needs: "'feature.enabled'",
  parse: (name: string | NamedCondition, options?: PropertyCondition) =>
    typeof name === 'string' ? { ...options, name } : name,
});

/** What `@ConditionalOnMissingBean` looks for. Default: the bean's own type, and all that it `provides`. */
export interface MissingBeanCondition {
  /** A class or token that no other bean may provide. */
  type?: AbstractClass | InjectionToken;
  /** A name that no other bean may have. */
  name?: string;
}

/** Makes a bean a fallback: it is registered only if no other bean matches, wherever that one is declared. */
export const ConditionalOnMissingBean: Decorator &
  Configurable<[options?: MissingBeanCondition], MissingBeanCondition> = defineAnnotation({
  name: 'ConditionalOnMissingBean',
  places,
});
