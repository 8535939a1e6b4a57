import type { Converted, ValueType } from '@haricot/environment';
import type {
  AbstractClass,
  AnnotationType,
  Dependency,
  Injectable,
  Injected,
  InjectionToken,
  Key,
} from '@haricot/scan';
import { isAnnotation } from '@haricot/scan/internal';
import type { BeanDefinition } from './bean-definition';

/** The options of a look-up. */
export interface LookupOptions {
  /** For a prototype: its first arguments. The container fills in any that follow. */
  args?: readonly unknown[];
}

/** Looks a bean up each time it is asked: a new prototype, the current request's bean, a lazy singleton. */
export interface Provider<T> {
  /** A new prototype, with its first arguments. */
  get(options: LookupOptions): T;
  /** The bean. Throws ASYNC_REQUIRED if making it has to wait. */
  get(): T;
  /** As `get`, waiting for the bean if need be. */
  getAsync(options: LookupOptions): Promise<T>;
  getAsync(): Promise<T>;
}

/** The type of the bean that a key stands for. A bare name has no type, so it gives `never`, which fits any. */
type Held<I> = I extends string ? never : Injected<I>;

/** The internal form of an {@link Injectable}. It is `undefined` where an import cycle left a class undefined. */
export type RawInjectable = AbstractClass | string | RawDependency | undefined;

/** A token, or a {@link Dependency} with the fields that its public type hides. */
export type RawDependency =
  | InjectionToken
  | { readonly kind: 'forwardRef'; readonly get: () => unknown }
  | { readonly kind: 'qualified'; readonly of: RawInjectable; readonly qualifier: string }
  | { readonly kind: 'optional' | 'provider' | 'lazy'; readonly of: RawInjectable }
  | Collection
  | { readonly kind: 'value'; readonly text: string; readonly type: ValueType | undefined }
  | { readonly kind: 'definition'; readonly definition: BeanDefinition; readonly wantsProduct?: boolean }
  | {
      readonly kind: 'composite';
      readonly parts: readonly RawInjectable[];
      readonly assemble: (parts: unknown[]) => unknown;
    };

export interface Collection {
  readonly kind: 'all' | 'mapOf';
  readonly of: RawInjectable;
  /** Whether it holds a provider of each bean, in place of the bean. */
  readonly hasProviders?: boolean;
  /** Whether the injection point has a default value, which stays if there is no bean. */
  readonly hasDefault?: boolean;
}

function wrap<T>(kind: string, of: unknown): Dependency<T> {
  return { kind, of } as Dependency<T>;
}

/** The bean, or `undefined` if there is none. Several candidates are still a problem. */
export function optional<I extends Injectable>(key: I): Dependency<Held<I> | undefined> {
  return wrap('optional', key);
}

/** Every matching bean, sorted by `@Order` and then as registered. There may be none. */
export function all<I extends Injectable>(key: I): Dependency<Held<I>[]>;
/** Every bean that has an annotation. */
export function all(annotation: AnnotationType): Dependency<object[]>;
export function all(key: unknown): Dependency {
  return wrap('all', key);
}

/** Every matching bean by its name, in the order of {@link all}. */
export function mapOf<I extends Injectable>(key: I): Dependency<Map<string, Held<I>>>;
/** Every bean that has an annotation, by its name. */
export function mapOf(annotation: AnnotationType): Dependency<Map<string, object>>;
export function mapOf(key: unknown): Dependency {
  return wrap('mapOf', key);
}

/** Only the beans with this `@Qualifier`, name or alias. */
export function qualified<I extends Injectable>(key: I, qualifier: string): Dependency<Held<I>> {
  return { kind: 'qualified', of: key, qualifier } as Dependency<Held<I>>;
}

/** A {@link Provider} of the bean. It breaks a cycle, and lets a singleton reach a request bean. */
export function provider<I extends Injectable>(key: I): Dependency<Provider<Held<I>>> {
  return wrap('provider', key);
}

/** A proxy that looks the bean up when it is first used or, for a scoped bean, at each use. */
export function lazy<I extends Injectable>(key: I): Dependency<Held<I>> {
  return wrap('lazy', key);
}

/** A key that does not exist yet where the decorator runs: a later class, or one in an import cycle. */
export function forwardRef<K extends Key>(get: () => K): Dependency<Held<K>> {
  return { kind: 'forwardRef', get } as Dependency<Held<K>>;
}

/** Text with `${key:default}` placeholders. */
export function value(text: string): Dependency<string>;
/** Such text, converted to `type`. */
export function value<const T extends ValueType>(text: string, type: T): Dependency<Converted<T>>;
export function value(text: string, type?: ValueType): Dependency {
  return { kind: 'value', text, type } as Dependency;
}

/** Refers to the bean of exactly this definition, whatever its name. */
export function reference(definition: BeanDefinition, wantsProduct = false): Dependency {
  return { kind: 'definition', definition, wantsProduct } as Dependency;
}

export function composite(parts: readonly Injectable[], assemble: (parts: unknown[]) => unknown): Dependency {
  return { kind: 'composite', parts, assemble } as Dependency;
}

export function describeKey(key: Key): string {
  if (typeof key === 'string') return `"${key}"`;
  if (isAnnotation(key)) return `@${key.annotationName}`;
  return typeof key === 'function' ? key.name || 'an anonymous class' : key.description;
}
