import type { AbstractClass, InjectionToken } from '@haricot/scan';
import type { BeanDefinition } from './bean-definition';

export interface Defined {
  readonly definition: BeanDefinition;
}

/** A key that knows by itself which beans answer to it, as a written TypeScript type does. */
export interface Selector extends InjectionToken {
  /** Its name without type arguments. */
  readonly plainName: string;
  /** The class that it stands for, if there is one. */
  readonly runtimeClass: AbstractClass | undefined;
  matches(definition: BeanDefinition): boolean;
  /** Those that match, in any order. It is quick if it gets the same list each time. */
  select<T extends Defined>(beans: readonly T[]): T[];
  /** Those that may or may not match, each with why. With `countsAbsence`, nobody would notice a bean that is lost. */
  doubts<T extends Defined>(beans: readonly T[], countsAbsence: boolean): readonly [T, string][];
  /** How a bean that does not match comes close. */
  nearMiss(definition: BeanDefinition): string | undefined;
}

export function isSelector(key: unknown): key is Selector {
  return typeof key === 'object' && key !== null && 'select' in key;
}
