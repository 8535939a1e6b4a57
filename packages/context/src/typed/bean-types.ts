import { isClassLike } from '@haricot/scan/internal';
import type { MethodFacts, Type } from '@haricot/types';
import type { BeanDefinition, BeanMethod } from '../definitions/bean-definition';
import { isTypeName } from '../definitions/of-type';
import { shapeOf } from '../reflection/class-shape';
import { NOTHING } from '../support/lists';
import type { FactFinder, Inherited } from './fact-finder';
import { argumentsOf, formsOf, idOf, isHaricots, isSameId, typesIn } from './type-ids';

/** A bean type lists, in `is`, all the types that a bean can be injected as. */
export interface BeanType {
  readonly is: readonly Type[];
  /** The aliases that it is written as, each with what it stands for. */
  readonly aliases: readonly Type[];
  /** The names of the bean's classes and tokens that have no type id. */
  readonly unidentified: readonly string[];
  /** This is false if no facts were read for the bean, so that only its run-time classes are known. */
  readonly isRead: boolean;
  /** The reason why the bean may have more types than `is` lists. It completes "It cannot be told, since …". */
  readonly doubt: string | undefined;
  /** The globals in `is` whose supertypes were not read. */
  readonly unread: readonly string[];
}

export function factsOfMethod(
  { holderClass, name }: BeanMethod,
  finder: FactFinder,
): (Inherited & { method: MethodFacts }) | undefined {
  const owner = finder
    .inherited(holderClass)
    .find(({ known }) => Object.hasOwn(known.facts.methods ?? {}, name));
  return owner && { ...owner, method: owner.known.facts.methods![name as string]! };
}

/** The `T` of a `FactoryBean<T>` among a bean's types. */
export function productTypesIn(types: readonly Type[]): Type[] {
  return types
    .filter((each) => isHaricots(idOf(each), 'FactoryBean'))
    .flatMap(argumentsOf)
    .map((each) => formsOf(each)[0]!);
}

function productSupertypesOf({ type, method }: BeanDefinition, finder: FactFinder): readonly Type[] {
  const methodFacts = method && factsOfMethod(method, finder);
  const returned = methodFacts?.method.returns.product;
  if (returned) return typesIn(returned).map(methodFacts.adapt);
  const product = type && finder.known(type)?.facts.product;
  return product ? typesIn(product) : NOTHING;
}

/** `named` gives the type for an `ofType(…)` that the bean provides. */
export function beanTypeOf(
  definition: BeanDefinition,
  finder: FactFinder,
  named?: (text: string) => Type,
): BeanType {
  const { type, method, provides = NOTHING, productOf } = definition;
  const methodFacts = method && factsOfMethod(method, finder);
  let is: readonly Type[] = methodFacts
    ? typesIn(methodFacts.method.returns).map(methodFacts.adapt)
    : NOTHING;
  let aliases: readonly Type[] = methodFacts?.method.returns.aliases?.map(methodFacts.adapt) ?? NOTHING;
  let unidentified: readonly string[] = NOTHING;
  let unread = methodFacts?.method.returns.unread ?? NOTHING;
  let doubt =
    is.length > 0 || (!type && provides.length === 0) ? methodFacts?.method.returns.doubt : undefined;
  if (productOf) {
    is = merged(is, productSupertypesOf(productOf, finder));
    is = merged(is, productTypesIn(beanTypeOf(productOf, finder).is));
  }
  for (const key of type ? [type, ...provides] : provides) {
    if (!isClassLike(key)) {
      if (!isTypeName(key)) unidentified = unidentified.concat(key.description);
      else if (named) is = merged(is, [named(key.description)]);
      continue;
    }
    for (const { known, adapt, is: written } of finder.inherited(key)) {
      is = merged(is, written);
      if (known.facts.aliases) aliases = aliases.concat(known.facts.aliases.map(adapt));
      doubt ??= known.facts.doubt;
      if (known.facts.unread) unread = unread.concat(known.facts.unread);
    }
    const found = finder.find(key);
    if (found && 'kind' in found && found.kind === 'unseen') doubt ??= found.why;
    for (const each of shapeOf(key).lineage) {
      const ids = finder.classIds.idsOf(each);
      if (ids.length > 0) is = merged(is, ids);
      // A subclass's facts already list its base classes, so those do not count as unidentified.
      else if (key !== type || !finder.known(key)) unidentified = unidentified.concat(each.name);
    }
  }
  return {
    is,
    aliases,
    unidentified,
    unread,
    isRead: Boolean(methodFacts ?? (type && finder.known(type))),
    doubt,
  };
}

/** Merges two lists of types. The better-known list comes first, so a type in both keeps its arguments from there. */
function merged(known: readonly Type[], more: readonly Type[]): readonly Type[] {
  if (known.length === 0) return more;
  const added = more.filter((each) => !known.some((other) => isSameId(idOf(other), idOf(each))));
  return added.length > 0 ? [...known, ...added] : known;
}
