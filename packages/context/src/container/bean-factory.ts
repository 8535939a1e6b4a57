import type { AbstractClass, AnnotationType, Injectable, Injected, InjectionToken, Key } from '@haricot/scan';
import type { BeanPostProcessor } from '../definitions/callbacks';
import type { LookupOptions } from '../definitions/injectables';
import type { BeanDefinitionRegistry } from '../definitions/registry';
import type { CustomScope } from '../definitions/scopes';

/** A class or a token. */
export type TypeKey<T = unknown> = AbstractClass<T> | InjectionToken<T>;

/** Finds beans. A look-up falls back on the parent context; a listing covers this context alone. */
export interface BeanFactory {
  /**
   * The bean for a class, a token or a wrapper such as `all(key)`.
   * @throws NO_SUCH_BEAN, AMBIGUOUS_BEAN, BEAN_CREATION; ASYNC_REQUIRED if making it has to wait.
   */
  getBean<K extends Exclude<Injectable, string>>(key: K, options?: LookupOptions): Injected<K>;
  /** The bean of a name, which must be of a type, or else it is WRONG_TYPE. */
  getBean<T>(name: string, type: TypeKey<T>): T;
  /** The bean of a name or an alias. */
  getBean<T = unknown>(key: Key<T>, options?: LookupOptions): T;

  /** As `getBean`, waiting for async factories and callbacks. A bean with a `then` method is WRONG_TYPE. */
  getBeanAsync<K extends Exclude<Injectable, string>>(key: K, options?: LookupOptions): Promise<Injected<K>>;
  getBeanAsync<T>(name: string, type: TypeKey<T>): Promise<T>;
  getBeanAsync<T = unknown>(key: Key<T>, options?: LookupOptions): Promise<T>;

  /** The beans of a type by name, sorted by `@Order`. */
  getBeansOfType<T>(type: TypeKey<T>): Map<string, T>;
  getBeansOfTypeAsync<T>(type: TypeKey<T>): Promise<Map<string, T>>;
  /** The beans whose `@Bean` method, class or base class has an annotation, by name and sorted by `@Order`. */
  getBeansWithAnnotation<T = object>(annotation: AnnotationType): Map<string, T>;
  getBeansWithAnnotationAsync<T = object>(annotation: AnnotationType): Promise<Map<string, T>>;
  /** The options of an annotation on a bean's `@Bean` method, class or base class: `{}` if it has none. */
  findAnnotationOnBean<Options>(name: string, annotation: AnnotationType<Options>): Options | undefined;

  /** Injects the `@Autowired` and `@Value` members of an object that you made. It runs no callback. */
  autowireBean<T extends object>(instance: T): T;
  autowireBeanAsync(instance: object): Promise<void>;

  /** Whether a bean answers to a key, here or in a parent. */
  containsBean(key: Key): boolean;
  /** Whether a bean of this context answers to a key. */
  containsLocalBean(key: Key): boolean;
  containsBeanDefinition(name: string): boolean;
  getBeanDefinitionNames(): string[];
  getBeanDefinitionCount(): number;
  /** The names of the beans of a type, as registered. It creates none. */
  getBeanNamesForType(type: TypeKey): string[];
  /** A bean's declared class, if it has one. */
  getType(name: string): AbstractClass | undefined;
  isTypeMatch(name: string, type: TypeKey): boolean;
  isSingleton(key: Key): boolean;
  isPrototype(key: Key): boolean;
  /** A bean's other names. */
  getAliases(name: string): string[];
}

/** A context's bean factory, as post-processors and subclasses see it. */
export interface ConfigurableBeanFactory extends BeanFactory, BeanDefinitionRegistry {
  /** It sees every bean that is made from now on. */
  addBeanPostProcessor(processor: BeanPostProcessor): void;
  /** Adds a scope for `@Scope(name)`. It must come before the plan is made. */
  registerScope(name: string, scope: CustomScope): void;
}

/** Changes definitions before the plan is made. Only such beans, and what they need, are built before it. */
export interface BeanFactoryPostProcessor {
  postProcessBeanFactory(beanFactory: ConfigurableBeanFactory): unknown;
}

/** Adds definitions, before any {@link BeanFactoryPostProcessor} runs. */
export interface BeanDefinitionRegistryPostProcessor extends Partial<BeanFactoryPostProcessor> {
  postProcessBeanDefinitionRegistry(registry: BeanDefinitionRegistry): unknown;
}
