import { runAsync, runEagerly, settle, type Task } from '@haricot/core-io/internal';
import type { PlannedBean } from '../plan/planned-bean';
import { awaitWorks } from './deadlocks';
import { destroy, inDestroyOrder, type Destroyable } from './destruction';
import type { Gathering } from './gathering';
import { insideRequest, outsideRequests } from './requests';
import { shutDown, type Shutdown, type ShutdownOptions } from './shutdown';
import type { Work } from './work';

/** The one owner of a scope's beans. Every creation, compiled or not, begins and ends here. */
export interface BeanStore {
  /** From now on, all who ask for the bean share this creation. */
  start(creation: Work): void;
  /** The bean is initialised, so it must be destroyed whatever happens next. */
  keep(destroyable: Destroyable): void;
  publish(bean: PlannedBean, instance: unknown): void;
  /** Forgets creations that have failed, and destroys what they had initialised. */
  discard(creations: readonly Work[]): void;
}

/** The context that opened a store. */
export interface StoreOwner {
  readonly plan: object;
  readonly host: ShutdownOptions;
}

let lastId = 0;

/** A context's singletons, or the beans of one request. Most requests need no more than `beans`. */
export class Store implements BeanStore {
  readonly id = (lastId = (lastId + 1) % 2 ** 30);
  /** By slot. With room from the start, most requests never have to grow it. */
  private readonly beans = new Array<unknown>(8);
  /** Of a request: the beans of the other contexts in its family, by plan. */
  private others: Map<object, unknown[]> | undefined = undefined;
  private making: Map<PlannedBean, Work> | undefined = undefined;
  /** In the order in which they were initialised. */
  private destroyables: Destroyable[] | undefined = undefined;
  /** While `closing`, beans in flight settle and no new one starts. Until `ended`, its beans can be looked up. */
  private state: 'open' | 'closing' | 'destroying' | 'ended' = 'open';
  /** Settles when the destruction that is under way has ended. */
  private destruction: Promise<unknown> | undefined = undefined;

  constructor(
    readonly owner: StoreOwner,
    /** Of a request: the topmost parent. A request spans a context and its children. */
    readonly family?: object,
    /** Of a request: the one that it was opened in. */
    readonly outer?: Store,
  ) {}

  get isOpen(): boolean {
    return this.state === 'open';
  }

  get hasEnded(): boolean {
    return this.state === 'ended';
  }

  get isMaking(): boolean {
    return this.making !== undefined && this.making.size > 0;
  }

  /** The published beans of one plan, by slot. Only the store writes to it. */
  beansOf(plan: object): readonly unknown[] {
    if (plan === this.owner.plan) return this.beans;
    const beans = (this.others ??= new Map<object, unknown[]>()).get(plan) ?? [];
    this.others.set(plan, beans);
    return beans;
  }

  peek(bean: PlannedBean): unknown {
    return this.hasEnded ? undefined : this.beansOf(bean.owner)[this.slotOf(bean)];
  }

  /** The instance, or its creation, or `undefined`. */
  find(bean: PlannedBean): unknown {
    const instance = this.peek(bean);
    return instance !== undefined ? instance : this.making?.get(bean);
  }

  isDestroyed(bean: PlannedBean): boolean {
    return (
      this.state === 'destroying' &&
      (this.destroyables?.some((each) => each.isDestroyed && each.bean === bean) ?? false)
    );
  }

  start(creation: Work): void {
    (this.making ??= new Map()).set(creation.bean!, creation);
  }

  keep(destroyable: Destroyable): void {
    // It has outlasted the wait for beans in flight, so nobody else will destroy it.
    if (this.state === 'destroying' || this.hasEnded) return this.destroyNow([destroyable]);
    (this.destroyables ??= []).push(destroyable);
    if (this.family) destroyable.requests.add(this);
  }

  publish(bean: PlannedBean, instance: unknown): void {
    (this.beansOf(bean.owner) as unknown[])[this.slotOf(bean)] = instance;
    this.making?.delete(bean);
  }

  discard(creations: readonly Work[]): void {
    const instances = new Map(creations.map((each) => [each.bean, (each as Gathering).instance]));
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

  /** Ends a request by itself. Gives a promise only if there is something to wait for. */
  close(onFailure: 'throw' | 'warn'): Promise<unknown> | undefined {
    if (!this.isOpen) return this.destruction;
    if (this.destroyables ?? this.isMaking)
      return runAsync(shutDown(this.owner.host, (shutdown) => this.end(shutdown), onFailure));
    this.state = 'ended';
    return undefined;
  }

  /** Lets its beans in flight settle, and destroys all. If that has begun already, it only waits. */
  *end(shutdown: Shutdown): Task<void> {
    if (this.family && !this.isOpen)
      return yield* shutdown.attempt(
        () => 'closing a request',
        () => this.destruction,
      );
    this.state = 'closing';
    yield* settle('', this.begin(this.destroyAll(shutdown, this.destruction)));
  }

  /** For a context that closes while a relative's request goes on. */
  *endPart(plan: object, shutdown: Shutdown): Task<void> {
    if (!this.isOpen) return yield* this.end(shutdown);
    const part = this.take(({ bean }) => bean.owner === plan);
    yield* settle('', this.begin(destroy(inDestroyOrder(part), shutdown)));
  }

  private *destroyAll(shutdown: Shutdown, earlier: Promise<unknown> | undefined): Task<void> {
    if (this.family) yield* awaitWorks([...(this.making?.values() ?? [])], shutdown);
    yield* settle('', earlier);
    this.state = 'destroying';
    yield* destroy(inDestroyOrder(this.destroyables ?? []), shutdown);
    this.state = 'ended';
    for (const { requests } of this.destroyables ?? []) requests.delete(this);
    this.destroyables = this.others = undefined;
    this.beans.length = 0;
  }

  private destroyNow(destroyables: readonly Destroyable[]): void {
    const task = shutDown(
      this.owner.host,
      (shutdown) => destroy(inDestroyOrder(destroyables), shutdown),
      'warn',
    );
    void this.begin(task);
  }

  /** A request's destroy hooks run inside it, and a singleton's outside any, whoever ends them. */
  private begin(task: Task<void>): void | Promise<void> {
    const start = (): void | Promise<void> => runEagerly(task);
    const running = this.family ? insideRequest(this, start) : outsideRequests(start);
    if (running) this.destruction = Promise.allSettled([this.destruction, running]).then(() => undefined);
    return running;
  }

  private take(isTaken: (destroyable: Destroyable) => boolean): Destroyable[] {
    const taken = this.destroyables?.filter(isTaken) ?? [];
    this.destroyables = this.destroyables?.filter((each) => !isTaken(each));
    for (const { requests } of taken) requests.delete(this);
    for (const { requests } of this.family ? (this.destroyables ?? []) : []) requests.add(this);
    return taken;
  }

  private slotOf(bean: PlannedBean): number {
    return this.family ? bean.requestSlot : bean.entry.id;
  }
}
