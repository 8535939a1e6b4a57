// This file tracks which request the running code is in.
import { asyncContext } from '../support/process-state';

/** An open request, for middleware. */
export interface RequestScope extends AsyncDisposable {
  /** Calls `fn` inside the request, which follows it across awaits. */
  run<T>(this: void, fn: () => T): T;
  /** Destroys the request's beans. Rejects with SHUTDOWN_FAILED if a hook fails. */
  close(this: void): Promise<void>;
}

/** The store of the innermost request, whichever context has opened it. */
export function innermostRequest(): object | undefined {
  return asyncContext.requests?.getStore();
}

export function isInAnyRequest(): boolean {
  return innermostRequest() !== undefined;
}

/** The storage is made only when the first request opens: from then on, it slows every promise a little. */
export function insideRequest<T>(request: object, fn: () => T): T {
  asyncContext.requests ??= new (
    require('node:async_hooks') as typeof import('node:async_hooks')
  ).AsyncLocalStorage();
  return asyncContext.requests.run(request, fn);
}

export function outsideRequests<T>(fn: () => T): T {
  return isInAnyRequest() ? asyncContext.requests!.run(undefined, fn) : fn();
}
