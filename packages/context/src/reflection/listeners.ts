import type { AbstractClass } from '@haricot/scan';
import { isClassLike, isUseOf, lastUse } from '@haricot/scan/internal';
import { EventListener } from '../decorators/injection';
import { Order } from '../decorators/traits';
import type { WrittenEvents } from '../definitions/written-types';
import type { MemberRef } from '../support/members';
import { methodsWith } from './bean-methods';
import { emittedOn, isSpecificClass } from './metadata';

/** A method that listens to events. */
export interface ListenerMethod extends WrittenEvents {
  readonly method: MemberRef;
  /** The event classes. They are `undefined` if the method takes every event, and empty if they are unknown. */
  readonly types: readonly AbstractClass[] | undefined;
  /** The method's own `@Order`. */
  readonly order: { order: number; priority?: boolean } | undefined;
}

export const ALL_EVENTS_LISTENER: ListenerMethod = {
  method: { name: 'onApplicationEvent' },
  types: undefined,
  order: undefined,
};

export function annotatedListenersOf(lineage: readonly AbstractClass[]): ListenerMethod[] {
  return methodsWith(EventListener, lineage).map(({ owner, member, uses }) => {
    const given = uses.flatMap((use) => (isUseOf(use, EventListener) ? (use.options?.types ?? []) : []));
    const declared = [emittedOn('paramtypes', owner, member)].flat().slice(0, 1);
    const types = given.length > 0 ? given : declared.filter(isSpecificClass);
    return {
      method: member,
      types: types.every(isClassLike) ? types : [],
      order: lastUse(uses, Order)?.options,
    };
  });
}
