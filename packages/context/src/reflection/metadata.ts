// This file reads the types that a compiler writes with `emitDecoratorMetadata`.
import type { AbstractClass } from '@haricot/scan';
import { isClassLike, type Member } from '@haricot/scan/internal';

/** This stands for the declared type where the compiler emitted none. */
export const NOT_EMITTED = Symbol('not emitted');

export const DATA_TYPES: ReadonlySet<unknown> = new Set([String, Number, Boolean, BigInt, Symbol]);

/** Compilers emit these for types that are not classes of the user's, so they identify no bean. */
const VAGUE_TYPES = new Set([Object, Function, Array, Promise, ...DATA_TYPES]);

type Kind = 'type' | 'paramtypes' | 'returntype';

export function isSpecificClass(type: unknown): type is AbstractClass {
  return isClassLike(type) && !VAGUE_TYPES.has(type);
}

export function holderOf(owner: AbstractClass, member: Pick<Member, 'isStatic'> | undefined): object {
  return !member || member.isStatic ? owner : (owner.prototype as object);
}

/** Returns what was emitted for a class's own constructor or one of its own members, ignoring base classes. */
export function emittedOn(
  kind: Kind,
  owner: AbstractClass,
  member?: Pick<Member, 'name' | 'isStatic'>,
): unknown {
  const args = [`design:${kind}`, holderOf(owner, member), member?.name as string] as const;
  return Reflect.getOwnMetadata(...args) ?? (Reflect.hasOwnMetadata(...args) ? undefined : NOT_EMITTED);
}

/** Works like {@link emittedOn} for a member that is known only by its name and may be inherited. */
export function inheritedEmitted(kind: Kind, holder: object | undefined, name?: string): unknown {
  return holder && Reflect.getMetadata(`design:${kind}`, holder, name!);
}
