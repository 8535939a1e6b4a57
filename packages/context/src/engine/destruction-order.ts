import type { PlannedBean } from '../plan/planned-bean';
import { forEachComponent, postOrder, type Graph } from '../support/graph';
import type { Destroyable } from './destruction';

/** Sorts beans so that dependents are destroyed first. */
export class DestructionOrder {
  /** The beans that each bean looked up while it was being made. */
  readonly #lookedUp = new WeakMap<PlannedBean, Set<PlannedBean>>();
  /** The request beans that each singleton can reach. They are found once, not at the end of each request. */
  readonly #requestBeansBehind = new WeakMap<PlannedBean, PlannedBean[]>();

  /**
   * Records a look-up. `found` must belong to the context of `caller` or to a parent, so that it lives at least as
   * long.
   */
  noteLookup(caller: PlannedBean, found: PlannedBean): void {
    this.#lookedUp.set(caller, (this.#lookedUp.get(caller) ?? new Set<PlannedBean>()).add(found));
  }

  /** The beans that a bean holds, can reach through a provider or a proxy, or was seen to look up. */
  usedBy(bean: PlannedBean): PlannedBean[] {
    return [...bean.dependencies, ...bean.deferredDependencies, ...(this.#lookedUp.get(bean) ?? [])];
  }

  /**
   * Beans are destroyed in the reverse order of their initialisation. The exception is a bean that was made after its
   * holder, through a provider or a proxy: it is still destroyed after the holder, unless it depends on the holder in
   * turn.
   */
  sort(destroyables: Destroyable[]): Destroyable[] {
    if (destroyables.length < 2) return destroyables;
    const beans: PlannedBean[] = [];
    const numbers = new Map<PlannedBean, number>();
    const numberOf = (bean: PlannedBean): number => {
      if (!numbers.has(bean)) numbers.set(bean, beans.push(bean) - 1);
      return numbers.get(bean)!;
    };
    // The beans are numbered in the order of initialisation, which then breaks every tie.
    const byNumber: Destroyable[][] = [];
    for (const each of destroyables) (byNumber[numberOf(each.bean)] ??= []).push(each);
    const isRequest = destroyables[0]!.bean.scope === 'request';
    const edges: number[][] = [];
    for (const bean of beans)
      edges.push((isRequest ? this.#usedInRequestBy(bean) : this.usedBy(bean)).map(numberOf));

    const ordered: Destroyable[] = [];
    const graph: Graph<number> = {
      size: beans.length,
      numberOf: (node) => node,
      edgesOf: (node) => edges[node]!,
    };
    forEachComponent(graph, [...byNumber.keys()], (component) => {
      for (const node of component.sort((a, b) => a - b)) ordered.push(...(byNumber[node] ?? []));
    });
    return ordered.reverse();
  }

  /** Among a request's beans, a singleton only stands for the request beans that it can reach. */
  #usedInRequestBy(bean: PlannedBean): PlannedBean[] {
    if (bean.scope !== 'singleton') return this.usedBy(bean);
    let behind = this.#requestBeansBehind.get(bean);
    if (!behind) {
      const reached = postOrder([bean], (each) => (each.scope === 'request' ? [] : this.usedBy(each)));
      this.#requestBeansBehind.set(bean, (behind = reached.filter(({ scope }) => scope === 'request')));
    }
    return behind;
  }
}
