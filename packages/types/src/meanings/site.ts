import { partsOf, type Entity, type Part, type Scope } from '../names/scope';
import type { TypeDeclaration } from '../outlines/outline';
import { nameless, type Meaning } from './meaning';

/** Where a type is written, and what the type parameters of its declaration stand for. */
export interface Site {
  readonly scope: Scope;
  readonly bound?: ReadonlyMap<string, Meaning>;
}

export const genericPartsOf = (entity: Entity): Part<TypeDeclaration & Part['declaration']>[] =>
  partsOf(entity, 'class', 'interface', 'alias');

/** Merged declarations may leave out those that have defaults. */
export function typeParametersOf(entity: Entity): TypeDeclaration['typeParameters'] {
  const lists = genericPartsOf(entity).map(({ declaration }) => declaration.typeParameters);
  return lists.reduce((longest, list) => (list.length > longest.length ? list : longest), []);
}

/** The inside of a declaration, for a type with these arguments. */
export function siteOf(
  { declaration, scope }: { declaration: TypeDeclaration; scope: Scope },
  { args }: Meaning,
): Site {
  return {
    scope,
    bound: new Map(declaration.typeParameters.map(({ name }, i) => [name, args[i] ?? nameless('computed')])),
  };
}
