import type { Task } from '@haricot/core-io/internal';
import type { BeanPostProcessor } from '../definitions/callbacks';
import { labelOf, sourceOf } from '../definitions/entry';
import type { PlannedBean } from '../plan/planned-bean';
import { forEachComponent, postOrder, type Graph } from '../support/graph';
import { NOTHING } from '../support/lists';
import { callMethod, type MemberRef } from '../support/members';
import { inferClosers, mayNeedClosing } from './closers';
import type { Shutdown } from './shutdown';

/** An initialised bean that has something to do when it is destroyed. */
export interface Destroyable {
  readonly bean: PlannedBean;
  /** As it was constructed, before any post-processor replaced it. */
  readonly instance: unknown;
  readonly hooks: readonly MemberRef[];
  readonly processors: readonly BeanPostProcessor[];
  /** Where its context notes the open requests that it must end when it closes. */
  readonly requests: Set<object>;
  isDestroyed?: boolean;
}

/** Gives `undefined` if there is nothing to do, so that the container need not keep the bean. */
export function destroyableOf(
  bean: PlannedBean,
  instance: unknown,
  declared: readonly MemberRef[],
  allProcessors: readonly BeanPostProcessor[],
  requests: Set<object>,
): Destroyable | undefined {
  const { destroyMethod, defaultMethods, method } = bean.definition;
  if (declared.length + allProcessors.length === 0 && !method && !mayNeedClosing(instance)) return undefined;
  const isNamed =
    destroyMethod !== undefined || declared.some(({ name }) => name === defaultMethods?.destroy);
  const closers = isNamed ? NOTHING : inferClosers(instance, method !== undefined);
  const hooks =
    closers.length > 0
      ? [...declared, ...closers.filter((closer) => !declared.some(({ name }) => name === closer.name))]
      : declared;
  const processors = allProcessors.filter(
    (processor) => processor.postProcessBeforeDestruction !== undefined,
  );
  return hooks.length + processors.length > 0 ? { bean, instance, hooks, processors, requests } : undefined;
}

/** One after another: two beans may depend on each other in ways that no plan shows. */
export function* destroy(destroyables: readonly Destroyable[], shutdown: Shutdown): Task<void> {
  // Two definitions may give one object. The last of them to go is the one that all dependents come before.
  const callers = new Map<unknown, Map<unknown, Destroyable>>();
  for (const each of destroyables) {
    const byHook = callers.get(each.instance) ?? new Map<unknown, Destroyable>();
    for (const { access, name } of each.hooks) callers.set(each.instance, byHook.set(access ?? name, each));
  }
  for (const destroyable of destroyables) {
    const { bean, instance, hooks, processors } = destroyable;
    const describe = (what: string) => (): string => {
      const source = sourceOf(bean.entry);
      return `${what} of ${labelOf(bean.entry)} (the bean "${bean.name}"${source ? `, ${source}` : ''})`;
    };
    for (const processor of processors) {
      yield* shutdown.attempt(
        describe('postProcessBeforeDestruction()'),
        () => processor.postProcessBeforeDestruction!(instance, bean.entry.name),
        instance,
      );
    }
    for (const hook of hooks) {
      if (callers.get(instance)!.get(hook.access ?? hook.name) !== destroyable) continue;
      yield* shutdown.attempt(
        describe(`${String(hook.name)}()`),
        () => callMethod(instance, hook, []),
        instance,
      );
    }
    destroyable.isDestroyed = true;
  }
}

/** The beans that each bean looked up while it was being made. */
const lookedUp = new WeakMap<PlannedBean, Set<PlannedBean>>();
const requestBeansBehind = new WeakMap<PlannedBean, PlannedBean[]>();

export function noteLookup(asker: PlannedBean, found: readonly PlannedBean[]): void {
  const known = lookedUp.get(asker) ?? new Set();
  lookedUp.set(asker, known);
  for (const bean of found) known.add(bean);
}

/** What it holds, what it can reach later, and what it was seen to look up. */
function allUsedBy(bean: PlannedBean): PlannedBean[] {
  return [...bean.needs, ...bean.deferredNeeds, ...(lookedUp.get(bean) ?? [])];
}

/** A singleton stands for the request beans that it can reach. They are found once, not at the end of each request. */
function usedInRequestBy(bean: PlannedBean): PlannedBean[] {
  if (bean.scope !== 'singleton') return allUsedBy(bean);
  if (!requestBeansBehind.has(bean)) {
    const reached = postOrder([bean], (each) => (each.scope === 'request' ? [] : allUsedBy(each)));
    requestBeansBehind.set(
      bean,
      reached.filter(({ scope }) => scope === 'request'),
    );
  }
  return requestBeansBehind.get(bean)!;
}

/**
 * Dependents first. The reverse of initialisation is that already, but for beans that are reached
 * through a provider or a proxy, and were made after their holder. Those go after it too, unless
 * they depend on it in turn.
 */
export function inDestroyOrder(destroyables: readonly Destroyable[]): Destroyable[] {
  if (destroyables.length < 2) return [...destroyables];
  const beans: PlannedBean[] = [];
  const numbers = new Map<unknown, number>();
  const edges: number[][] = [];
  const numberOf = (bean: PlannedBean): number => {
    if (!numbers.has(bean)) numbers.set(bean, beans.push(bean) - 1);
    return numbers.get(bean)!;
  };
  // Numbered in the order of initialisation, which then breaks every tie.
  const held: Destroyable[][] = [];
  for (const each of destroyables) (held[numberOf(each.bean)] ??= []).push(each);
  const usedBy = destroyables[0]!.bean.scope === 'request' ? usedInRequestBy : allUsedBy;
  for (const bean of beans) edges.push(usedBy(bean).map(numberOf));

  const ordered: Destroyable[] = [];
  const graph: Graph<number> = {
    size: beans.length,
    numberOf: (node) => node,
    edgesOf: (node) => edges[node]!,
  };
  forEachComponent(graph, [...held.keys()], (component) => {
    for (const node of component.sort((a, b) => a - b)) ordered.push(...(held[node] ?? []));
  });
  return ordered.reverse();
}
