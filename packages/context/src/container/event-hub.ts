import { HaricotError } from '@haricot/core-io';
import { canWait, isPromise, type Logger, type Task } from '@haricot/core-io/internal';
import type { AbstractClass } from '@haricot/scan';
import { labelOf } from '../definitions/entry';
import { asPromise } from '../engine/thenables';
import { rankOf, sortByRank } from '../plan/order';
import type { PlannedBean } from '../plan/planned-bean';
import type { ListenerMethod } from '../reflection/listeners';
import { callMethod } from '../support/members';
import { wrapFailure } from './bean-calls';
import type { Container } from './container';
import type { ContextState } from './context-state';
import {
  listenerOf,
  Multicaster,
  warnOfRejection,
  type ApplicationEventMulticaster,
  type ApplicationListener,
} from './multicaster';
import { specialBean } from './special-beans';

export type Listener<Event> = ApplicationListener<Event> | ((event: Event) => unknown);

interface BeanListener extends ListenerMethod {
  readonly bean: PlannedBean;
}

/** Connects one context's listeners to its multicaster, and keeps events until their listeners exist. */
export class EventHub {
  /** The user's own multicaster. */
  private custom: ApplicationEventMulticaster | undefined;
  private readonly added = new Map<Listener<never>, ApplicationListener[]>();
  private multicaster: ApplicationEventMulticaster | undefined;
  private container: Container | undefined;
  private readonly awaited = new WeakSet<object>();
  /** The events that were published before the multicaster had its listeners. */
  private early: object[] = [];
  /** The events that wait for listener beans that were not ready. The backlog exists only during a refresh. */
  private backlog: [BeanListener, object][] | undefined;

  constructor(
    private readonly logger: Logger,
    private readonly state: ContextState,
    private readonly parent: EventHub | undefined,
  ) {}

  add(listener: Listener<never>, type: AbstractClass | undefined): void {
    const hear = typeof listener === 'function' ? listener : listener?.onApplicationEvent?.bind(listener);
    if (typeof hear !== 'function') {
      throw new HaricotError(
        'INVALID_VALUE',
        'A listener is a function, or has an onApplicationEvent method.',
      );
    }
    if (!type && this.added.has(listener)) return;
    const adapter = {
      onApplicationEvent: (event: object) =>
        !type || event instanceof type ? this.resultOf(hear(event as never), listener, event) : undefined,
    };
    this.added.set(listener, [...(this.added.get(listener) ?? []), adapter]);
    this.multicaster?.addApplicationListener(adapter);
  }

  remove(listener: Listener<never>): void {
    for (const adapter of this.added.get(listener) ?? [])
      this.multicaster?.removeApplicationListener?.(adapter);
    this.added.delete(listener);
  }

  /** Tells this context's listeners, and then its parents'. With `awaits`, it returns a promise if a listener does. */
  publish(event: object, awaits: boolean): unknown {
    if (typeof event !== 'object' || event === null)
      throw new HaricotError(
        'INVALID_VALUE',
        'An event is an instance of a class: write publishEvent(new OrderPlaced(…)).',
      );
    if (this.state.phase !== 'new') this.state.assertUsable();
    const { parent } = this;
    const toParent = (): unknown => (parent?.state.isActive ? parent.publish(event, awaits) : undefined);
    const result = this.multicast(event, awaits);
    return isPromise(result) ? result.then(toParent) : toParent();
  }

  private multicast(event: object, awaits: boolean): unknown {
    const { multicaster } = this;
    if (!multicaster) return void this.early.push(event);
    if (awaits) this.awaited.add(event);
    else return warnOfRejection(multicaster.multicastEvent(event), event, this.logger);
    return multicaster.multicastEventAsync
      ? multicaster.multicastEventAsync(event)
      : multicaster.multicastEvent(event);
  }

  *initMulticaster(container: Container): Task<void> {
    const methods = ['addApplicationListener', 'multicastEvent'];
    this.custom = yield* specialBean<ApplicationEventMulticaster>(
      container,
      'applicationEventMulticaster',
      methods,
    );
  }

