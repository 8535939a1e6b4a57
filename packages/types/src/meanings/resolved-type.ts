import type { Type } from '../facts/facts';
import type { Unresolved } from '../modules/unresolved';
import { declarationsOf, plainName, type ResolvedSymbol } from '../names/scope';
import type { Nameless } from '../outlines/outline';

/** What a written type stands for. Its `id` and `args` are the {@link Type} that it is as a type argument. */
export interface ResolvedType {
  readonly id: string;
  readonly args: readonly ResolvedType[];
  readonly symbol?: ResolvedSymbol;
  /** The alias that the type was written as. Outside of type arguments, the alias counts as a type of its own. */
  readonly alias?: ResolvedType;
  /** All the aliases that led to the type, from the written one on. */
  readonly aliases?: readonly ResolvedType[];
  /** For the id `?`, this gives the operator that computes the type, with its operands. */
  readonly formula?: () => ResolvedType | undefined;
  /** For the id `?`, this gives the type of the value that it describes, if the syntax shows that. */
  readonly outcome?: () => ResolvedType | undefined;
  /** For an alias, this is the type on its right side. */
  readonly body?: ResolvedType;
  /** For a union or an intersection, these are its members as they are written. */
  readonly union?: readonly ResolvedType[];
  readonly intersection?: readonly ResolvedType[];
  /** Whether the last of `args` is also the last type argument in the source text. */
  readonly showsLastArgument?: boolean;
  /** For the id `?`, this says how much is known of the type. */
  readonly how?: Nameless;
  readonly failure?: Unresolved;
  /** For the type of a constructor, this gives the types of its instances. */
  readonly instances?: () => ResolvedType[];
  /** Whether this is the class that is really constructed, and not just what a constructor's signature declares. */
  readonly isConstructed?: boolean;
  /** For an inline object type, a `Record` or a utility type such as `Partial`, this gives its members. */
  readonly members?: () => ObjectMembers;
}

export interface ObjectMembers {
  readonly fields?: readonly (readonly [name: string, ResolvedType])[];
  /** The type of all other keys. */
  readonly rest?: ResolvedType;
  /** The types whose members it has too. */
  readonly bases?: readonly ResolvedType[];
}

export const simple = (id: string, args: readonly ResolvedType[] = []): ResolvedType => ({ id, args });
export const nameless = (how: Nameless): ResolvedType => ({ id: '?', args: [], how });
export const failed = (failure: Unresolved): ResolvedType => ({ ...nameless('computed'), failure });

export const typeOf = ({ id, args }: ResolvedType): Type =>
  args.length === 0 ? id : [id, ...args.map(typeOf)];
export const keyOf = (resolved: ResolvedType): string =>
  resolved.args.length === 0 ? resolved.id : `${resolved.id}<${resolved.args.map(keyOf).join()}>`;

/** Gives the type as it counts outside of type arguments, where an alias is a type of its own. */
export const asTopLevel = (resolved: ResolvedType): ResolvedType => resolved.alias ?? resolved;

/** Formulas may be recursive, so only this many levels of them and of aliases are written out. */
const MOST_LEVELS = 5;

/** Gives the type with the aliases and formulas that {@link typeOf} drops. */
export function namedTypeOf(resolved: ResolvedType, level = 0): Type {
  const { alias, aliases, formula } = resolved;
  if (level > MOST_LEVELS) return typeOf(resolved);
  if (!aliases || (!alias && isExact(resolved))) {
    const computed = formula?.();
    // A utility type such as `Partial<User>` needs an alias around it.
    const isShown = computed && (level > 0 || !isNamed(computed));
    return isShown ? withNamedArguments(computed, level + 1) : withNamedArguments(resolved, level);
  }
  const top = asTopLevel(resolved);
  const others = aliases.filter(({ id }) => id !== top.id).map((each) => withNamedArguments(each, level + 1));
  return [
    '@',
    withNamedArguments(top, level),
    ...others,
    namedTypeOf({ ...resolved, aliases: undefined }, level + 1),
  ];
}

export const withNamedArguments = ({ id, args }: ResolvedType, level = 0): Type =>
  args.length === 0 ? id : [id, ...args.map((each) => namedTypeOf(each, level))];

export const isNamed = ({ id }: ResolvedType): boolean => /^[^=~].*#|^:/.test(id);
export const isExact = ({ id, args }: ResolvedType): boolean => id !== '?' && args.every(isExact);
export const isList = ({ id }: ResolvedType): boolean =>
  id === 'global#Array' || id === 'global#ReadonlyArray';

