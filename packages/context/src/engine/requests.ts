// Which request the running code is in.
import type { AsyncLocalStorage } from 'node:async_hooks';
import type { Store } from './store';

/** An open request, for middleware. */
export interface RequestScope extends AsyncDisposable {
  /** Calls `fn` inside the request, which follows it across awaits. */
  run<T>(this: void, fn: () => T): T;
  /** Destroys the request's beans. Rejects with SHUTDOWN_FAILED if a hook fails. */
  close(this: void): Promise<void>;
}

/** One for the process, and made only when a request opens: from then on, it slows every promise. */
let storage: AsyncLocalStorage<Store | undefined> | undefined;

/** The innermost request of another family of contexts, which a new request must not hide. */
export function outerRequest(family: object): Store | undefined {
  let outer = storage?.getStore();
  // A kept-alive connection would otherwise chain all of its requests together.
  while (outer && (outer.hasEnded || outer.family === family)) outer = outer.outer;
  return outer;
}

export function currentRequest(family: object): Store | undefined {
  let request = storage?.getStore();
  while (request !== undefined && request.family !== family) request = request.outer;
  return request;
}

export function isInAnyRequest(): boolean {
  return storage?.getStore() !== undefined;
}

export function insideRequest<T>(request: Store, fn: () => T): T {
  storage ??= new (require('node:async_hooks') as typeof import('node:async_hooks')).AsyncLocalStorage();
  return storage.run(request, fn);
}

/** The timers and sockets that a singleton opens would otherwise stay in its first asker's request for good. */
export function outsideRequests<T>(fn: () => T): T {
  return isInAnyRequest() ? storage!.run(undefined, fn) : fn();
}
