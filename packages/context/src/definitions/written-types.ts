import type { AbstractClass, Key } from '@haricot/scan';
import type { RawInjectable } from './injectables';
import type { Selector } from './selector';

/** Where a point is written, such as `src/shop/checkout.ts:9`. */
export interface SourcePosition {
  readonly source: string;
  readonly column: number;
}

/** What a parameter's or a field's TypeScript type asks for. It takes the place of emitted metadata. */
export interface WrittenType {
  /** `undefined` if no bean can be chosen by it. */
  readonly key: RawInjectable;
  readonly text: string;
  /** What a setting converts to: `Object` if it stays text, and `undefined` if no type is written. */
  readonly valueType: unknown;
  readonly isOptional: boolean;
  readonly hasDefault: boolean;
  /** Where there is no key: what is wrong, and the fix. */
  whyUnknown(): string[];
  place(): SourcePosition;
}

/** What TypeScript source says of a bean. Whatever is absent is read from metadata. */
export interface WrittenTypes {
  /** Why the bean cannot be wired at all, and the fix. It is empty if another bean reports that. */
  readonly refusal?: readonly string[] | undefined;
  /** Of a `@Bean` method. */
  readonly parameters?: readonly WrittenType[];
  /** Of the class that a `@Bean` method returns, also if it cannot be loaded. */
  readonly className?: string | undefined;
  /** The keys of the class's own constructor, if each parameter asks for one bean and no more. */
  plainParameters?(): readonly Selector[] | undefined;
  constructorOf?(owner: AbstractClass): readonly WrittenType[] | undefined;
  /** A field's or a setter's one type, or a method's parameters. */
  member?(name: PropertyKey): readonly WrittenType[] | undefined;
  /** The primitive that a `set…` method takes. */
  takesPrimitive?(method: string): unknown;
  /** The value types of its undecorated fields. */
  data?(): ReadonlyMap<string, unknown>;
  /** All else that it is, as written. */
  names?(): string[];
  /** What it stands in for as a fallback, besides its class. */
  ownKeys?(): Key[];
}
