import { labelOf, sourceOf } from '../definitions/entry';
import { describeKey } from '../definitions/injectables';
import type { Selector } from '../definitions/selector';
import type { Candidates, Query } from '../plan/candidates';
import type { PlannedBean } from '../plan/planned-bean';
import { postOrder } from '../support/graph';
import { addTo, NOTHING } from '../support/lists';
import type { CheckedContext } from './checked-context';

/** Warns of each bean that a list, a map or an optional injection point lacks, though it came close. */
export function checkOverlookedBeans({ plan, warnings }: CheckedContext): void {
  if (plan.openQueries.size === 0) return;
  const contexts: Candidates[] = [];
  for (let each: Candidates | undefined = plan.candidates; each; each = each.parent) contexts.push(each);
  const dependents = new Map<PlannedBean, PlannedBean[]>();
  const injected = new Set<PlannedBean>();
  for (const bean of contexts.flatMap(({ beans }) => beans)) {
    for (const dependency of bean.dependencies) addTo(dependents, dependency, bean);
    for (const dependency of [...bean.dependencies, ...bean.deferredDependencies]) injected.add(dependency);
  }

  const warn = (
    key: Selector,
    { requester }: Query,
    bean: Parameters<typeof labelOf>[0],
    how: string,
    fix: string,
  ): void =>
    warnings.add(
      'BEAN_NOT_MATCHED',
      sourceOf(bean),
      `${labelOf(requester!.entry)} asks for ${key.description} and does not get ${labelOf(bean)}, which ${how}`,
      fix,
    );
  for (const [key, queries] of plan.openQueries) {
    for (const candidates of contexts) {
      for (const [bean, how, fix] of key.overlooked?.(candidates.beans, injected) ?? NOTHING) {
        // A bean that depends on the requester was not meant for it: they would be a cycle.
        const isMeant = (query: Query): boolean =>
          candidates.couldBeCandidate(bean, query) &&
          !postOrder([query.requester!], (each) => dependents.get(each) ?? NOTHING).includes(bean);
        const query = queries.find(isMeant);
        if (query) warn(key, query, bean.entry, how, fix);
      }
    }
    for (const bean of plan.registry.leftOut) {
      const { gaveWayFor, definition } = bean;
      if (!gaveWayFor || !key.matches(definition) || plan.candidates.chooseAll({ key }).length > 0) continue;
      warn(key, queries[0]!, bean, `gave way to another ${describeKey(gaveWayFor)}`, narrowCondition(key));
    }
  }
}

/** The fix for a fallback that gave way for one of its types, and is still needed for `key`. */
export function narrowCondition(key: Selector): string {
  return `Narrow its condition: @ConditionalOnMissingBean({ type: ofType('${key.description}') }).`;
}
