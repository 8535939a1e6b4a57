import type { KindFacts, Type } from '../facts/facts';
import {
  asTopLevel,
  keyOf,
  namedTypeOf,
  nameless,
  typeOf,
  withNamedArguments,
  without,
  type ResolvedType,
} from '../meanings/resolved-type';
import type { TypeSite } from '../meanings/site';
import { supertypesOf, type Supertypes } from '../meanings/supertypes';
import { unwrapPromise, type TypeResolver } from '../meanings/types';
import { hasUnreadSupertypes } from '../names/library';
import type { MemberSyntax } from '../outlines/outline';
import { Mentions, type Listing } from './mentions';

const FACTORY_BEAN = /^(haricot:|@haricot\/context:).*#FactoryBean$/;

/** Lists the types that a bean can be assigned to: an instance of a class, or what a method returns. */
export class KindReader {
  constructor(
    private readonly types: TypeResolver,
    private readonly mentions: Mentions,
  ) {}

  ofResult({ returns, gives }: MemberSyntax, site: TypeSite, listing: Listing): KindFacts {
    if (gives === 'literals') return { is: [] };
    const results = returns
      ? [this.types.resolveType(returns, site)]
      : gives && this.types.values.instancesOf(gives.value, site, gives.hasArguments);
    if (!results) return { is: [], doubt: 'it has no written return type' };
    const kinds = results.map(beanIn).map((result) => {
      for (const each of asTopLevel(result).intersection ?? [result])
        this.mentions.add(asTopLevel(each), listing);
      // What `new Promise` gives is not known without its type argument.
      return supertypesOf(result.id === 'global#Promise' ? nameless('computed') : result, this.types);
    });
    const is = kinds.flatMap((kind) => kind.is);
    this.mentions.addSupertypes(is);
    const aliased = kinds.flatMap((kind) => kind.aliased);
    const doubt = kinds.find((kind) => kind.doubt)?.doubt;
    return this.withProduct({ is, aliased, doubt });
  }

  withProduct(supertypes: Supertypes): KindFacts {
    return { ...kindFacts(supertypes), product: this.productFacts(supertypes.is) };
  }

  private productFacts(is: readonly ResolvedType[]): KindFacts | undefined {
    const [product] = is.find(({ id }) => FACTORY_BEAN.test(id))?.args ?? [];
    const supertypes = product && supertypesOf(product, this.types);
    if (!supertypes || supertypes.is.length < 2) return undefined;
    this.mentions.addSupertypes(supertypes.is);
    return kindFacts(supertypes);
  }
}

export const ifDifferent = <T>(value: T, usual: T): T | undefined =>
  JSON.stringify(value) === JSON.stringify(usual) ? undefined : value;

function kindFacts({ is, aliased, doubt }: Supertypes): KindFacts {
  const types = is.map(typeOf);
  const aliases = aliased.map((each) => namedTypeOf(each)).filter((each) => each[0] === '@');
  const named = is.map((each) => withNamedArguments(each));
  const unread = is.filter(({ symbol }) => symbol && hasUnreadSupertypes(symbol)).map(({ id }) => id);
  return {
    is: types,
    named: ifDifferent(named, types),
    aliases: ifDifferent<Type[]>(aliases, []),
    doubt,
    unread: ifDifferent(unread, []),
  };
}

/** Strips `Promise`, `Awaited`, `Readonly`, `null` and `undefined` from a return type, which leaves the type of the bean. */
function beanIn(result: ResolvedType): ResolvedType {
  const formula = result.alias ? undefined : result.formula?.();
  if (formula?.id === 'global#Readonly' && formula.args[0]) return beanIn(formula.args[0]);
  const awaited = result.id === '?' && !result.alias && result.body ? result.body : unwrapPromise(result);
  const present = without(awaited, 'undefined', 'null', 'void');
  if (present !== result) return beanIn(present);
  // A union such as `Pool | Promise<Pool>` gives the same bean either way.
  const members = result.alias ? [] : (result.union ?? []).map(beanIn);
  const keys = new Set(members.map((each) => keyOf(asTopLevel(each))));
  return keys.size === 1 && !keys.has('?') ? members[0]! : result;
}
