/** An app and what is done with it, as plain data. Beans refer to each other by their index. */
export interface App {
  beans: BeanSpec[];
  tuner?: Tuner;
  hasPostProcessor: boolean;
  startsAsync: boolean;
  steps: Step[];
  /** `close()` is called so many turns into the last round, and not after it. */
  closesAfter?: number;
}

export interface BeanSpec {
  scope: 'singleton' | 'prototype' | 'request' | 'tenant';
  madeBy: 'constructor' | 'supplier' | 'beanMethod' | 'factoryBean';
  needs: Need[];
  isLazy: boolean;
  isInParent: boolean;
  isOverridden: boolean;
  /** It is declared with another scope, and the tuner sets the real one. */
  isRescoped: boolean;
  /** The post-processor replaces it with a wrapper. */
  wrapped?: 'beforeInit' | 'afterInit';
  isAware: boolean;
  /** The beans that its init hook looks up depend on it. */
  isTakenEarly: boolean;
  /** Once it is hot, its factory sometimes returns another class, with one more init hook. */
  variesClass: boolean;
  hasFailingDestroyHook: boolean;
  /** It has an init hook and a destroy hook. */
  hasHooks: boolean;
  listens: boolean;
  /** Its constructor publishes an event. */
  publishes: boolean;
  waits?: { in: 'factory' | 'init' | 'postProcessor'; turns: number; when: When };
  fails?: { in: Stage; when: When };
}

/** `hot` is every third time, after so many that its look-up may be compiled. */
export type When = 'first' | 'hot' | 'always';

export const isDue = (when: When, count: number) =>
  ({ first: count === 1, hot: count > 33 && count % 3 === 2, always: true })[when];

export type Stage = 'constructor' | 'aware' | 'init' | 'postProcessor';

/**
 * The plan cannot see a `subclassField`, which is on the class of a factory's result, nor a look-up in the bean's own
 * code. An `unawaitedLookUp` is a `getBeanAsync` that the init hook only starts.
 */
export interface Need {
  target: number;
  by:
    | 'argument'
    | 'field'
    | 'subclassField'
    | 'provider'
    | 'lazy'
    | 'constructorLookUp'
    | 'initLookUp'
    | 'unawaitedLookUp';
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
export const HOT_ROUNDS = 39;

export const nameOf = (index: number) => `bean${index}`;

/** Whether the container injects the instance itself. */
export const isDirect = ({ by }: Need) => by === 'argument' || by === 'field' || by === 'subclassField';
/** Whether it injects a way to look the bean up later. */
export const isDeferred = ({ by }: Need) => by === 'provider' || by === 'lazy';
export const isLookUp = (need: Need) => !isDirect(need) && !isDeferred(need);
/** Whether the holder has the instance by the time that it is ready. */
export const isHeld = (need: Need) => !isDeferred(need) && need.by !== 'unawaitedLookUp';
export const isParameter = ({ by }: Need) => by === 'argument' || by === 'provider';

/** The starts, and all that `next` leads to from them. */
export function reach<T>(starts: T[], next: (from: T) => T[]): T[] {
  const found = new Set(starts);
  for (const each of found) for (const other of next(each)) found.add(other);
  return [...found];
}
