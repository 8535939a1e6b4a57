// A request ends by `close`, which calls `end`, `destroyAll` and `release` in turn. A closing context calls `end` itself.
import { codeOf, runAsync, runEagerly, settle, type Task } from '@haricot/core-io/internal';
import type { PlannedBean } from '../plan/planned-bean';
import { destroy, type Destroyable } from './destruction';
import type { Family } from './family';
import { insideRequest, outsideRequests } from './requests';
import { RestartGuard } from './restart-guard';
import { shutDown, type Shutdown, type ShutdownOptions } from './shutdown';
import { awaitWork } from './waits';
import type { BeanStore, Work } from './work';

/** The context that opened a store. */
export interface StoreOwner {
  readonly plan: object;
  readonly setup: ShutdownOptions;
  readonly family: Family;
  readonly requestsToEnd: Set<Store>;
  openRequestCount: number;
  /** The owner of a request that has ended, which holds nothing of the context. */
  readonly afterEnd?: StoreOwner;
}

const NO_BEANS: unknown[] = [];

/** A context's singletons, or the beans of one request. Most requests need no more than `beans`. */
export class Store implements BeanStore {
  /** The published beans, by slot. With room from the start, most requests never have to grow the list. */
  private beans = new Array<unknown>(8);
  /** In a request's store, this holds the beans of the family's other contexts, by plan. */
  private others: WeakMap<object, unknown[]> | undefined = undefined;
  private making: Map<PlannedBean, Work> | undefined = undefined;
  /** The beans to destroy, in the order in which they were initialised. */
  private destroyables: Destroyable[] | undefined = undefined;
  /** While `closing`, beans in flight settle and no new one starts. Until `ended`, its beans can be looked up. */
  private state: 'open' | 'closing' | 'destroying' | 'ended' = 'open';
  /** Settles when the destruction that is under way has ended. */
  private destruction: Promise<unknown> | undefined = undefined;
  private destroyed: WeakSet<PlannedBean> | undefined = undefined;
  private restarts: RestartGuard | undefined = undefined;

  constructor(
    public owner: StoreOwner,
    /** A request's number in its family of contexts. The store of singletons has none. */
    readonly requestId?: number,
    /** The request of another family that this request was opened in. */
    readonly outer?: Store,
  ) {}

  get isRequest(): boolean {
    return this.requestId !== undefined;
  }

  get isOpen(): boolean {
    return this.state === 'open';
  }

  get hasEnded(): boolean {
    return this.state === 'ended';
  }

  get hasBeansToDestroy(): boolean {
    return this.destroyables !== undefined && this.destroyables.length > 0;
  }

  get isMaking(): boolean {
    return this.making !== undefined && this.making.size > 0;
  }

  /** The published beans of one plan, by slot. Only the store writes to it. */
  beansOf(plan: object): readonly unknown[] {
    if (plan === this.owner.plan) return this.beans;
    const beans = (this.others ??= new WeakMap<object, unknown[]>()).get(plan) ?? [];
    this.others.set(plan, beans);
    return beans;
  }

  peek(bean: PlannedBean): unknown {
    return this.hasEnded ? undefined : this.beansOf(bean.owner)[this.slotOf(bean)];
  }

  creationOf(bean: PlannedBean): Work | undefined {
    return this.making?.get(bean);
  }

  isDestroyed(bean: PlannedBean): boolean {
    return this.destroyed?.has(bean) ?? false;
  }

  /** The beans that are still to be destroyed, dependents first. */
  inDestructionOrder(destroyables = this.destroyables ?? []): Destroyable[] {
    return this.owner.family.destructionOrder.sort(
      destroyables.filter(({ bean }) => !this.isDestroyed(bean)),
    );
  }

  /** A synchronous look-up has given up on this work. See {@link RestartGuard}. */
  noteGivenUp(work: Work): void {
    (this.restarts ??= new RestartGuard()).noteGivenUp(work);
  }

  noteFailure(bean: PlannedBean, error: unknown): void {
    if (codeOf(error) === 'ASYNC_REQUIRED') this.restarts?.block(bean, error);
  }

  assertMayRestart(bean: PlannedBean): void {
    this.restarts?.assertMayStart(bean);
  }

  start(creation: Work): void {
    (this.making ??= new Map()).set(creation.bean!, creation);
  }

  registerForDestruction(destroyable: Destroyable): void {
    // This bean has outlasted the wait for beans in flight, so nobody else will destroy it.
    if (this.state === 'destroying' || this.hasEnded) return this.destroyNow([destroyable]);
    (this.destroyables ??= []).push(destroyable);
    if (!this.isRequest) return;
    destroyable.requests.add(this);
    this.owner.requestsToEnd.add(this);
  }

  publish(bean: PlannedBean, instance: unknown): void {
    if (!this.hasEnded) (this.beansOf(bean.owner) as unknown[])[this.slotOf(bean)] = instance;
    this.making?.delete(bean);
  }

