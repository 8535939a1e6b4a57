import {
  DATA_TYPES,
  hasMember,
  isSpecificClass,
  mayAddMembers,
  methodsOf,
  type BeanSummary,
  type BeanToComplete,
} from '@haricot/context/internal';
import { Resource } from '@haricot/core-io';
import type { AbstractClass } from '@haricot/scan';
import { isSubclass } from '@haricot/scan/internal';
import type { GivenArgument } from './arguments';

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

/** Rates how well an argument suits a parameter. `bean` is the bean that the argument refers to, if it exists. */
export function fitOf(
  { kind }: GivenArgument,
  bean: BeanSummary | undefined,
  wanted: unknown,
  owner: BeanToComplete,
): Fit {
  const isData = DATA_TYPES.has(wanted) || wanted === Array;
  if (kind === 'null' || !(isData || isSpecificClass(wanted))) return 'free';
  if (kind === 'text') return FROM_TEXT.has(wanted) ? 'sure' : 'wrong';
  if (kind === 'data') return isData ? 'wrong' : 'unknown';
  if (kind !== 'bean') return kind === wanted ? 'sure' : DATA_TYPES.has(wanted) ? 'wrong' : 'doubtful';
  return bean ? fitOfBean(bean, wanted as AbstractClass, owner) : 'unknown';
}

function fitOfBean(bean: BeanSummary, wanted: AbstractClass, owner: BeanToComplete): Fit {
  const { type } = bean.definition;
  if (bean.isOfType(wanted)) return 'sure';
  // A factory may return a subclass of what it declares.
  if (!type || (bean.definition.factory && isSubclass(wanted, type))) return 'unknown';
  if (DATA_TYPES.has(wanted)) return 'wrong';
  const methods = methodsOf(wanted);
  if (methods.length === 0) {
    // An abstract class that serves as an interface has no methods at run time, so there is nothing to compare.
    return !owner.hasBeanOfClass(wanted) && methodsOf(type).length > 0 ? 'alike' : 'doubtful';
  }
  const shared = methods.filter((name) => hasMember(type, name));
  if (shared.length === methods.length) return 'alike';
  // A factory's result may have methods that its declared class does not show.
  const mayHaveMore = bean.definition.factory ?? mayAddMembers(type);
  return shared.length > 0 || mayHaveMore ? 'doubtful' : 'wrong';
}
