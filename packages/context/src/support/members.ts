import type { AbstractClass } from '@haricot/scan';
import { classOfPrototype, isClassLike, type Member } from '@haricot/scan/internal';

/** A member of a user's object: its name and, for a `#private` one, the way to it. */
export type MemberRef = Pick<Member, 'name' | 'access'>;

type Fields = Record<string | symbol, unknown>;

/**
 * Reads a member through Reflect. With `object[name]`, V8 would build an inline cache for every class that it meets
 * just once, which costs many times the look-up.
 */
export function readMember(object: unknown, name: string | symbol): unknown {
  return typeof object === 'function' || (typeof object === 'object' && object !== null)
    ? Reflect.get(object, name)
    : undefined;
}

export function getMember(target: unknown, { name, access }: MemberRef): unknown {
  return access?.get ? access.get(target) : (target as Fields | null)?.[name!];
}

export function setMember(target: object, { name, access }: MemberRef, value: unknown): void {
  if (access?.set) access.set(target, value);
  else (target as Fields)[name!] = value;
}

export function callMethod(target: unknown, member: MemberRef, args: readonly unknown[]): unknown {
  const method = getMember(target, member);
  if (typeof method !== 'function') throw new TypeError(`the bean has no method ${String(member.name)}()`);
  return Reflect.apply(method, target, args);
}

export function hasMethod(type: AbstractClass | undefined, name: string): boolean {
  return typeof readMember(type?.prototype, name) === 'function';
}

/**
 * Finds an instance's class through its prototype, since a proxy may answer to anything. A plain object has no class.
 */
export function classOf(instance: unknown): AbstractClass | undefined {
  if (typeof instance !== 'object' || instance === null) return undefined;
  const prototype = Object.getPrototypeOf(instance) as object | null;
  const type = prototype && Object.getPrototypeOf(prototype) ? classOfPrototype(prototype) : undefined;
  return isClassLike(type) ? type : undefined;
}

/** Detects an object that has a method of every name, such as a client for remote calls. Its members prove nothing. */
export function answersToEveryName(object: unknown): boolean {
  try {
    return readMember(object, 'haricotAsksForNoSuchMember') !== undefined;
  } catch {
    // A strict proxy refuses the names that it does not know.
    return false;
  }
}

/** Whether a hook's result is a thenable. The bean itself never counts as one, though it may have a `then` method. */
export function isThenable(value: unknown, bean?: unknown): value is PromiseLike<unknown> {
  return value !== bean && typeof readMember(value, 'then') === 'function' && !answersToEveryName(value);
}
