import type { AbstractClass, InjectionToken, Key } from '@haricot/scan';

/** These cannot be faked in part. */
type Whole = ((...args: never[]) => unknown) | AbstractClass | string | number | boolean | bigint | symbol;

/** What may stand in for a `T`: an object with some of its members or, for a function or a primitive, a whole `T`. */
export type Fake<T> = T extends Whole ? T : Partial<T>;

/** `unknown` if the fake has only members of `T`. Otherwise each other member must be `never`, which nothing is. */
export type HasNoOtherMembers<Given, T> = unknown extends T
  ? unknown
  : Given extends Whole | readonly unknown[] | null
    ? Given extends T
      ? unknown
      : never
    : { [Member in Exclude<keyof Given, T extends unknown ? keyof T : never>]: never };

/**
 * Gives an entry for the option `overrides`. It does not compile if the fake has a member that the key's type lacks,
 * or has one of the wrong type. The fake may leave members out.
 */
export function override<T, Given = Fake<T>>(
  key: AbstractClass<T> | InjectionToken<T>,
  fake: Given & NoInfer<Fake<T>> & HasNoOtherMembers<Given, T>,
): readonly [key: Key, instance: unknown];
/** A bean's name has no type, so any fake fits. */
export function override(name: string, fake: unknown): readonly [key: Key, instance: unknown];
export function override(key: Key, fake: unknown): readonly [Key, unknown] {
  return [key, fake];
}
