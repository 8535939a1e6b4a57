// The container's only mutable state that belongs to the whole process. All other state belongs to a look-up,
// a store, a context or a family of contexts, or lies in a WeakMap whose key is its owner. A module
// that is loaded on first use, and what `oncePerType` has worked out from the text of a type id, never change.
import type { AsyncLocalStorage } from 'node:async_hooks';

/** A process has one call stack. `running` is the engine's work whose code is on it, so that a look-up knows its caller. */
export const now: { running: object | undefined } = { running: undefined };

/** Node copies every AsyncLocalStorage into every promise, so all contexts share these two, made on first use. */
export const asyncContext: {
  /** The request that the running code is in. */
  requests?: AsyncLocalStorage<object | undefined>;
  /** The unfinished bean that the running code belongs to. It is switched off whenever `markCount` is 0. */
  marks?: AsyncLocalStorage<{ work: object | undefined }>;
  markCount: number;
} = { markCount: 0 };

/** Node's promise hooks serve the whole process. They are on only while `traceCount` is above 0. */
export const promiseTracing: {
  traceCount: number;
  stopHooks?: () => void;
  /** How many promise jobs have begun, and the promise of the one that runs now. */
  jobCount: number;
  job?: Promise<unknown>;
  /** The traced promise whose class was read last, and the promise that was made right after that. */
  lastRead?: Promise<unknown>;
  wrapped?: { promise: Promise<unknown>; wrapper: Promise<unknown>; parent: Promise<unknown> | undefined };
} = { traceCount: 0, jobCount: 0 };

/** The contexts that are waiting for a promise. They share one listener for Node's `beforeExit`. */
export const waitingContexts = new Set<{ failStuckLookup(): boolean; failStuckSteps(): void }>();

/** The contexts that a signal closes. They share one listener, which must close them all before the process ends. */
export const signalHooks = { closers: new Map<object, () => Promise<void>>(), isExiting: false };

/** Compiled files leave their stamps on a global as they load. This is what has been read of them so far. */
export const loadedStamps: { index?: object } = {};

/** A context's default id is unique in the process. */
export const contextIds = { last: 0 };
