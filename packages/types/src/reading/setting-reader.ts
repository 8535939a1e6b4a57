import type { SettingFacts, Type } from '../facts/facts';
import {
  asTopLevel,
  isList,
  isNamed,
  keyOf,
  primitiveOf,
  typeOf,
  without,
  type ObjectMembers,
  type ResolvedType,
} from '../meanings/resolved-type';
import { siteOf } from '../meanings/site';
import { parentsOf } from '../meanings/supertypes';
import type { TypeResolver } from '../meanings/types';
import { declarationsOf, plainName } from '../names/scope';

export const UNKNOWN: SettingFacts = { isUnknown: true };
/** Types that refer to each other multiply when they are written out, so a field gets only this many. */
const MOST_TYPES = 500;

/** Gives what a setting converts to, if the type is a primitive, a `Date`, a `URL`, a `Resource` or a list of one. */
export function valueIn(type: ResolvedType): Type | undefined {
  const present = without(type, 'undefined', 'null');
  const { id = '', symbol } = (isList(present) ? present.args[0] : present) ?? {};
  const isResource = declarationsOf(symbol, 'class').length > 0 && plainName(id) === 'Resource';
  const value = isResource || /^global#(Date|URL)$/.test(id) ? present : primitiveOf(present);
  return value && typeOf(value);
}

/** Writes out the type of one field, down to the values that settings convert to. */
export class SettingReader {
  private count = 0;

  constructor(private readonly types: TypeResolver) {}

  /** `outer` has the named types that lead here, by which a recursive one is cut off. */
  read(type: ResolvedType, outer: readonly string[] = []): SettingFacts {
    const value = valueIn(type);
    if (value) return { value };
    const name =
      isNamed(asTopLevel(type)) && type.symbol?.declarations.length !== 0 && keyOf(asTopLevel(type));
    if (++this.count > MOST_TYPES || (name && outer.includes(name))) return UNKNOWN;
    const read = (inner: ResolvedType): SettingFacts => this.read(inner, name ? [...outer, name] : outer);
    const [first, second] = type.args;
    if (type.body) return read(type.body);
    const parts = (type.union ?? type.intersection)?.filter(({ id }) => !/^(undefined|null)$/.test(id));
    // Text is a right value for these.
    if (type.id === '*' || parts?.some(({ id }) => id === 'string')) return {};
    if (parts?.length) return parts.map(read).reduce(merge);
    if (first && isList(type)) return { item: read(first) };
    if (first && /^global#(Readonly)?Set$/.test(type.id)) return { item: read(first), collection: 'Set' };
    if (second && /^global#(Readonly)?Map$/.test(type.id)) return { rest: read(second), collection: 'Map' };
    const members = type.members?.() ?? this.declaredMembers(type);
    if (!members) return UNKNOWN;
    const own = (members.fields ?? []).map(([field, each]) => [field, read(each)] as const);
    const bases = (members.bases ?? []).map(read);
    if (!members.fields && bases[0]) return bases[0];
    return {
      fields: Object.fromEntries([...bases.flatMap(({ fields = {} }) => Object.entries(fields)), ...own]),
      rest: members.rest ? read(members.rest) : bases.find(({ rest }) => rest)?.rest,
      isUnknown: bases.some(({ isUnknown }) => isUnknown) || undefined,
    };
  }

  private declaredMembers(type: ResolvedType): ObjectMembers | undefined {
    const declarations = declarationsOf(type.symbol, 'class', 'interface');
    const all = declarations.flatMap((scoped) =>
      scoped.declaration.body ? this.types.membersOf(scoped.declaration.body, siteOf(scoped, type)) : [],
    );
    if (all.length === 0) return undefined;
    const rest = all.find((each) => each.rest)?.rest;
    return { fields: all.flatMap(({ fields = [] }) => fields), rest, bases: parentsOf(type, this.types) };
  }
}

/** Merges the members of a union or an intersection. Where they disagree, the type is not known. */
function merge(a: SettingFacts, b: SettingFacts): SettingFacts {
  if (JSON.stringify(a) === JSON.stringify(b)) return a;
  if (!a.fields || !b.fields) return UNKNOWN;
  const fields = new Map(Object.entries(a.fields));
  for (const [name, each] of Object.entries(b.fields))
    fields.set(name, merge(fields.get(name) ?? each, each));
  const rest = a.rest && b.rest ? merge(a.rest, b.rest) : (a.rest ?? b.rest);
  return { fields: Object.fromEntries(fields), rest, isUnknown: a.isUnknown ?? b.isUnknown };
}
