import { HaricotError } from '@haricot/core-io';
import { InjectionToken } from '@haricot/scan';

/** The key that {@link ofType} gives. A context turns it into a selector, once it knows which types there are. */
export class TypeName<T = unknown> extends InjectionToken<T> {
  /** Marks such a key from any copy of Haricot. */
  readonly isTypeName = true;
}

/**
 * A key for a TypeScript type, where there is no constructor to write the type in: `ofType<Store<User>>('Store<User>')`.
 * A name with no type arguments matches all arguments. It needs `@EnableTypeInjection`.
 */
export function ofType<T>(name: string): InjectionToken<T> {
  if (typeof name === 'string' && name.trim() !== '') return new TypeName<T>(name.trim());
  throw new HaricotError(
    'INVALID_VALUE',
    "ofType takes the name of a type, as in ofType<Gateway>('Gateway').",
  );
}

export function isTypeName(key: unknown): key is TypeName {
  return typeof key === 'object' && key !== null && 'isTypeName' in key;
}