  discard(creations: readonly Work[]): void {
    const instances = new Map(creations.map((each) => [each.bean, each.instance]));
    for (const { bean } of creations) this.making!.delete(bean!);
    // A store that is closing destroys them in their turn.
    if (!this.isOpen) return;
    const failed = this.take(({ bean, instance }) => instances.has(bean) && instances.get(bean) === instance);
    // A factory may have returned the object of a bean that lives on.
    const own = failed.filter(
      ({ instance }) => !this.destroyables!.some((other) => other.instance === instance),
    );
    if (own.length > 0) this.destroyNow(own);
  }

  stopAdmitting(): void {
    if (this.isOpen) this.state = 'closing';
  }

  /** Ends a request outside any shutdown of its context. Returns a promise only if there is something to wait for. */
  close(onFailure: 'throw' | 'warn'): Promise<unknown> | undefined {
    if (!this.isOpen) return this.destruction;
    if (this.destroyables ?? this.isMaking)
      return runAsync(shutDown(this.owner.setup, (shutdown) => this.end(shutdown), onFailure));
    this.release();
    return undefined;
  }

  /**
   * Lets the beans in flight settle, and destroys every bean. If a request is ending already, this only waits for it.
   */
  *end(shutdown: Shutdown): Task<void> {
    if (this.isRequest && !this.isOpen)
      return yield* shutdown.attempt(
        () => 'closing a request',
        () => this.destruction,
      );
    this.state = 'closing';
    yield* settle('', this.startDestruction(this.destroyAll(shutdown, this.destruction)));
  }

  /**
   * Destroys one context's beans in this request. That context is closing, while the relative that opened the request
   * goes on.
   */
  *endPart(plan: object, shutdown: Shutdown): Task<void> {
    if (!this.isOpen) return yield* this.end(shutdown);
    const isPart = ({ bean }: Destroyable): boolean => bean.owner === plan;
    yield* this.destroySome(this.inDestructionOrder(this.take(isPart)), shutdown);
    this.others?.delete(plan);
  }

  /** Destroys beans while the store lives on. It leaves off before the first for which `stopsAt` is true. */
  *destroySome(
    destroyables: readonly Destroyable[],
    shutdown: Shutdown,
    stopsAt?: (destroyable: Destroyable) => boolean,
  ): Task<void> {
    yield* settle('', this.destruction);
    yield* settle('', this.startDestruction(this.destroyEach(destroyables, shutdown, stopsAt)));
  }

  private *destroyAll(shutdown: Shutdown, earlier: Promise<unknown> | undefined): Task<void> {
    if (this.isRequest) yield* awaitWork([...(this.making?.values() ?? [])], shutdown);
    yield* settle('', earlier);
    this.state = 'destroying';
    yield* this.destroyEach(this.inDestructionOrder(), shutdown);
    for (const { requests } of this.destroyables ?? []) requests.delete(this);
    this.release();
  }

  private destroyEach(
    destroyables: readonly Destroyable[],
    shutdown: Shutdown,
    stopsAt?: (destroyable: Destroyable) => boolean,
  ): Task<void> {
    return destroy(destroyables, shutdown, {
      stopsAt,
      onDestroyed: (bean) => (this.destroyed ??= new WeakSet()).add(bean),
    });
  }

  /** A timer or a socket that was opened in a request keeps its store, which must then keep no bean and no context. */
  private release(): void {
    if (this.isRequest) this.owner.openRequestCount--;
    if (this.owner.requestsToEnd.size > 0) this.owner.requestsToEnd.delete(this);
    this.state = 'ended';
    this.beans = NO_BEANS;
    this.destroyables = this.others = this.restarts = undefined;
    if (this.isRequest) this.owner = this.owner.afterEnd ?? this.owner;
  }

  private destroyNow(destroyables: Destroyable[]): void {
    const task = shutDown(
      this.owner.setup,
      (shutdown) => destroy(this.inDestructionOrder(destroyables), shutdown),
      'warn',
    );
    void this.startDestruction(task);
  }

  /** A request's destroy hooks run inside it, and a singleton's outside any, whoever ends them. */
  private startDestruction(task: Task<void>): void | Promise<void> {
    const start = (): void | Promise<void> => runEagerly(task);
    const running = this.isRequest ? insideRequest(this, start) : outsideRequests(start);
    if (running) this.destruction = Promise.allSettled([this.destruction, running]).then(() => undefined);
    return running;
  }

  private take(isTaken: (destroyable: Destroyable) => boolean): Destroyable[] {
    const taken = this.destroyables?.filter(isTaken) ?? [];
    this.destroyables = this.destroyables?.filter((each) => !isTaken(each));
    for (const { requests } of taken) if (requests !== this.owner.requestsToEnd) requests.delete(this);
    for (const { requests } of this.isRequest ? (this.destroyables ?? []) : []) requests.add(this);
    return taken;
  }

  private slotOf(bean: PlannedBean): number {
    return this.isRequest ? bean.requestSlot : bean.entry.id;
  }
}
