import { HaricotError, type ResourcePatternResolver } from '@haricot/core-io';
import { messageOf } from '@haricot/core-io/internal';
import type { AbstractClass, Decorator, InjectionToken } from '@haricot/scan';
import { defineAnnotation, isUseOf, type Use } from '@haricot/scan/internal';
import { cite, labelOf, type Entry } from '../definitions/registry';
import type { Environment } from '../environment/environment';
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
  /** The value that it must have, in any letter case. Default: any but `false`. */
  havingValue?: string | number | boolean;
  /** `true` registers the bean when the setting is absent. */
  matchIfMissing?: boolean;
}

type NamedCondition = PropertyCondition & { name: string };

/** Registers a bean only if a setting is there and not `false`, or has a given value. */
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

/** Why a condition removes a bean. `reason` completes "X would match, but …". */
export interface Refusal {
  readonly reason: string;
  readonly fix: string;
}

export function refusalByProfile(uses: readonly Use[], environment: Environment): Refusal | undefined {
  for (const use of uses) {
    if (!isUseOf(use, Profile) || environment.matchesProfiles(...use.options!)) continue;
    const wanted = use.options!.map((profile) => `"${profile}"`).join(' or ');
    const active = environment.getActiveProfiles().join(', ') || 'default';
    return {
      reason: `its profile ${wanted} is not active`,
      fix: `Activate that profile, or add {} for the profile "${active}".`,
    };
  }
  return undefined;
}

export function dependsOnSettings(use: Use): boolean {
  return isUseOf(use, Conditional) || isUseOf(use, ConditionalOnProperty);
}

export function refusalBySettings(
  entry: Entry,
  uses: readonly Use[],
  context: ConditionContext,
): Refusal | undefined {
  for (const use of uses) {
    if (isUseOf(use, ConditionalOnProperty)) {
      const { name, havingValue, matchIfMissing = false } = use.options!;
      const actual = context.environment.getProperty(name)?.trim().toLowerCase();
      const wanted = havingValue?.toString().toLowerCase();
      if (
        actual === undefined ? matchIfMissing : wanted === undefined ? actual !== 'false' : actual === wanted
      )
        continue;
      const state =
        actual === undefined ? 'not set' : wanted === undefined ? 'false' : `not "${havingValue}"`;
      return {
        reason: `the setting "${name}" is ${state}`,
        fix: `Set "${name}" to ${havingValue ?? true}, or add {}.`,
      };
    }
    const failed =
      isUseOf(use, Conditional) && use.options!.find((condition) => !holds(condition, entry, context));
    if (failed) {
      return {
        reason: `its condition ${failed.name || '@Conditional'} is false`,
        fix: 'Make it hold, or add {}.',
      };
    }
  }
  return undefined;
}

function holds(condition: Condition, entry: Entry, context: ConditionContext): boolean {
  let result: unknown;
  try {
    result = condition(context);
  } catch (cause) {
    const message = cite(entry, `The condition of ${labelOf(entry)} threw: ${messageOf(cause)}`);
    throw new HaricotError('BEAN_CREATION', message, { cause });
  }
  if (!(result instanceof Promise)) return Boolean(result);
  throw new HaricotError(
    'INVALID_VALUE',
    cite(entry, `The condition of ${labelOf(entry)} must not be async.`),
  );
}
