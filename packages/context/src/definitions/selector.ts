import type { AbstractClass, InjectionToken } from '@haricot/scan';
import type { BeanDefinition } from './bean-definition';

export interface Defined {
  readonly definition: BeanDefinition;
}

/** A selector is a key that decides for itself which beans match it. A written TypeScript type is one. */
export interface Selector extends InjectionToken {
  /** The type's name without type arguments. */
  readonly plainName: string;
  /** The class that the selector stands for, if there is one. */
  readonly runtimeClass: AbstractClass | undefined;
  /** If the type's name is not known at all, these are the known names that come close. */
  readonly nearNames?: readonly string[] | undefined;
  matches(definition: BeanDefinition): boolean;
  /** Returns the beans that match, in any order. It is fastest when it gets the same list each time. */
  select<T extends Defined>(beans: readonly T[]): T[];
  /**
   * Returns the beans that may or may not match, each with the reason. `missWouldBeSilent` makes the search stricter,
   * for injection points where a missed bean would go unnoticed, such as a list or an optional one.
   */
  doubts<T extends Defined>(beans: readonly T[], missWouldBeSilent: boolean): readonly [T, string][];
  /** Describes how a bean that does not match comes close, for use in a hint. */
  nearMiss(definition: BeanDefinition): string | undefined;
  /** Whether a bean's class has the type's methods, and would match if it said `implements`. */
  onlyLacksImplements?(definition: BeanDefinition): boolean;
  /** Returns the beans that do not match and may have been meant to, each with how it comes close and the fix. */
  overlooked?<T extends Defined>(
    beans: readonly T[],
    injected: ReadonlySet<T>,
  ): [bean: T, how: string, fix: string][];
}

export function isSelector(key: unknown): key is Selector {
  return typeof key === 'object' && key !== null && 'select' in key;
}
