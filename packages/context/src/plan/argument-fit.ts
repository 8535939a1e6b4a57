import { Resource } from '@haricot/core-io';
import type { AbstractClass } from '@haricot/scan';
import { isSubclass } from '@haricot/scan/internal';
import type { GivenArgument } from '../definitions/given-arguments';
import { hasMember, mayAddMembers, methodsOf } from '../reflection/instance-members';
import { DATA_TYPES, isSpecificClass } from '../reflection/metadata';
import { isOfType, type Candidates } from './candidates';
import type { PlannedBean } from './planned-bean';

/** How an argument suits a parameter. TypeScript's types are structural, so an unrelated class may be right. */
export type Fit =
  /** It is of the parameter's type. */
  | 'sure'
  /** The parameter takes anything, or the argument is `null`. */
  | 'free'
  /** Only the finished bean will tell. */
  | 'unknown'
  /** It is of another class, which looks like an implementation. */
  | 'alike'
  | 'doubtful'
  | 'wrong';

const FROM_TEXT: ReadonlySet<unknown> = new Set([...DATA_TYPES, Array, Date, URL, Resource]);

/** `bean` is what the argument refers to, if that exists. */
export function fitOf(
  { holds }: GivenArgument,
  bean: PlannedBean | undefined,
  wanted: unknown,
  candidates: Candidates,
): Fit {
  const isData = DATA_TYPES.has(wanted) || wanted === Array;
  if (holds === 'null' || !(isData || isSpecificClass(wanted))) return 'free';
  if (holds === 'text') return FROM_TEXT.has(wanted) ? 'sure' : 'wrong';
  if (holds === 'data') return isData ? 'wrong' : 'unknown';
  if (holds !== 'bean') return holds === wanted ? 'sure' : DATA_TYPES.has(wanted) ? 'wrong' : 'doubtful';
  return bean ? fitOfBean(bean, wanted as AbstractClass, candidates) : 'unknown';
}

function fitOfBean(bean: PlannedBean, wanted: AbstractClass, candidates: Candidates): Fit {
  const { type } = bean;
  if (isOfType(bean, wanted)) return 'sure';
  // A factory may return a subclass of what it declares.
  if (!type || (bean.definition.factory && isSubclass(wanted, type))) return 'unknown';
  if (DATA_TYPES.has(wanted)) return 'wrong';
  const methods = methodsOf(wanted);
  if (methods.length === 0) {
    // That is all that is left of an abstract class that serves as an interface.
    return !hasOwnBean(wanted, candidates) && methodsOf(type).length > 0 ? 'alike' : 'doubtful';
  }
  const shared = methods.filter((name) => hasMember(type, name));
  if (shared.length === methods.length) return 'alike';
  // A factory's result may have methods that its declared class does not show.
  const mayHaveMore = bean.definition.factory ?? mayAddMembers(type);
  return shared.length > 0 || mayHaveMore ? 'doubtful' : 'wrong';
}

/** Whether a bean has this very class, which therefore is no interface. */
export function hasOwnBean(type: AbstractClass, candidates: Candidates | undefined): boolean {
  if (!candidates) return false;
  return candidates.matching(type).some((bean) => bean.type === type) || hasOwnBean(type, candidates.parent);
}
