import type { Type } from '../facts/facts';
import type { Unresolved } from '../modules/unresolved';
import { declarationsOf, plainName, type ResolvedSymbol } from '../names/scope';
import type { Nameless } from '../outlines/outline';

/** What a written type stands for. Its `id` and `args` are the {@link Type} that it is as a type argument. */
export interface ResolvedType {
  readonly id: string;
  readonly args: readonly ResolvedType[];
  readonly symbol?: ResolvedSymbol;
  /** The alias that it was written as, which is a type of its own outside of type arguments. */
  readonly alias?: ResolvedType;
  /** Of such an alias: what is on its right side. */
  readonly body?: ResolvedType;
  /** Of a union or an intersection: its members as they are written. */
  readonly union?: readonly ResolvedType[];
  readonly intersection?: readonly ResolvedType[];
  /** Whether its last argument is the last one that is written. */
  readonly showsLastArgument?: boolean;
  /** Of `?`. */
  readonly how?: Nameless;
  readonly failure?: Unresolved;
  /** Of the type of a constructor: what its instances are. */
  readonly instances?: () => ResolvedType[];
  /** Reached as the class itself, and not as a type that a constructor promises. */
  readonly isConstructed?: boolean;
}

export const simple = (id: string, args: readonly ResolvedType[] = []): ResolvedType => ({ id, args });
export const nameless = (how: Nameless): ResolvedType => ({ id: '?', args: [], how });
export const failed = (failure: Unresolved): ResolvedType => ({ ...nameless('computed'), failure });

export const typeOf = ({ id, args }: ResolvedType): Type =>
  args.length === 0 ? id : [id, ...args.map(typeOf)];
export const keyOf = (resolved: ResolvedType): string =>
  resolved.args.length === 0 ? resolved.id : `${resolved.id}<${resolved.args.map(keyOf).join()}>`;

/** As the whole type of a point, a return type or a supertype. */
export const asTopLevel = (resolved: ResolvedType): ResolvedType => resolved.alias ?? resolved;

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

/** Whether it has a type parameter, a default or an inline intersection, so that it cannot be sorted or told apart. */
const isOpen = ({ id, args }: ResolvedType): boolean => /^[$~&]/.test(id) || args.some(isOpen);

/** As TypeScript reduces it. */
export function unionOf(union: readonly ResolvedType[]): ResolvedType {
  const flat = union.flatMap((each) => (each.id === '|' ? each.args : [each]));
  const ids = new Set(flat.map(({ id }) => id));
  if (ids.has('=true') && ids.has('=false')) flat.push(simple('boolean'));
  const isAbsorbed = ({ id }: ResolvedType): boolean =>
    id === 'never' || (id.startsWith('=') && flat.some((each) => each.id === primitiveOfLiteral(id)));
  const members = flat.filter((each) => !isAbsorbed(each));
  return { ...(ids.has('*') ? simple('*') : combined('|', members)), union };
}

/** Only one of object types is named: TypeScript reduces the others in many ways. */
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

/** A union without some keywords, such as `undefined`. An alias hides its members. */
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

/** The primitive, or the list of primitives, that it holds. */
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
