import { InjectionToken, type AbstractClass } from '@haricot/scan';
import { assignRoles, shared } from '../support/other-copies';

// A class takes part by having the methods: these interfaces only help the compiler.

/** Called after `@PostConstruct`, before the `initMethod`. */
export interface InitializingBean {
  afterPropertiesSet(): unknown;
}

/** Called once every eager singleton is ready. */
export interface SmartInitializingSingleton {
  afterSingletonsInstantiated(): unknown;
}

/** Called after `@PreDestroy`. The name is common, so it counts only with `provides: [DisposableBean]`. */
export interface DisposableBean {
  destroy(): unknown;
}

/** Declares that a bean's `destroy` method is a callback. */
export const DisposableBean: InjectionToken<DisposableBean> = shared(
  'DisposableBean',
  new InjectionToken('DisposableBean'),
);

/** An order that the bean computes. The name is common, so it counts only with `provides: [Ordered]`. */
export interface Ordered {
  getOrder(): number;
}

/** Declares that a bean's `getOrder` method gives its order. */
export const Ordered: InjectionToken<Ordered> = shared('Ordered', new InjectionToken('Ordered'));

/** Sees every bean made after it. A result other than `undefined` replaces the bean for all dependents. */
export interface BeanPostProcessor {
  postProcessBeforeInitialization?(bean: unknown, beanName: string): unknown;
  postProcessAfterInitialization?(bean: unknown, beanName: string): unknown;
  postProcessBeforeDestruction?(bean: unknown, beanName: string): unknown;
}

/** A bean that runs between `start` and `stop`. */
export interface Lifecycle {
  start(): unknown;
  stop(): unknown;
  isRunning(): boolean;
  /** `true` starts it at refresh. */
  isAutoStartup?(): boolean;
  /** Low phases start first and stop last. Default: 0, or last of all with `isAutoStartup`. */
  getPhase?(): number;
}

/** A bean whose name stands for what it makes. `&name` gives the factory itself. */
export abstract class FactoryBean<T = unknown> {
  /** The product's class or token. Without it, the product is found by name only. */
  static objectType?: AbstractClass | InjectionToken;

  /** Makes the product. */
  abstract getObject(): T | Promise<T>;

  /** `false` makes a new product for each look-up and injection. */
  isSingleton(): boolean {
    return true;
  }
}

assignRoles({ FactoryBean });

/** A fake in the place of a FactoryBean may leave `isSingleton` out. */
export const makesOneProduct = (factory: Partial<FactoryBean>): boolean => factory.isSingleton?.() ?? true;

/** A bean in a box. See {@link asIs}. */
export class AsIs<T> {
  constructor(readonly bean: T) {}
}

/** Lets an async factory return a bean with a `then` method, which a promise would unwrap. */
export function asIs<T>(bean: T): AsIs<T> {
  return new AsIs(bean);
}
