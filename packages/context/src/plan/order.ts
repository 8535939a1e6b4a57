import type { Ordered } from '../definitions/callbacks';
import type { PlannedBean } from './planned-bean';

interface Rank {
  readonly order?: number;
  readonly priority?: boolean;
}

export function isOrdered(bean: PlannedBean): boolean {
  return bean.definition.order !== undefined || bean.computesOrder;
}

export function rankOf(bean: PlannedBean, instance: unknown): Rank {
  return bean.computesOrder
    ? { ...bean.definition, order: (instance as Ordered).getOrder() }
    : bean.definition;
}

/** Sorts items with priority first, then by order. Items of equal rank keep their sequence. */
export function sortByRank<T>(items: readonly T[], rank: (item: T) => Rank): T[] {
  return items
    .map((item) => ({ item, rank: rank(item) }))
    .sort(
      ({ rank: a }, { rank: b }) =>
        Number(!a.priority) - Number(!b.priority) || (a.order ?? Infinity) - (b.order ?? Infinity) || 0,
    )
    .map(({ item }) => item);
}

/** Pairs beans with their instances, sorted. As in Spring, a `null` bean is left out. */
export function inOrder(
  beans: readonly PlannedBean[],
  instances: readonly unknown[],
): [PlannedBean, unknown][] {
  const pairs = beans
    .map((bean, index): [PlannedBean, unknown] => [bean, instances[index]])
    .filter(([, instance]) => instance !== null);
  return beans.some(isOrdered) ? sortByRank(pairs, (pair) => rankOf(...pair)) : pairs;
}
