import type { AbstractClass } from './records';

/** A key for what has no class at run time, such as an interface. A bean lists it in `provides`. */
export class InjectionToken<T = unknown> {
  /** This member is never set. It only carries the type. */
  declare readonly type?: T;

  /** @internal Marks a token of any copy of Haricot. */
  readonly kind = 'token';

  constructor(
    /** The token's name in messages. Two tokens with one description are still two keys. */
    readonly description: string,
  ) {}

  /** The description. */
  toString(): string {
    return this.description;
  }
}

/** What a bean is asked for by: a class, which matches its subclasses, a token, or a bean name. */
export type Key<T = unknown> = AbstractClass<T> | InjectionToken<T> | string;

/** A key inside a wrapper such as `optional()` or `all()`. It injects a `T`. */
export interface Dependency<T = unknown> {
  /** The wrapper's name. */
  readonly kind: string;
  /** This member is never set. It only carries the type. */
  readonly injects?: T;
}

/** What may be injected: a key, bare or wrapped. */
export type Injectable<T = unknown> = Key<T> | Dependency<T>;

/** The type that an injectable gives. A bean name has none, so it fits every parameter. */
export type Injected<I> = I extends string
  ? never
  : I extends AbstractClass<infer T>
    ? T
    : I extends InjectionToken<infer T>
      ? T
      : I extends Dependency<infer T>
        ? T
        : never;

/** The arguments that an `inject` list gives. */
export type InjectedArguments<List extends readonly Injectable[]> = {
  -readonly [Index in keyof List]: Injected<List[Index]>;
};

/** `unknown` if an `inject` list fits these parameters; otherwise a type that no value has. */
export type Fits<List extends readonly Injectable[], Parameters extends readonly unknown[]> =
  InjectedArguments<List> extends Readonly<Parameters>
    ? unknown
    : { 'the inject list does not fit the parameters': Parameters };
