import type { AbstractClass, Injectable } from '@haricot/scan';

/** A `<constructor-arg>`. Its parameter may depend on the class of a bean, which only the plan knows. */
export interface GivenArgument {
  readonly key: Injectable;
  /** `data` is a plain object, which may stand in for any class. A collection is told by its class. */
  readonly holds: 'bean' | 'text' | 'null' | 'data' | AbstractClass;
  /** Whether its `index` or `type` has chosen its parameter. */
  readonly isPlaced: boolean;
  readonly source: string;
  /** Returns the argument's key for a given parameter, since text converts to that parameter's type. */
  keyFor(parameterType: unknown): Injectable;
}

export interface DeclaredParameter {
  /** The parameter's type, as the compiler emitted it. */
  readonly type: unknown;
  /** Whether `@Qualifier` or `@Lazy` wraps the key that it is given. */
  readonly wrapsKey: boolean;
}
