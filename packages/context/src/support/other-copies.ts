import type { AbstractClass } from '@haricot/scan';

// A component may come from a package that has its own copy of Haricot, with other classes for the same things.

const ROLE = Symbol.for('haricot.role');

/** Names one of our classes alike in every copy. The names are written out, since a minifier changes a class's own. */
export function assignRoles(classes: Record<string, AbstractClass>): void {
  for (const [name, type] of Object.entries(classes))
    Object.defineProperty(type, ROLE, { value: roleNamed(name) });
}

export function roleNamed(name: string): symbol {
  return Symbol.for(`haricot.${name}`);
}

/** Returns a key's identity across copies: the role of one of our classes, or else the key itself. */
export function roleOf(key: unknown): unknown {
  return typeof key === 'function' && Object.hasOwn(key, ROLE) ? Reflect.get(key, ROLE) : key;
}

/** Returns the value that all copies share under a name. The first copy to ask supplies it. */
export function shared<T>(name: string, value: T): T {
  return ((globalThis as Record<symbol, T>)[Symbol.for(`haricot.shared.${name}`)] ??= value);
}
