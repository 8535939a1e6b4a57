import { componentOptionsOf, declaredClasses } from '@haricot/scan/internal';
import { describeKey } from '../definitions/injectables';
import type { Candidates } from '../plan/candidates';
import type { PlannedBean } from '../plan/planned-bean';
import { draftClass, type Draft } from '../reflection/class-definitions';
import { addTo } from '../support/lists';

/** The index that the hints search. It is built once for a plan, on the first failure. */
export interface HintIndex {
  /** The components that the process has loaded, and that no context of the family has seen. */
  readonly unregistered: readonly Draft[];
  /** The beans, by the name of their class and of each key that they provide. */
  readonly byKeyName: ReadonlyMap<string, readonly PlannedBean[]>;
  readonly untyped: readonly PlannedBean[];
}

const indexes = new WeakMap<Candidates, HintIndex>();

export function hintIndexOf(candidates: Candidates): HintIndex {
  const known = indexes.get(candidates);
  if (known) return known;
  const { registry, beans } = candidates;
  const seen = new Set(
    [...registry.withAncestors(), ...registry.leftOut].map(({ definition }) => definition.type),
  );
  const unregistered = declaredClasses()
    .filter((type) => !seen.has(type) && componentOptionsOf(type))
    .map(draftClass);
  const byKeyName = new Map<string, PlannedBean[]>();
  const untyped: PlannedBean[] = [];
  for (const bean of beans) {
    const keys = [bean.type ?? [], bean.definition.provides ?? []].flat();
    if (keys.length === 0 && !bean.entry.isInner && !bean.definition.written?.names?.().length)
      untyped.push(bean);
    for (const name of keys.map(describeKey)) addTo(byKeyName, name, bean);
  }
  return indexes.set(candidates, { unregistered, byKeyName, untyped }).get(candidates)!;
}
