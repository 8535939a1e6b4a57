import { siteOf } from '@haricot/scan/internal';
import { labelOf, sourceOf } from '../definitions/entry';
import type { Plan } from '../plan/plan';
import { parametersOf } from '../reflection/blueprint';
import { shapeOf } from '../reflection/class-shape';
import { NOT_EMITTED } from '../reflection/metadata';
import type { CheckedContext } from './checked-context';
import { untypedDefaults, writtenTypes } from './initial-values';

/**
 * Warns of a parameter like `clock: Clock = new Clock()`, which gets the bean with metadata and keeps its default
 * without.
 */
export function checkDefaults({ plan, warnings }: CheckedContext): void {
  let classNames: Set<string> | undefined;
  for (const bean of plan.beans) {
    const { inject, factory, method, type } = bean.definition;
    const owner = method?.declaringClass ?? (factory ? undefined : type);
    // A list of keys means the same on every toolchain.
    if (!owner || inject || bean.override || bean.producedBy) continue;
    // A class with plain parameters had its types emitted, so it needs no warning.
    if (!method && !bean.shape.options?.inject && bean.shape.plainParameters?.length) continue;
    for (const { index, name, constructed } of untypedDefaults(owner, method)) {
      // No compiler emits types for a class that has no decorator.
      if (!method && !siteOf(owner)) continue;
      const point = parametersOf(bean.definition)[index];
      if (point && (point.keyIs !== 'unknown' || point.declared !== NOT_EMITTED)) continue;
      const [wanted] = writtenTypes(owner, name) ?? [constructed];
      if (!wanted || wanted === type?.name || !(classNames ??= classNamesIn(plan)).has(wanted)) continue;
      warnings.add(
        'DEFAULT_NOT_INJECTED',
        sourceOf(bean.entry),
        `${bean.parameterName(index)} of ${labelOf(bean.entry)} keeps its default and gets no ${wanted} bean, since there is no metadata to tell its type`,
        `List the keys: @${method ? 'Bean' : 'Component'}({ inject: [${index > 0 ? '…, ' : ''}${wanted}] }). A list that ends before it keeps the default.`,
      );
    }
  }
}

function classNamesIn({ registry }: Plan): Set<string> {
  const classes = registry.withAncestors().flatMap(({ definition }) => shapeOf(definition.type).lineage);
  return new Set(classes.map(({ name }) => name));
}
