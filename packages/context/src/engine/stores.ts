import { HaricotError } from '@haricot/core-io';
import { isPromise, type Task } from '@haricot/core-io/internal';
import { labelOf } from '../definitions/entry';
import type { Plan } from '../plan/plan';
import type { PlannedBean } from '../plan/planned-bean';
import { hasServer, serversFirst } from './draining';
import { failureAt, pathTo } from './failures';
import type { Family } from './family';
import { innermostRequest, insideRequest, type RequestScope } from './requests';
import type { Shutdown, ShutdownOptions } from './shutdown';
import { Store, type StoreOwner } from './store';
import type { Work } from './work';

/** Opens and ends one context's stores: that of its singletons, and those of its requests. */
export class Stores implements StoreOwner {
  readonly singletons = new Store(this);
  /** The open requests that have something to destroy, or that would not end by themselves. */
  readonly requestsToEnd = new Set<Store>();
  /** How many of the requests that this context has opened have not ended. */
  openRequestCount = 0;
  readonly afterEnd: StoreOwner;

  constructor(
    readonly plan: Plan,
    readonly setup: ShutdownOptions,
    readonly family: Family,
  ) {
    const { logger, shutdownTimeout } = setup;
    this.afterEnd = {
      plan: {},
      setup: { logger, shutdownTimeout },
      family,
      requestsToEnd: new Set(),
      openRequestCount: 0,
    };
  }

  /** A request spans a family of contexts. */
  get currentRequest(): Store | undefined {
    let request = innermostRequest() as Store | undefined;
    while (request !== undefined && request.owner.family !== this.family) request = request.outer;
    return request;
  }

  /** The store that the running code works for. */
  get innermost(): Store {
    return this.currentRequest ?? this.singletons;
  }

  requestFor(bean: PlannedBean, caller: Work): Store {
    const request = this.currentRequest;
    if (request && (request.isOpen || request.peek(bean) !== undefined)) return request;
    const path = pathTo(caller);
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
    this.requestsToEnd.add(request);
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

  /**
   * Destroys the singletons that must go while requests are still served: see draining.ts. As long as no request
   * is open or can arrive, that is all of them, in their usual order.
   */
  *drain(shutdown: Shutdown): Task<void> {
    const { singletons, plan, family } = this;
    const hasRequests = (): boolean => this.openRequestCount + this.requestsToEnd.size > 0;
    const usual = singletons.inDestructionOrder();
    if (usual.length === 0) return;
    if (!plan.beans.some(({ scope }) => scope === 'request') || !hasServer(usual))
      yield* singletons.destroySome(usual, shutdown, hasRequests);

    const rest = singletons.inDestructionOrder();
    if (rest.length === 0) return;
    const inRequests = [...this.requestsToEnd].flatMap((request) => request.inDestructionOrder());
    const beans = [...new Set([...plan.beans, ...inRequests.map(({ bean }) => bean)])];
    const early = serversFirst(rest, beans, family.destructionOrder);
    yield* singletons.destroySome([...new Set([...early, ...rest])], shutdown, (next) => !early.has(next));
  }

  /** Ends the requests that are still open, and then destroys the singletons that are left. */
  *endAll(shutdown: Shutdown): Task<void> {
    for (const request of [...this.requestsToEnd])
      yield* request.owner === this ? request.end(shutdown) : request.endPart(this.plan, shutdown);
    yield* this.singletons.end(shutdown);
  }

  private newRequest(): Store {
    const { family } = this;
    // A new request must not hide that of another family. It skips those of its own, or a kept-alive connection
    // would chain all of its requests together.
    let outer = innermostRequest() as Store | undefined;
    while (outer && (outer.hasEnded || outer.owner.family === family)) outer = outer.outer;
    this.openRequestCount++;
    return new Store(this, (family.lastRequestId = (family.lastRequestId + 1) % 2 ** 30), outer);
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
