/** An app and what is done with it, as plain data. Beans refer to each other by their index. */
export interface App {
  beans: BeanSpec[];
  factoryProcessor?: FactoryProcessorSpec;
  hasPostProcessor: boolean;
  /** A singleton that has the context, and whose destroy hook lets the requests that are `leftOpen` finish. */
  hasServer: boolean;
  startsAsync: boolean;
  steps: Step[];
  /** `close()` is called so many turns into the last round, and not after it. */
  closesAfter?: number;
}

/** A bean that is made by a `definition` has no decorators: its fields, hooks and needs are given by name. */
export interface BeanSpec {
  scope: 'singleton' | 'prototype' | 'request' | 'tenant';
  madeBy: 'constructor' | 'supplier' | 'beanMethod' | 'factoryBean' | 'definition';
  needs: Need[];
  isLazy: boolean;
  isInParent: boolean;
  isOverridden: boolean;
  /** It is declared with another scope, and the factory post-processor sets the real one. */
  isRescoped: boolean;
  /** The post-processor replaces it with a wrapper. */
  wrapped?: 'beforeInit' | 'afterInit';
  isAware: boolean;
  /** The beans that its init hook looks up depend on it. */
  isTakenEarly: boolean;
  /** Once it is hot, its factory sometimes returns another class, with one more init hook. */
  variesClass: boolean;
  hasFailingDestroyHook: boolean;
  /** Its destroy hook waits so many turns. */
  destroyTurns?: number;
  /** It has an init hook and a destroy hook. */
  hasHooks: boolean;
  listens: boolean;
  /** Its constructor publishes an event. */
  publishes: boolean;
  /** A request bean's destroy hook publishes an event for the other request beans. */
  publishesOnDestroy: boolean;
  waits?: { in: 'factory' | 'init' | 'postProcessor' | 'everyStep'; turns: number; when: When };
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
    | 'dependsOn'
    | 'subclassField'
    | 'provider'
    | 'lazy'
    | 'constructorLookUp'
    | 'initLookUp'
    | 'unawaitedLookUp';
}

/** A factory post-processor. It calls an `earlyProvider` before the final plan, and only keeps a `provider`. */
export interface FactoryProcessorSpec {
  needs: { target: number; by: 'argument' | 'provider' | 'earlyProvider' }[];
}

/** Its clients run at the same time, once in each round. */
export interface Step {
  clients: Client[];
  rounds: number;
  tenant: string;
}

/** Its look-ups run at the same time. A request that is `leftOpen` is for `close()` to end. */
export interface Client {
  request: 'none' | 'run' | 'leftOpen';
  lookUps: { target: number; isAsync: boolean }[];
}

/** A look-up is compiled after 32 uses. */
export const HOT_ROUNDS = 39;

export const nameOf = (index: number) => `bean${index}`;

/** Whether the container makes the instance for its holder, and not a way to look it up. */
export const isDirect = ({ by }: Need) => ['argument', 'field', 'subclassField', 'dependsOn'].includes(by);
/** Whether it injects a way to look the bean up later. */
export const isDeferred = ({ by }: Need) => by === 'provider' || by === 'lazy';
export const isLookUp = (need: Need) => !isDirect(need) && !isDeferred(need);
/** Whether the holder has the instance by the time that it is ready. */
export const isHeld = (need: Need) => !isDeferred(need) && need.by !== 'unawaitedLookUp';
export const isField = ({ by }: Need) => by === 'field' || by === 'subclassField';
export const isParameter = ({ by }: Need) => by === 'argument' || by === 'provider';

export const takesPublisher = (spec: BeanSpec) => spec.publishes || spec.publishesOnDestroy;

export const dependsOnOf = ({ needs }: BeanSpec) =>
  needs.filter(({ by }) => by === 'dependsOn').map(({ target }) => nameOf(target));

/** With no needs for its products to share, one FactoryBean can make all the instances of a prototype. */
export const makesMany = (spec: BeanSpec) =>
  spec.madeBy === 'factoryBean' &&
  spec.scope === 'prototype' &&
  !spec.needs.some(isParameter) &&
  !takesPublisher(spec);

/** The scope that is written on the bean, or on its FactoryBean. */
export function declaredScopeOf(spec: BeanSpec): string {
  if (makesMany(spec)) return 'singleton';
  if (!spec.isRescoped) return spec.scope;
  return spec.scope === 'prototype' ? 'singleton' : 'prototype';
}

export const factoryProcessorParametersOf = ({ factoryProcessor }: App) =>
  (factoryProcessor?.needs ?? []).filter((need): need is typeof need & Need => need.by !== 'earlyProvider');

/** The starts, and all that `next` leads to from them. */
export function reach<T>(starts: T[], next: (from: T) => T[]): T[] {
  const found = new Set(starts);
  for (const each of found) for (const other of next(each)) found.add(other);
  return [...found];
}

/** One line for each bean and step, without the traits that are off. */
export function show({ beans, steps, ...rest }: App): string {
  const line = (part: unknown) => JSON.stringify(part, (_, value) => (value === false ? undefined : value));
  return [...beans.map((bean, index) => `bean${index} ${line(bean)}`), line(rest), ...steps.map(line)].join(
    '\n',
  );
}
