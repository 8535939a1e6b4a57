import type { AbstractClass } from '@haricot/scan';

// A component may come from a package that has its own copy of Haricot, with other classes for the same things.

const ROLE = Symbol.for('haricot.role');

/** Names one of our classes alike in every copy. The names are written out, since a minifier changes a class's own. */
export function assignRoles(classes: Record<string, AbstractClass>): void {
  for (const [name, type] of Object.entries(classes))
    Object.defineProperty(type, ROLE, { value: Symbol.for(`haricot.${name}`) });
}

/** What a key is the same as in every copy: for most keys, itself. */
export function roleOf(key: unknown): unknown {
  return typeof key === 'function' && Object.hasOwn(key, ROLE) ? Reflect.get(key, ROLE) : key;
}

/** One value for all copies. */
export function shared<T>(name: string, value: T): T {
  return ((globalThis as Record<symbol, T>)[Symbol.for(`haricot.shared.${name}`)] ??= value);
}
