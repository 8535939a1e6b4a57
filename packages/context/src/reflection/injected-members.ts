import type { AbstractClass } from '@haricot/scan';
import { isOnMember, isUseOf, lastUse, usesOn, type Use } from '@haricot/scan/internal';
import { Bean } from '../decorators/configuration';
import { Autowired, Lazy, Qualifier, Value } from '../decorators/injection';
import type { WrittenTypes } from '../definitions/written-types';
import { addTo } from '../support/lists';
import type { MemberRef } from '../support/members';
import {
  explicitKeyIn,
  hidesParameters,
  methodPoints,
  pointOf,
  type InjectionPoint,
} from './injection-points';
import { emittedOn } from './metadata';

/** A member that is filled after construction. A `property` is one that a definition names. */
export interface InjectedMember extends MemberRef {
  readonly place: 'field' | 'setter' | 'method' | 'property';
  readonly isStatic: boolean;
  readonly points: readonly InjectionPoint[];
  /** See {@link hidesParameters}. */
  readonly hidesParameters?: boolean;
}

export function whereOf({ place, name }: InjectedMember): string {
  return `${place} ${String(name)}${place === 'method' ? '()' : ''}`;
}

/** Returns the members to inject, with base classes first and fields before methods, as in Spring. */
export function injectedMembersOf(lineage: readonly AbstractClass[], types?: WrittenTypes): InjectedMember[] {
  const found = new Map<unknown, InjectedMember>();
  for (const owner of lineage.toReversed()) {
    const usesByName = new Map<unknown, Use[]>();
    for (const use of usesOn(owner).filter(isOnMember)) addTo(usesByName, use.member!.name, use);
    const members = [...usesByName.values()].flatMap((uses) => injectedMemberOf(owner, uses, types) ?? []);
    members.sort((a, b) => Number(a.place !== 'field') - Number(b.place !== 'field'));
    // A private member is keyed by its accessor, so a subclass's member of the same name does not replace it.
    for (const member of members) found.set(member.access ?? member.name, member);
  }
  return [...found.values()];
}

function injectedMemberOf(
  owner: AbstractClass,
  uses: readonly Use[],
  types: WrittenTypes | undefined,
): InjectedMember | undefined {
  if (lastUse(uses, Bean)) return undefined;
  const marker = uses.findLast((use) =>
    [Autowired, Value, Qualifier, Lazy].some((each) => isUseOf<unknown>(use, each)),
  );
  if (!marker) return undefined;
  const own = uses.filter(({ member }) => member!.place !== 'parameter');
  const member = marker.member!;
  const written = types?.member?.(member.name!);
  if (member.place === 'field' || member.place === 'setter') {
    return {
      ...member,
      place: member.place,
      points: [pointOf(explicitKeyIn(own), emittedOn('type', owner, member), own, written?.[0])],
    };
  }
  const inject = explicitKeyIn(own) && (lastUse(own, Autowired)?.options?.keys ?? explicitKeyIn(own));
  return {
    ...member,
    place: 'method',
    points: methodPoints(owner, member, { inject }, written, own),
    hidesParameters:
      !written && !lastUse(own, Autowired)?.options && !inject && hidesParameters(owner, member),
  };
}
