/** An app and what is done with it, as plain data. Beans refer to each other by their index. */
export interface App {
  beans: BeanSpec[];
  tuner?: Tuner;
  hasPostProcessor: boolean;
  startsAsync: boolean;
  steps: Step[];
}

export interface BeanSpec {
  scope: 'singleton' | 'prototype' | 'request' | 'tenant';
  madeBy: 'constructor' | 'supplier' | 'beanMethod';
  needs: Need[];
  isLazy: boolean;
  isInParent: boolean;
  isOverridden: boolean;
  /** It is declared with another scope, and the tuner sets the real one. */
  isRescoped: boolean;
  /** The post-processor replaces it with a wrapper. */
  isWrapped: boolean;
  /** It has an init hook and a destroy hook. */
  hasHooks: boolean;
  listens: boolean;
  /** Its constructor publishes an event. */
  publishes: boolean;
  waits?: { in: 'factory' | 'init'; turns: number };
  /** `hot` fails once, after so many instances that its look-up may be compiled. */
  fails?: { in: Stage; when: 'first' | 'hot' | 'always' };
}

export type Stage = 'constructor' | 'init' | 'postProcessor';

/** A `subclassField` is on the class of a factory's result, where the plan cannot see it. */
export interface Need {
  target: number;
  by: 'argument' | 'field' | 'subclassField' | 'provider' | 'lazy';
}

/** A factory post-processor. It calls an `earlyProvider` before the final plan, and only keeps a `provider`. */
export interface Tuner {
  needs: { target: number; by: 'argument' | 'provider' | 'earlyProvider' }[];
}

/** Its visitors run at the same time, once in each round. */
export interface Step {
  visitors: Visitor[];
  rounds: number;
  tenant: string;
}

/** Its look-ups run at the same time. A request that is `leftOpen` is for `close()` to end. */
export interface Visitor {
  request: 'none' | 'run' | 'leftOpen';
  lookUps: { target: number; isAsync: boolean }[];
}

/** A look-up is compiled after 32 uses. */
export const HOT_ROUNDS = 36;

export const nameOf = (index: number) => `bean${index}`;

/** Whether the need gives the instance itself, and not a way to look it up later. */
export const isDirect = ({ by }: Need) => by !== 'provider' && by !== 'lazy';

/** The starts, and all that `next` leads to from them. */
export function reach<T>(starts: T[], next: (from: T) => T[]): T[] {
  const found = new Set(starts);
  for (const each of found) for (const other of next(each)) found.add(other);
  return [...found];
}
