import type { AbstractClass } from '@haricot/scan';
import { hasUse, isClassLike, isOnMember, isUseOf, lastUse, lineageOf, usesOn } from '@haricot/scan/internal';
import { methodUsesOn } from './class-definitions';
import { EventListener } from '../decorators/injection';
import { Order } from '../decorators/traits';
import { hasMethod } from '../definitions/callbacks';
import { NOTHING, type Hook, type PlannedBean } from '../plan/planned-bean';
import { isSpecificClass } from './points';
import { fault } from '../plan/problems';
import type { Report } from '../plan/wiring';

/** A bean's method that hears events. */
export interface PlannedListener {
  readonly bean: PlannedBean;
  readonly method: Hook;
  /** `undefined` for every event. */
  readonly types: readonly AbstractClass[] | undefined;
  /** The method's own `@Order`. */
  readonly order: { order: number; priority?: boolean } | undefined;
}

export function listenersOf(
  bean: PlannedBean,
  type: AbstractClass | undefined,
  report: Report,
): readonly PlannedListener[] {
  if (!type || bean.override || bean.factory) return NOTHING;
  if (!hasUse(type, isOnMember) && !hasMethod(type, 'onApplicationEvent')) return NOTHING;
  const found: PlannedListener[] = [];
  const isTaken = (name: unknown): boolean => found.some(({ method }) => method.name === name);
  for (const owner of lineageOf(type)) {
    for (const use of usesOn(owner)) {
      if (!isUseOf(use, EventListener) || isTaken(use.member!.name)) continue;
      const name = use.member!.name!;
      const uses = methodUsesOn(owner, name);
      const given = uses.flatMap((each) => (isUseOf(each, EventListener) ? (each.options?.types ?? []) : []));
      const declared = (
        Reflect.getOwnMetadata('design:paramtypes', owner.prototype as object, name) as unknown[] | undefined
      )?.[0];
      const types = given.length > 0 ? given : [declared].filter(isSpecificClass);
      if (types.length === 0 || !types.every(isClassLike)) {
        const fix =
          'Write @EventListener(EventClass), with a class from a file that does not import this one.';
        report(
          bean,
          `method ${String(name)}()`,
          fault('UNKNOWN_TYPE', 'the class of the event is unknown', fix),
        );
      }
      found.push({ bean, method: use.member!, types, order: lastUse(uses, Order)?.options });
    }
  }
  if (hasMethod(type, 'onApplicationEvent') && !isTaken('onApplicationEvent')) {
    found.push({ bean, method: { name: 'onApplicationEvent' }, types: undefined, order: undefined });
  }
  return found;
}
