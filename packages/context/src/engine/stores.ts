import { HaricotError } from '@haricot/core-io';
import { isPromise, runAsync, runEagerly, settle, type Task } from '@haricot/core-io/internal';
import { labelOf } from '../definitions/registry';
import { deferredNeedsOf, type PlannedBean } from '../plan/planned-bean';
import { dispose, inDestroyOrder, type Disposable } from './destruction';
import type { Job } from './work';
import { newRequest, runInRequest, Store, type RequestScope } from './requests';
import { Shutdown, type ShutdownOptions } from './shutdown';

/** Opens and ends one context's stores: that of its singletons, and those of its requests. */
export class Lifetimes {
  readonly singletons = new Store(this);
  /** The topmost parent's. */
  readonly family: Lifetimes;
  private readonly inFlight = new Set<Job>();
  /** The beans that each bean looked up while it was being made. */
  private readonly lookedUp = new WeakMap<PlannedBean, Set<PlannedBean>>();
  /** Only the open requests that hold something of this context's to destroy, with just that. */
  private readonly requestsToEnd = new Map<Store, Disposable[]>();
  private readonly discarding = new Set<Promise<void>>();

  constructor(
    private readonly options: ShutdownOptions,
    parent: Lifetimes | undefined,
  ) {
    this.family = parent?.family ?? this;
  }

  noteInFlight(job: Job): void {
    if (this.inFlight.has(job)) return;
    this.inFlight.add(job);
    void job.settled.then(() => this.inFlight.delete(job));
  }

  noteLookup(asker: PlannedBean, needs: readonly PlannedBean[]): void {
    const known = this.lookedUp.get(asker) ?? new Set();
    this.lookedUp.set(asker, known);
    for (const need of needs) known.add(need);
  }

  /** All that a bean may use: what it holds, what it can reach later, and what it was seen to look up. */
  dependenciesOf(bean: PlannedBean): PlannedBean[] {
    return [...bean.needs, ...deferredNeedsOf(bean), ...(this.lookedUp.get(bean) ?? [])];
  }

  keep(store: Store, disposable: Disposable): void {
    if (store.state === 'destroying' || store.state === 'ended') {
      // It outlasted the wait for beans in flight, so nobody else will destroy it.
      return void runEagerly(this.shutDown((shutdown) => dispose([disposable], shutdown), 'warnIfFailed'));
    }
    (store.disposables ??= []).push(disposable);
    if (store === this.singletons) return;
    this.requestsToEnd.set(store, [...(this.requestsToEnd.get(store) ?? []), disposable]);
    (store.heldIn ??= new Set()).add(this.requestsToEnd);
  }

  /** Destroys singletons that were initialised, and will never be handed out. */
  discard(beans: readonly PlannedBean[]): void {
    if (this.singletons.state !== 'open') return;
    const own = this.singletons.disposables?.filter(({ bean }) => beans.includes(bean)) ?? [];
    const done = runAsync(
      this.shutDown((shutdown) => this.destroyPart(this.singletons, own, shutdown), 'warnIfFailed'),
    );
    this.discarding.add(done);
    void done.finally(() => this.discarding.delete(done));
  }

  isDestroyed(singleton: PlannedBean): boolean {
    const { state, disposables } = this.singletons;
    return (
      state === 'destroying' &&
      (disposables?.some(({ bean, isDestroyed }) => isDestroyed && bean === singleton) ?? false)
    );
  }

  /** For a custom scope, which decides itself when to call it. */
  destroyerOf(disposable: Disposable): () => Promise<void> {
    let destroyed: Promise<void> | undefined;
    return () =>
      (destroyed ??= runAsync(this.shutDown((shutdown) => dispose([disposable], shutdown), 'throwIfFailed')));
  }

  runInRequest<T>(fn: () => T): T {
    const request = newRequest(this, this.family);
    let result: T;
    try {
      result = runInRequest(request, fn);
    } catch (error) {
      void this.endRequest(request, 'warnIfFailed');
      throw error;
    }
    if (isPromise(result)) return this.endAfter(request, result) as T;
    void this.endRequest(request, 'warnIfFailed');
    return result;
  }