export function isEnumMember(symbol: ResolvedSymbol | undefined): boolean {
  const [enumeration] = declarationsOf(symbol, 'enum');
  return enumeration !== undefined && plainName(symbol!.id) !== enumeration.declaration.name;
}

export function failureIn(resolved: ResolvedType): Unresolved | undefined {
  return resolved.failure ?? (resolved.union ?? resolved.args).map(failureIn).find(Boolean);
}

/** Whether a type holds a type parameter, an unnamed default or an inline intersection, which prevents comparing it. */
const isOpen = ({ id, args }: ResolvedType): boolean => /^[$~&]/.test(id) || args.some(isOpen);

/** Builds a union, and reduces it as TypeScript does. */
export function unionOf(union: readonly ResolvedType[]): ResolvedType {
  const flat = union.flatMap((each) => (each.id === '|' ? each.args : [each]));
  const ids = new Set(flat.map(({ id }) => id));
  if (ids.has('=true') && ids.has('=false')) flat.push(simple('boolean'));
  const isAbsorbed = ({ id }: ResolvedType): boolean =>
    id === 'never' || (id.startsWith('=') && flat.some((each) => each.id === primitiveOfLiteral(id)));
  const members = flat.filter((each) => !isAbsorbed(each));
  const whole = ids.has('*') ? simple('*') : combined('|', members);
  return {
    ...whole,
    union,
    formula: whole.id === '?' && !members.every(isExact) ? () => simple('~|', members) : whole.formula,
  };
}

/**
 * Builds an intersection. It gets an id only if all members are named object types: TypeScript reduces others in many
 * ways.
 */
export function intersectionOf(intersection: readonly ResolvedType[]): ResolvedType {
  const flat = intersection.flatMap((each) => (each.id === '&' ? each.args : [each]));
  const isPlain = flat.every((each) => isNamed(each) && declarationsOf(each.symbol, 'enum').length === 0);
  const isFresh = flat.some(({ how }) => how === 'fresh');
  const whole = isPlain ? combined('&', flat) : nameless(isFresh ? 'fresh' : 'shape');
  return whole.id === '&' || whole.id === '?' ? { ...whole, intersection } : whole;
}

function combined(id: '|' | '&', members: readonly ResolvedType[]): ResolvedType {
  if (!members.every(isExact)) return nameless('shape');
  const distinct = [...new Map(members.map((each) => [keyOf(each), each]))].sort(([a], [b]) =>
    a < b ? -1 : 1,
  );
  const args = distinct.map(([, each]) => each);
  if (args.length < 2) return args[0] ? { ...args[0], alias: undefined } : simple('never');
  // Members of an enum may add up to the whole of it.
  return args.some((each) => isOpen(each) || isEnumMember(each.symbol))
    ? nameless('shape')
    : simple(id, args);
}

/** Removes keywords such as `undefined` from a union. A union behind an alias is left as it is. */
export function without(resolved: ResolvedType, ...keywords: string[]): ResolvedType {
  if (!resolved.union || resolved.alias) return resolved;
  const members = resolved.union.map((each) => without(each, ...keywords));
  const kept = members.filter(({ id }) => !keywords.includes(id));
  if (kept.length === 1) return kept[0]!;
  return kept.length === 0 || resolved.union.every((each, i) => each === kept[i]) ? resolved : unionOf(kept);
}

function primitiveOfLiteral(id: string): string {
  if (id.startsWith('="')) return 'string';
  return id === '=true' || id === '=false' ? 'boolean' : id.endsWith('n') ? 'bigint' : 'number';
}

/** Gives the primitive, or the list of primitives, that a type holds. */
export function primitiveOf(resolved: ResolvedType): ResolvedType | undefined {
  const { id, args, body, union, intersection, symbol } = resolved;
  if (/^(string|number|boolean|bigint)$/.test(id)) return simple(id);
  if (id.startsWith('=')) return simple(primitiveOfLiteral(id));
  if (body) return primitiveOf(body);
  if (intersection) return intersection.map(primitiveOf).find(Boolean);
  if (union) {
    const [first, ...others] = union.filter((each) => !/^(undefined|null)$/.test(each.id)).map(primitiveOf);
    return first && others.every((each) => each && keyOf(each) === keyOf(first)) ? first : undefined;
  }
  const element = isList(resolved) && args[0] && primitiveOf(args[0]);
  if (element) return isList(element) ? undefined : simple(id, [element]);
  const primitive = declarationsOf(symbol, 'enum')[0]?.declaration.primitive;
  return primitive ? simple(primitive) : undefined;
}
