import type { AbstractClass } from '@haricot/scan';
import { shapeOf } from '../reflection/class-shape';
import type { ListenerMethod } from '../reflection/listeners';
import { classOf, getMember, type MemberRef } from '../support/members';
import type { PlannedBean } from './planned-bean';
import { beansIn, deferredBeansIn, type Link, type Wiring } from './wiring';

/**
 * Records what the classes that a factory has returned add to the wiring of its declared type. A factory may make
 * a new class at each call, so a dependency or listener is kept once, in a form that does not hold its class.
 */
export class ResultWirings {
  private readonly byClass = new WeakMap<AbstractClass, Wiring>();
  /** Maps each added dependency to a description of its injection point. */
  private readonly direct = new Map<PlannedBean, string>();
  private readonly deferred = new Map<PlannedBean, [string, Link]>();
  /** This list and `listeners` both start with those of the declared type. */
  dependencies: readonly PlannedBean[];
  listeners: readonly ListenerMethod[];

  constructor(private readonly declared: Wiring) {
    this.dependencies = declared.dependencies;
    this.listeners = declared.listeners;
  }

  of(type: AbstractClass): Wiring | undefined {
    return this.byClass.get(type);
  }

  links(): [string, Link][] {
    return [
      ...Array.from(this.direct, ([dependency, where]): [string, Link] => [where, dependency]),
      ...this.deferred.values(),
    ];
  }

  /** Adds and returns the dependencies that no earlier result had, so that the plan can check them. */
  addDependencies(wiring: Wiring): PlannedBean[] {
    const added: PlannedBean[] = [];
    for (const { where, links } of wiring.injections.slice(this.declared.injections.length)) {
      for (const dependency of beansIn(links)) {
        if (this.direct.has(dependency)) continue;
        this.direct.set(dependency, where);
        added.push(dependency);
      }
    }
    if (added.length > 0) this.dependencies = [...this.dependencies, ...added];
    return added;
  }

  removeDependencies(refused: readonly PlannedBean[]): void {
    for (const dependency of refused) this.direct.delete(dependency);
    this.dependencies = [...this.declared.dependencies, ...this.direct.keys()];
  }

  /** Stores a wiring whose dependencies passed the checks, and returns the listeners that no earlier result had. */
  accept(type: AbstractClass, wiring: Wiring): ListenerMethod[] {
    this.byClass.set(type, wiring);
    for (const { where, links } of wiring.injections.slice(this.declared.injections.length)) {
      for (const link of links) {
        const kind = link.kind === 'lazy' ? 'lazy' : 'provider';
        for (const target of deferredBeansIn([link])) this.deferred.set(target, [where, { kind, target }]);
      }
    }
    const added = wiring.listeners
      .filter(({ method }) => !this.listeners.some((known) => known.method.name === method.name))
      .map((listener) => ({ ...listener, method: withoutClass(listener.method) }));
    if (added.length > 0) this.listeners = [...this.listeners, ...added];
    return added;
  }
}

/** The accessor of a `#private` method belongs to one class, so it is looked up again for each instance. */
function withoutClass({ name, access }: MemberRef): MemberRef {
  const get = (instance: unknown): unknown => {
    const own = shapeOf(classOf(instance)).listeners.find(({ method }) => method.name === name);
    return own && getMember(instance, own.method);
  };
  return access ? { name, access: { get } } : { name };
}