  openRequest(): RequestScope {
    const request = newRequest(this, this.family);
    const close = async (): Promise<void> => this.endRequest(request, 'throwIfFailed');
    const run = <T>(fn: () => T): T => {
      if (request.state === 'open') return runInRequest(request, fn);
      throw new HaricotError(
        'ILLEGAL_STATE',
        'This request is closed. Open another with openRequestScope().',
      );
    };
    return { run, close, [Symbol.asyncDispose]: close };
  }

  /** Lets what is in flight settle, and then destroys the open requests' beans and the singletons. */
  *endAll(shutdown: Shutdown): Task<void> {
    this.singletons.state = 'closing';
    yield* awaitJobs([...this.inFlight], shutdown);
    for (const done of [...this.discarding]) yield* settle('', done);
    for (const [request, own] of [...this.requestsToEnd]) {
      // A request that a relative opened goes on without this context's beans.
      if (request.state === 'open' && request.owner !== this) yield* this.destroyPart(request, own, shutdown);
      else if (request.state === 'open') yield* this.destroy(request, shutdown);
      else
        yield* shutdown.attempt(
          () => 'closing a request',
          () => request.ending,
        );
    }
    yield* this.destroy(this.singletons, shutdown);
    this.singletons.beans.length = 0;
  }

  private async endAfter(request: Store, result: Promise<unknown>): Promise<unknown> {
    let value: unknown;
    try {
      value = await result;
    } catch (error) {
      await this.endRequest(request, 'warnIfFailed');
      throw error;
    }
    await this.endRequest(request, 'throwIfFailed');
    return value;
  }

  private endRequest(request: Store, onFailure: 'throwIfFailed' | 'warnIfFailed'): Promise<void> | undefined {
    if (request.state !== 'open') return request.ending;
    if (request.disposables === undefined && !request.jobs?.size) {
      request.state = 'ended';
      return undefined;
    }
    request.state = 'closing';
    const ending = runInRequest(request, () =>
      runAsync(this.shutDown((shutdown) => this.end(request, shutdown), onFailure)),
    );
    request.ending = ending.catch(() => undefined);
    return ending;
  }

  private *end(request: Store, shutdown: Shutdown): Task<void> {
    yield* awaitJobs([...(request.jobs?.values() ?? [])], shutdown);
    yield* this.destroy(request, shutdown);
  }

  private *destroy(store: Store, shutdown: Shutdown): Task<void> {
    store.state = 'destroying';
    yield* this.disposeInOrder(store.disposables ?? [], shutdown);
    store.state = 'ended';
    store.disposables = undefined;
    for (const requests of store.heldIn ?? []) requests.delete(store);
  }

  private destroyPart(store: Store, part: readonly Disposable[], shutdown: Shutdown): Task<void> {
    store.disposables = store.disposables?.filter((each) => !part.includes(each));
    return this.disposeInOrder(part, shutdown);
  }

  private disposeInOrder(disposables: readonly Disposable[], shutdown: Shutdown): Task<void> {
    return dispose(
      inDestroyOrder(disposables, (bean) => this.dependenciesOf(bean)),
      shutdown,
    );
  }

  private *shutDown(
    steps: (shutdown: Shutdown) => Task<void>,
    onFailure: 'throwIfFailed' | 'warnIfFailed',
  ): Task<void> {
    const shutdown = new Shutdown(this.options);
    yield* steps(shutdown);
    shutdown[onFailure]();
  }
}

function* awaitJobs(jobs: readonly Job[], shutdown: Shutdown): Task<void> {
  if (jobs.every((job) => job.isOver)) return;
  const stuck = (): string[] =>
    jobs.flatMap(({ isOver, waitingFor, bean }) => (isOver || waitingFor ? [] : labelOf(bean!.entry)));
  yield* shutdown.attempt(
    () => `the start-up of ${stuck().join(', ')}`,
    () => Promise.all(jobs.map((job) => job.settled)),
  );
}
