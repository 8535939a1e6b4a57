import type { AbstractClass, Injectable, InjectionToken } from '@haricot/scan';
import { lineageOf, wrappedClassOf, type Use } from '@haricot/scan/internal';
import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { WrittenTypes } from './written-types';

/**
 * How to make one bean. Decorators, XML and `registerBean` all end here. The `@Autowired` members and
 * the callbacks of `type` apply as well.
 */
export interface BeanDefinition<T = unknown> {
  /** The class to construct or, with a `factory`, the class of its result. */
  type?: AbstractClass<T>;
  /** Makes the bean in place of the constructor. It may return a promise. */
  factory?: (...args: never[]) => unknown;
  /** The bean that is `this` for the factory. */
  factoryBean?: Injectable;
  /** The arguments of the constructor or factory. Default: what its parameters declare. */
  inject?: readonly Injectable[];
  /** What to assign to properties after construction. */
  properties?: Record<string, Injectable>;
  /** Keys that the bean answers to besides `type` and its base classes. */
  provides?: readonly (InjectionToken | AbstractClass)[];
  /** Further names. They are read when the definition is registered. */
  aliases?: readonly string[];
  /** `singleton` (the default), `prototype`, `request`, or a name given to `registerScope`. */
  scope?: string;
  /** Create the singleton when it is first needed, not at refresh. */
  lazyInit?: boolean;
  /** Wins among several candidates. */
  primary?: boolean;
  /** What `qualified()` and `@Qualifier` find it by, besides its names. */
  qualifiers?: readonly string[];
  /** `false` keeps it from being injected by type. */
  autowireCandidate?: boolean;
  /** Its place in lists, maps, post-processors and listeners: the lowest first. */
  order?: number;
  /** Comes before every bean without priority, as Spring's PriorityOrdered. */
  priority?: boolean;
  /** Beans that must be ready before it, and are destroyed after it. */
  dependsOn?: readonly Injectable[];
  /** A method to call last when it is initialised. */
  initMethod?: string;
  /** The method that closes it; `''` for none. Default: its stream's end, a dispose symbol, or a `@Bean`'s `close`. */
  destroyMethod?: string;
  /** What reports cite, such as `src/app.ts:9`. */
  source?: string | { toString(): string };

  /** @internal The `@Bean` method, whose parameters and annotations describe the bean. */
  method?: BeanMethod;
  /** @internal The definition of the bean whose class has that method. */
  declaredBy?: BeanDefinition;
  /** @internal The factory only stands in for the constructor, so the class's annotations count. */
  isSupplied?: boolean;
  /** @internal The prefix and schema that `@ConfigurationProperties` binds the bean with. */
  settings?: { prefix: string; schema?: StandardSchemaV1 };
  /** @internal This function runs on the new instance before anything is injected. */
  prepare?: (bean: object) => void;
  /** @internal The bean was given to `registerBean`, so it is not a component even if its class is one. */
  isFromRegisterBean?: boolean;
  /** @internal An override for a bean that does not exist. It has every qualifier, and any type arguments that it leaves open. */
  isStandIn?: boolean;
  /** @internal What its TypeScript source says. Only the copy that the `Describer` makes has this. */
  written?: WrittenTypes | undefined;
  /** @internal If this bean is a FactoryBean's product, this is the definition of that FactoryBean. */
  productOf?: BeanDefinition;
}

export interface BeanMethod {
  readonly declaringClass: AbstractClass;
  /** The class that the method is called on, which may have inherited it. */
  readonly holderClass: AbstractClass;
  readonly name: string | symbol;
  readonly isStatic: boolean;
  /** The annotations on the method. */
  readonly uses: readonly Use[];
}

/** Names a bean by Spring's rule: `OrderService` becomes `orderService`, and `URLService` stays as it is. */
export function defaultName(type: AbstractClass): string {
  // A decorator or a mixin may have put a wrapper function or an anonymous subclass in the class's place.
  const name = String(
    (wrappedClassOf(type) ? '' : type.name) ||
      (lineageOf(type).find((each) => !wrappedClassOf(each) && each.name)?.name ?? 'anonymous'),
  );
  return isUpper(name.charAt(1)) && isUpper(name.charAt(0))
    ? name
    : name.charAt(0).toLowerCase() + name.slice(1);
}

function isUpper(letter: string): boolean {
  return letter !== letter.toLowerCase();
}

/** Returns the class whose conditions, imports and `@Bean` methods count. A factory's result has none. */
export function annotatedClassOf({ type, factory, isSupplied }: BeanDefinition): AbstractClass | undefined {
  return factory && !isSupplied ? undefined : type;
}
