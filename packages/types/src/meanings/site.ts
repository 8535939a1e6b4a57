import { declarationsOf, type ResolvedSymbol, type ScopedDeclaration, type Scope } from '../names/scope';
import type { TypeDeclaration } from '../outlines/outline';
import { nameless, simple, type ResolvedType } from './resolved-type';

/** Where a type is written, and what the type parameters of its declaration stand for. */
export interface TypeSite {
  readonly scope: Scope;
  readonly bound?: ReadonlyMap<string, ResolvedType>;
}

export const genericDeclarationsOf = (
  symbol: ResolvedSymbol,
): ScopedDeclaration<TypeDeclaration & ScopedDeclaration['declaration']>[] =>
  declarationsOf(symbol, 'class', 'interface', 'alias');

/** Gives the longest list of type parameters, since merged declarations may leave out those that have defaults. */
export function typeParametersOf(symbol: ResolvedSymbol): TypeDeclaration['typeParameters'] {
  const lists = genericDeclarationsOf(symbol).map(({ declaration }) => declaration.typeParameters);
  return lists.reduce((longest, list) => (list.length > longest.length ? list : longest), []);
}

/** Gives a declaration's type with its own type parameters, `$0`, `$1` and so on, as the arguments. */
export function openTypeOf(symbol: ResolvedSymbol): ResolvedType {
  return { id: symbol.id, args: typeParametersOf(symbol).map((_, i) => simple(`$${i}`)), symbol };
}

/** Gives the site inside a declaration, with its type parameters bound to the arguments of a type. */
export function siteOf(
  { declaration, scope }: { declaration: TypeDeclaration; scope: Scope },
  { args }: ResolvedType,
): TypeSite {
  return {
    scope,
    bound: new Map(declaration.typeParameters.map(({ name }, i) => [name, args[i] ?? nameless('computed')])),
  };
}
