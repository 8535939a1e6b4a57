import type { AsyncLocalStorage } from 'node:async_hooks';
import type { Entry } from '../definitions/registry';
import type { Disposable } from './destruction';
import type { Job } from './work';

/** A scope of your own, for `registerScope`. Keep what `create` returns as it is: for an async bean it is a promise. */
export interface CustomScope {
  /** The scope's current object of this name, made with `create` if it has none. */
  get(name: string, create: () => unknown): unknown;
  /** Forgets an object. The container calls it for an async bean that failed. */
  remove?(name: string): unknown;
  /** Call `destroy` when the scope ends. Without this method, the scope's beans are never destroyed. */
  registerDestructionCallback?(name: string, destroy: () => Promise<void>): void;
}

/** An open request, for middleware. */
export interface RequestScope extends AsyncDisposable {
  /** Calls `fn` inside the request, which follows it across awaits. */
  run<T>(this: void, fn: () => T): T;
  /** Destroys the request's beans. Rejects with SHUTDOWN_FAILED if a hook fails. */
  close(this: void): Promise<void>;
}

/** The beans of one lifetime: a context's singletons, or one request's. Most requests need only `beans`. */
export class Store {
  /** By slot. */
  readonly beans: unknown[] = [];
  jobs: Map<Entry, Job> | undefined = undefined;
  /** In the order in which they were initialised. */
  disposables: Disposable[] | undefined = undefined;
  /** While `closing`, beans in flight settle and no new one starts. Until `ended`, its beans can be looked up. */
  state: 'open' | 'closing' | 'destroying' | 'ended' = 'open';
  ending: Promise<void> | undefined = undefined;
  /** Of a request: where contexts remember it, to end it if they close first. */
  heldIn: Set<Map<Store, Disposable[]>> | undefined = undefined;
  /** Of a request: the beans of the other contexts in its family. */
  private others: Map<object, unknown[]> | undefined = undefined;

  constructor(
    readonly owner: object,
    /** Of a request: the topmost parent. A request spans a context and its children. */
    readonly family?: object,
    /** Of a request: the one that it was opened in. */
    readonly outer?: Store,
  ) {}

  beansOf(engine: object): unknown[] {
    if (engine === this.owner) return this.beans;
    const beans = (this.others ??= new Map<object, unknown[]>()).get(engine) ?? [];
    this.others.set(engine, beans);
    return beans;
  }
}

/** One for the process, and made only when a request opens: from then on, it slows every promise. */
let storage: AsyncLocalStorage<Store> | undefined;

export function newRequest(owner: object, family: object): Store {
  storage ??= new (require('node:async_hooks') as typeof import('node:async_hooks')).AsyncLocalStorage();
  let outer = storage.getStore();
  // A kept-alive connection would otherwise chain all of its requests together.
  while (outer && (outer.state === 'ended' || outer.family === family)) outer = outer.outer;
  return new Store(owner, family, outer);
}

export function runInRequest<T>(request: Store, fn: () => T): T {
  return storage!.run(request, fn);
}

export function currentRequest(family: object): Store | undefined {
  let request = storage?.getStore();
  while (request !== undefined && request.family !== family) request = request.outer;
  return request;
}