  *connect(container: Container): Task<void> {
    const listeners = container.plan.beans
      .filter((bean) => bean.listeners.length > 0)
      .flatMap((bean) => bean.listeners.map((each) => ({ ...each, bean })));
    // Only a bean that computes its order has to exist to be sorted.
    const computed = [
      ...new Set(listeners.filter(({ bean, order }) => !order && bean.computesOrder).map(({ bean }) => bean)),
    ];
    const instances = yield* container.instantiate(computed);
    const sorted = sortByRank(
      listeners,
      ({ bean, order }) => order ?? rankOf(bean, instances[computed.indexOf(bean)]),
    );
    const adapters = [
      ...[...this.added.values()].flat(),
      ...sorted.map((listener) => this.adapt(listener, container)),
    ];

    this.backlog = [];
    this.container = container;
    const multicaster = (this.multicaster = this.custom ?? new Multicaster(this.logger));
    if (multicaster instanceof Multicaster) multicaster.addAll(adapters);
    else for (const adapter of adapters) multicaster.addApplicationListener(adapter);
    for (const event of this.early.splice(0))
      yield* wrapFailure(listenerOf(event), undefined, () => this.multicast(event, false));
  }

  /** Adds a listener that was found only on a factory's result. Until `connect` has run, the plan keeps it instead. */
  addLate(bean: PlannedBean, listener: ListenerMethod): void {
    this.multicaster?.addApplicationListener(this.adapt({ ...listener, bean }, this.container!));
  }

  /** Delivers the events that had to wait. It runs once every eager singleton is ready. */
  *deliverBacklog(container: Container): Task<void> {
    const awaits = yield* canWait();
    const backlog = this.backlog ?? [];
    this.backlog = undefined;
    for (const [listener, event] of backlog) {
      yield* wrapFailure(listenerOf(event), listener.bean.entry, () => {
        const result = this.deliver(listener, event, container);
        return awaits ? result : warnOfRejection(result, event, this.logger);
      });
    }
  }

  disconnect(): void {
    this.multicaster = this.container = this.custom = this.backlog = undefined;
    this.early = [];
  }

  private adapt(listener: BeanListener, container: Container): ApplicationListener {
    let isBehind = false;
    const onApplicationEvent = (event: object): unknown => {
      const isWanted =
        listener.hears?.(event) ?? listener.types?.some((type) => event instanceof type) ?? true;
      if (!isWanted) return undefined;
      // Making the bean now could close a cycle with the publisher.
      isBehind =
        this.backlog !== undefined && (isBehind || container.engine.peek(listener.bean) === undefined);
      return isBehind ? void this.backlog!.push([listener, event]) : this.deliver(listener, event, container);
    };
    return { onApplicationEvent };
  }

  private deliver({ bean, method }: BeanListener, event: object, container: Container): unknown {
    const { engine } = container;
    const hear = (instance: unknown): unknown =>
      instance === null ? undefined : this.resultOf(callMethod(instance, method, [event]), instance, event);
    const store = bean.scope === 'request' ? engine.stores.currentRequest : engine.stores.singletons;
    const ready = store?.isRequest ? store.peek(bean) : engine.peek(bean);
    if (ready === null || store?.isDestroyed(bean)) return undefined;
    if (ready !== undefined) return hear(ready);
    // A request bean hears only the events of its own request, and none is made for a request that is closing.
    if (bean.scope === 'request' && !store?.isOpen) return undefined;
    if (!engine.mayCreate()) {
      return this.logger.warn(
        `${labelOf(bean.entry)} misses ${event.constructor.name}: the context makes no more beans.`,
      );
    }
    return container.lookupOfLink(bean).whenReady(hear, this.awaited.has(event));
  }

  /** A thenable may start its work when it is awaited, so it is touched only if the publisher awaits the event. */
  private resultOf(result: unknown, listener: unknown, event: object): unknown {
    return result !== undefined && this.awaited.has(event) ? asPromise(result, listener) : result;
  }
}
