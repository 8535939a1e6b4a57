import { declarationsOf, plainName, type ScopedDeclaration } from '../names/scope';
import type { ClassDeclaration } from '../outlines/outline';
import { asTopLevel, isNamed, withNamedArguments, without, type ResolvedType } from './resolved-type';
import { siteOf, type TypeSite } from './site';
import { unwrapPromise, type TypeResolver } from './types';

/** A type with all of its supertypes. `doubt` says why the list may be incomplete. */
export interface Supertypes {
  readonly is: readonly ResolvedType[];
  /** Those of them that were written as an alias. */
  readonly aliased: readonly ResolvedType[];
  readonly doubt?: string;
}

/** A class in a chain of base classes. */
export interface Ancestor extends ScopedDeclaration<ClassDeclaration> {
  readonly site: TypeSite;
}

const MOST_SUPERTYPES = 1000;

/** The type itself, and all that it extends or implements. */
export function supertypesOf(type: ResolvedType, types: TypeResolver): Supertypes {
  const found = new Map<string, ResolvedType>();
  const aliased: ResolvedType[] = [];
  let doubt: string | undefined;
  const queue = [{ resolved: type, subtypes: [] as string[] }];
  for (const { resolved: written, subtypes } of queue) {
    const resolved = asTopLevel(written);
    const key = JSON.stringify(withNamedArguments(resolved));
    // A tuple, a mapped type or a literal's type is never a declared type.
    const isShape = written.how === 'shape' ? !written.formula : written.outcome?.()?.how === 'fresh';
    if (written.aliases && !isShape) aliased.push(written);
    // An id may recur without a cycle: one mixin gives many classes, and an alias may be applied to itself.
    const mayRecur = types.values.isMixedIn(resolved) || resolved.body !== undefined;
    if (!mayRecur && isNamed(resolved) && subtypes.includes(resolved.id))
      doubt ??= `${plainName(resolved.id)} extends itself`;
    else if (queue.length > MOST_SUPERTYPES) doubt ??= 'it has too many supertypes to follow';
    else if (mayRecur || !found.has(key)) {
      if (!/^[?*|&$~]/.test(resolved.id)) found.set(key, resolved);
      else if (!resolved.intersection) doubt ??= doubtAbout(resolved, subtypes.at(-1));
      const line = isNamed(resolved) ? [...subtypes, resolved.id] : subtypes;
      for (const parent of parentsOf(resolved, types)) queue.push({ resolved: parent, subtypes: line });
    }
  }
  return { is: [...found.values()], aliased, doubt };
}

function doubtAbout(
  { id, how, failure, union }: ResolvedType,
  subtype: string | undefined,
): string | undefined {
  if (failure) return failure.reason;
  if (id === '?' && how !== 'computed' && !union) return undefined;
  if (subtype) return id === '*' ? undefined : `${plainName(subtype)} has a supertype that is computed`;
  return `its type is ${union ? 'a union' : id === '*' ? 'any or unknown' : 'computed'}`;
}

export function parentsOf(resolved: ResolvedType, types: TypeResolver): readonly ResolvedType[] {
  if (resolved.intersection) return resolved.intersection;
  const { body } = resolved;
  if (body) {
    const outcome = isNamed(asTopLevel(body)) ? undefined : body.outcome?.();
    const parent = outcome ? without(unwrapPromise(outcome), 'undefined', 'null') : body;
    return body.intersection ?? (isNamed(asTopLevel(parent)) ? [parent] : []);
  }
  return declarationsOf(resolved.symbol, 'class', 'interface').flatMap((scoped) => {
    const { declaration } = scoped;
    const site = siteOf(scoped, resolved);
    const isClass = declaration.kind === 'class';
    return [
      ...(isClass && declaration.base ? types.values.instancesOf(declaration.base, site) : []),
      ...(isClass ? declaration.implements : declaration.extends)
        .map((each) => types.resolveType(each, site))
        // A class may implement the interface that it merges with, which adds nothing.
        .filter(({ id }) => !isClass || id !== resolved.id),
    ];
  });
}

/** Lists a class and its base classes, nearest first. The list is incomplete if a base class could not be read. */
export function ancestryOf(
  type: ResolvedType,
  types: TypeResolver,
): { ancestors: Ancestor[]; isComplete: boolean } {
  const ancestors: Ancestor[] = [];
  let resolved: ResolvedType | undefined = type;
  while (resolved && ancestors.length < MOST_SUPERTYPES) {
    const scoped: ScopedDeclaration<ClassDeclaration> | undefined = declarationsOf(
      resolved.symbol,
      'class',
    )[0];
    // A global class such as Error has no declaration here, and ends the chain.
    if (!scoped) return { ancestors, isComplete: true };
    if (ancestors.some((each) => each.declaration === scoped.declaration && each.scope === scoped.scope))
      break;
    const site = siteOf(scoped, resolved);
    ancestors.push({ ...scoped, site });
    if (!scoped.declaration.base) return { ancestors, isComplete: true };
    resolved = types.values.instancesOf(scoped.declaration.base, site).find((each) => each.isConstructed);
  }
  return { ancestors, isComplete: false };
}
