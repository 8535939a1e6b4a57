import { HaricotError } from '@haricot/core-io';
import { isPromise, type Task } from '@haricot/core-io/internal';
import { labelOf } from '../definitions/entry';
import type { PlannedBean } from '../plan/planned-bean';
import { failureAt, pathTo } from './failures';
import { currentRequest, insideRequest, outerRequest, type RequestScope } from './requests';
import type { Shutdown, ShutdownOptions } from './shutdown';
import { Store, type StoreOwner } from './store';
import type { Work } from './work';

/** Opens and ends one context's stores: that of its singletons, and those of its requests. */
export class Stores implements StoreOwner {
  readonly singletons = new Store(this);
  /** Only the open requests that hold something of this context's to destroy. */
  readonly requestsToEnd = new Set<Store>();

  constructor(
    readonly plan: object,
    readonly host: ShutdownOptions,
    /** The topmost parent context. */
    readonly family: object,
  ) {}

  get currentRequest(): Store | undefined {
    return currentRequest(this.family);
  }

  requestFor(bean: PlannedBean, asker: Work): Store {
    const request = this.currentRequest;
    if (request && (request.isOpen || request.peek(bean) !== undefined)) return request;
    const path = pathTo(asker);
    const singleton = path.findLast(({ scope }) => scope === 'singleton');
    throw failureAt(
      'ILLEGAL_STATE',
      [...path, bean],
      `${labelOf(bean.entry)} is a request bean, and ${request ? 'its request has ended' : 'no request is open'}.`,
      request
        ? 'Await the work inside the request, or take what it needs from the bean before the request ends.'
        : singleton
          ? `A singleton is built outside any request. Let ${labelOf(singleton.entry)} ask for it later, in a method.`
          : 'Ask for it inside context.runInRequestScope(fn), or the run() of context.openRequestScope().',
    );
  }

  runInRequest<T>(fn: () => T): T {
    const request = this.newRequest();
    let result: T;
    try {
      result = insideRequest(request, fn);
    } catch (error) {
      void request.close('warn');
      throw error;
    }
    if (isPromise(result)) return closeAfter(request, result) as T;
    void request.close('warn');
    return result;
  }

  openRequest(): RequestScope {
    const request = this.newRequest();
    const close = async (): Promise<void> => void (await request.close('throw'));
    const run = <T>(fn: () => T): T => {
      if (request.isOpen) return insideRequest(request, fn);
      throw new HaricotError(
        'ILLEGAL_STATE',
        'This request is closed. Open another with openRequestScope().',
      );
    };
    return { run, close, [Symbol.asyncDispose]: close };
  }

  /** The open requests' beans, and then the singletons. */
  *endAll(shutdown: Shutdown): Task<void> {
    for (const request of [...this.requestsToEnd])
      yield* request.owner === this ? request.end(shutdown) : request.endPart(this.plan, shutdown);
    yield* this.singletons.end(shutdown);
  }

  private newRequest(): Store {
    return new Store(this, this.family, outerRequest(this.family));
  }
}

async function closeAfter(request: Store, result: Promise<unknown>): Promise<unknown> {
  let value: unknown;
  try {
    value = await result;
  } catch (error) {
    await request.close('warn');
    throw error;
  }
  const closing = request.close('throw');
  if (closing) await closing;
  return value;
}
