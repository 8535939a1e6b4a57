export const BUILT_IN_SCOPES = ['singleton', 'prototype', 'request'];

/** A scope of your own, for `registerScope`. Keep what `create` returns as it is: for an async bean it is a promise. */
export interface CustomScope {
  /** The scope's current object of this name, made with `create` if it has none. */
  get(name: string, create: () => unknown): unknown;
  /** Forgets an object. The container calls it for an async bean that failed. */
  remove?(name: string): unknown;
  /** Call `destroy` when the scope ends. Without this method, the scope's beans are never destroyed. */
  registerDestructionCallback?(name: string, destroy: () => Promise<void>): void;
}
