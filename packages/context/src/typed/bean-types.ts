import type { AbstractClass } from '@haricot/scan';
import { isClassLike } from '@haricot/scan/internal';
import type { KindFacts, MethodFacts, Type } from '@haricot/types';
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

const UNKNOWN: BeanType = {
  is: NOTHING,
  aliases: NOTHING,
  unidentified: NOTHING,
  isRead: false,
  doubt: undefined,
  unread: NOTHING,
};

/** What the facts of a class and its base classes say is the same in every context. */
const lineageTypes = new WeakMap<readonly Inherited[], BeanType>();

/** `named` gives the type for an `ofType(…)` that the bean provides. */
export function beanTypeOf(
  definition: BeanDefinition,
  finder: FactFinder,
  named?: (text: string) => Type,
): BeanType {
  const { type, method, provides, productOf } = definition;
  let beanType = method ? returnedTypeOf(definition, finder) : UNKNOWN;
  if (productOf) beanType = extended(beanType, { is: productTypesOf(productOf, finder) });
  if (type) beanType = combined(beanType, classTypeOf(type, finder, type));
  provides?.forEach((key) => {
    if (isClassLike(key)) beanType = extended(beanType, { ...classTypeOf(key, finder, type), isRead: false });
    else if (!isTypeName(key)) beanType = extended(beanType, { unidentified: [key.description] });
    else if (named) beanType = extended(beanType, { is: [named(key.description)] });
  });
  return beanType;
}

function returnedTypeOf({ type, method, provides }: BeanDefinition, finder: FactFinder): BeanType {
  const methodFacts = factsOfMethod(method!, finder);
  if (!methodFacts) return UNKNOWN;
  const written = writtenTypeOf(methodFacts.method.returns, methodFacts);
  // Where no return type is written, a class or a token that the bean was given leaves no doubt.
  const isGiven = written.is.length === 0 && (type ?? provides?.[0]);
  return isGiven ? { ...written, doubt: undefined } : written;
}

function productTypesOf(factory: BeanDefinition, finder: FactFinder): readonly Type[] {
  const { type, method } = factory;
  const methodFacts = method && factsOfMethod(method, finder);
  const returned = methodFacts?.method.returns.product;
  const product = type && finder.known(type)?.facts.product;
  const supertypes = returned ? typesIn(returned).map(methodFacts.adapt) : product && typesIn(product);
  return merged(supertypes ?? NOTHING, productTypesIn(beanTypeOf(factory, finder).is));
}

/** Returns the types that a bean has through a class, which is `ownClass` or one that the bean provides. */
function classTypeOf(type: AbstractClass, finder: FactFinder, ownClass: AbstractClass | undefined): BeanType {
  let beanType = lineageTypeOf(finder.inherited(type));
  const found = finder.find(type);
  const isRead = found !== undefined && 'facts' in found;
  if (!isRead) beanType = { ...beanType, isRead };
  if (found && !isRead && found.kind === 'unseen') beanType = extended(beanType, { doubt: found.why });
  shapeOf(type).lineage.forEach((each) => {
    const ids = finder.classIds.idsOf(each);
    if (ids.some((id) => !hasId(beanType.is, id))) beanType = extended(beanType, { is: ids });
    // A subclass's facts already list its base classes, so those do not count as unidentified.
    if (ids.length === 0 && !(isRead && type === ownClass))
      beanType = extended(beanType, { unidentified: [each.name] });
  });
  return beanType;
}

function lineageTypeOf(lineage: readonly Inherited[]): BeanType {
  let beanType = lineageTypes.get(lineage);
  if (!beanType) {
    beanType = lineage.map((each) => writtenTypeOf(each.known.facts, each)).reduce(combined, UNKNOWN);
    lineageTypes.set(lineage, beanType);
  }
  return beanType;
}

function writtenTypeOf(facts: KindFacts, { adapt }: Inherited): BeanType {
  return {
    is: typesIn(facts).map(adapt),
    aliases: facts.aliases?.map(adapt) ?? NOTHING,
    unidentified: NOTHING,
    isRead: true,
    doubt: facts.doubt,
    unread: facts.unread ?? NOTHING,
  };
}

function extended(beanType: BeanType, more: Partial<BeanType>): BeanType {
  return combined(beanType, { ...UNKNOWN, ...more });
}

function combined(first: BeanType, second: BeanType): BeanType {
  if (first === UNKNOWN) return second;
  return {
    is: merged(first.is, second.is),
    aliases: first.aliases.concat(second.aliases),
    unidentified: first.unidentified.concat(second.unidentified),
    isRead: first.isRead || second.isRead,
    doubt: first.doubt ?? second.doubt,
    unread: first.unread.concat(second.unread),
  };
}

/** Merges two lists of types. The better-known list comes first, so a type in both keeps its arguments from there. */
function merged(known: readonly Type[], more: readonly Type[]): readonly Type[] {
  return known.concat(more.filter((each) => !hasId(known, idOf(each))));
}

function hasId(types: readonly Type[], id: string): boolean {
  return types.some((type) => isSameId(idOf(type), id));
}
