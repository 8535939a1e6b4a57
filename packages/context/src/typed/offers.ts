import type { AbstractClass } from '@haricot/scan';
import { isClassLike, lineageOf } from '@haricot/scan/internal';
import type { MethodFacts, Type } from '@haricot/types';
import type { BeanDefinition, BeanMethod } from '../definitions/bean-definition';
import type { FactFinder, Known } from './fact-finder';
import { argumentsOf, idOf, isHaricots, isSameId, substitute } from './type-ids';

/** What a bean is. */
export interface Offer {
  readonly is: readonly Type[];
  /** Its classes and tokens that have no id, by name. */
  readonly unidentified: readonly string[];
  /** Why it may be more. It completes "It cannot be told, since …". */
  readonly doubt: string | undefined;
}

/** Facts of a class in a lineage, and how to put them in the terms of its first class. */
export interface Inherited {
  readonly type: AbstractClass;
  readonly known: Known;
  readonly adapt: (type: Type) => Type;
}

/** The classes with facts in a lineage, the nearest first. */
export function inheritedFacts(type: AbstractClass, finder: FactFinder): Inherited[] {
  const inherited: Inherited[] = [];
  for (const each of lineageOf(type)) {
    const known = finder.known(each);
    if (!known) continue;
    const self = idOf(known.facts.is[0]!);
    const extended = inherited
      .flatMap(({ known, adapt }) => known.facts.is.map(adapt))
      .find((other) => isSameId(idOf(other), self) !== false);
    inherited.push({
      type: each,
      known,
      adapt: (part) => (extended ? substitute(part, argumentsOf(extended)) : part),
    });
  }
  return inherited;
}

export function factsOfMethod(
  { holderClass, name }: BeanMethod,
  finder: FactFinder,
): (Inherited & { method: MethodFacts }) | undefined {
  const owner = inheritedFacts(holderClass, finder).find(({ known }) =>
    Object.hasOwn(known.facts.methods ?? {}, name),
  );
  return owner && { ...owner, method: owner.known.facts.methods![name as string]! };
}

export function offerOf(definition: BeanDefinition, finder: FactFinder): Offer {
  const { type, method, provides = [], productOf } = definition;
  const is: Type[] = [];
  const unidentified: string[] = [];
  let doubt: string | undefined;
  /** What is known better comes first, so a type that is there already keeps its arguments. */
  const add = (types: readonly Type[]): void => {
    if (is.length === 0) return void is.push(...types);
    const had = is.map(idOf);
    is.push(...types.filter((each) => !had.some((id) => isSameId(id, idOf(each)))));
  };

  const made = method && factsOfMethod(method, finder);
  if (made) add(made.method.returns.is.map(made.adapt));
  if (made && (is.length > 0 || (!type && provides.length === 0))) doubt = made.method.returns.doubt;
  if (productOf)
    add(
      offerOf(productOf, finder).is.flatMap((each) =>
        isHaricots(idOf(each), 'FactoryBean') ? argumentsOf(each) : [],
      ),
    );
  for (const key of type ? [type, ...provides] : provides) {
    if (!isClassLike(key)) {
      unidentified.push(key.description);
      continue;
    }
    for (const { known, adapt } of inheritedFacts(key, finder)) {
      add(known.facts.is.map(adapt));
      doubt ??= known.facts.doubt;
    }
    const found = finder.find(key);
    if (found && 'kind' in found && found.kind === 'unseen') doubt ??= found.why;
    for (const each of lineageOf(key)) {
      const ids = finder.idsOf(each);
      if (ids.length > 0) add(ids);
      // The facts of a subclass speak for its base classes.
      else if (key !== type || !finder.known(key)) unidentified.push(each.name);
    }
  }
  return { is, unidentified, doubt };
}
