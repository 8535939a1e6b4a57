import { HaricotError } from '@haricot/core-io';
import { messageOf } from '@haricot/core-io/internal';
import type { Environment } from '@haricot/environment';
import { readBoolean } from '@haricot/environment/internal';
import { isUseOf, type Use } from '@haricot/scan/internal';
import {
  Conditional,
  ConditionalOnProperty,
  type Condition,
  type ConditionContext,
} from '../decorators/conditions';
import { cite, labelOf, type Entry, type WhyLeftOut } from '../definitions/entry';

export function leftOutByProfile(expressions: readonly string[], environment: Environment): WhyLeftOut {
  const wanted = expressions.map((profile) => `"${profile}"`).join(' or ');
  const active = environment.getActiveProfiles().join(', ') || 'default';
  return {
    reason: `its profile ${wanted} is not active`,
    fix: `Activate that profile, or add {} for the profile "${active}".`,
  };
}

export function dependsOnSettings(use: Use): boolean {
  return isUseOf(use, Conditional) || isUseOf(use, ConditionalOnProperty);
}

export function leftOutBySettings(
  entry: Entry,
  uses: readonly Use[],
  context: ConditionContext,
): WhyLeftOut | undefined {
  for (const use of uses) {
    if (isUseOf(use, ConditionalOnProperty)) {
      const { name, havingValue, matchIfMissing = false } = use.options!;
      const actual = context.environment.getProperty(name)?.trim().toLowerCase();
      const wanted = havingValue?.toString().toLowerCase();
      if (actual === undefined ? matchIfMissing : hasValue(actual, wanted)) continue;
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

function hasValue(actual: string, wanted: string | undefined): boolean {
  if (wanted === undefined) return readBoolean(actual) !== false;
  // Whoever asks for 0 or 1 may mean a count or a version, which "on" is not.
  const flag = /^\d$/.test(wanted) ? undefined : readBoolean(wanted);
  return flag === undefined ? actual === wanted : readBoolean(actual) === flag;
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
