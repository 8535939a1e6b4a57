import type { WrittenSetting } from '@haricot/environment/internal';
import type { AbstractClass, Key } from '@haricot/scan';
import type { Entry } from './entry';
import type { RawInjectable } from './injectables';
import type { Defined, Selector } from './selector';

/** The place where an injection point is written, such as `src/shop/checkout.ts:9`. */
export interface SourcePosition {
  readonly source: string;
  readonly column: number;
}

/** Describes what a parameter's or a field's TypeScript type asks for. It takes the place of emitted metadata. */
export interface WrittenType {
  /** The key is `undefined` if no bean can be chosen by this type. */
  readonly key: RawInjectable;
  readonly text: string;
  /** What a setting converts to: `Object` if it stays text, and `undefined` if no type is written. */
  readonly valueType: unknown;
  readonly isOptional: boolean;
  readonly hasDefault: boolean;
  /** Whether the parameter is optional and its type cannot mean a bean, as with an inline options object. */
  readonly staysUndefined: boolean;
  /** Explains why there is no key. The lines say what is wrong, and then how to fix it. */
  whyUnknown(): string[];
  place(): SourcePosition;
}

/** What a listener's written type says of its events. */
export interface WrittenEvents {
  readonly hears?: (event: object) => boolean;
  /** Says why the listener may get events of another type, and the fix. */
  readonly doubt?: readonly string[];
  /** The name of the class whose type arguments cause the doubt. */
  readonly genericClass?: string;
}

/** What `@EnableTypeInjection` adds to a context. */
export interface TypeSource {
  writtenTypesOf(entry: Omit<Entry, 'id'>): WrittenTypes | undefined;
  /** Gives the written types of a class that shows only when its object is there. */
  ofLateClass(type: AbstractClass): WrittenTypes | undefined;
  /** See `Describer.resolve`. */
  resolve(key: Key, beans: readonly (readonly Defined[])[]): Key;
}

/** The types that are written in a bean's TypeScript source. Whatever is absent here is read from metadata. */
export interface WrittenTypes {
  /** Says why the bean cannot be wired at all, and how to fix that. It is empty if another bean reports the cause. */
  readonly refusal?: readonly string[] | undefined;
  /** The names of Haricot's own types that the bean is written to be, such as `Lifecycle`. */
  readonly roles?: readonly string[];
  /** The parameter types of the bean's `@Bean` method. */
  readonly parameters?: readonly WrittenType[];
  /** The name of the class that the `@Bean` method returns, even if that class cannot be loaded. */
  readonly className?: string | undefined;
  /** Returns the keys of the class's own constructor, if each parameter simply asks for one required bean. */
  plainParameters?(): readonly Selector[] | undefined;
  constructorOf?(owner: AbstractClass): readonly WrittenType[] | undefined;
  /** Returns the one type of a field or a setter, or the parameter types of a method. */
  member?(name: PropertyKey): readonly WrittenType[] | undefined;
  eventsOf?(method: PropertyKey): WrittenEvents | undefined;
  /** Returns the value type, such as `String`, that a `set…` method takes, if it takes one. */
  takesPrimitive?(method: string): unknown;
  /** Returns the types of the class's fields, to which its settings are converted. */
  data?(): WrittenSetting;
  /** Returns the names of the bean's types other than its class, as they are written. */
  names?(): string[];
  /** Returns the keys, besides its class, under which a fallback bean competes with other beans. */
  ownKeys?(): Key[];
}
