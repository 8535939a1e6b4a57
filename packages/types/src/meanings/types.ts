import { attempt, Unresolved } from '../modules/unresolved';
import type { NameResolver } from '../names/names';
import { GLOBAL, declarationsOf, plainName, type ResolvedSymbol } from '../names/scope';
import type { ObjectSyntax, TypeSyntax } from '../outlines/outline';
import {
  failed,
  intersectionOf,
  isEnumMember,
  isExact,
  isNamed,
  keyOf,
  nameless,
  simple,
  unionOf,
  type ObjectMembers,
  type ResolvedType,
} from './resolved-type';
import { genericDeclarationsOf, siteOf, typeParametersOf, type TypeSite } from './site';
import { ValueResolver } from './values';

// These are TypeScript's utility types. A shape is never a declared type, but a computed type may turn out to be one.
const SHAPES =
  /^global#(Partial|Required|Readonly|Pick|Omit|Record|(Constructor)?Parameters|(Upper|Lower)case|(C|Unc)apitalize|PropertyKey|ArrayBufferLike)$/;
const COMPUTED =
  /^global#(Exclude|Extract|NonNullable|ReturnType|InstanceType|Awaited|NoInfer|ThisParameterType|OmitThisParameter)$/;
/** TypeScript's libraries are not read. These types of theirs have three parameters, `any` by default. */
const ANY_BY_DEFAULT = /^global#(Async)?(Iterable|Iterator|IterableIterator|Generator)$/;
/** Expansion needs a limit, because aliases can double the size of a type at each step. */
const MOST_EXPANSIONS = 2000;

/** Resolves the syntax of a type to the type that it stands for, expanding aliases and default type arguments. */
export class TypeResolver {
  readonly values: ValueResolver;
  /** The aliases and defaults that are being expanded, each with the depth of type arguments where it began. */
  private readonly expanding = new Map<string, number>();
  private depth = 0;
  private expansions = 0;

  constructor(private readonly names: NameResolver) {
    this.values = new ValueResolver(names, this);
  }

  resolveType(syntax: TypeSyntax, site: TypeSite): ResolvedType {
    switch (syntax.kind) {
      case 'keyword':
        return simple(syntax.id);
      case 'list':
        return { id: syntax.id, args: this.argumentsOf([syntax.element], site), showsLastArgument: true };
      case '|':
        return unionOf(syntax.members.map((each) => this.resolveType(each, site)));
      case '&':
        return intersectionOf(syntax.members.map((each) => this.resolveType(each, site)));
      case 'typeof':
        return {
          ...nameless('computed'),
          instances: () => this.values.instancesOf(syntax.value, site, true),
          formula: () => this.values.queryOf(syntax.value, site),
          outcome: () => this.values.outcomeOf(syntax.value, site),
        };
      case 'nameless': {
        const { how, constructs, body, isEmpty } = syntax;
        return {
          ...nameless(how),
          formula: isEmpty && this.depth > 0 ? () => simple('@', [simple('{}'), nameless(how)]) : undefined,
          instances: constructs && (() => [this.resolveType(constructs, site)]),
          members: body && (() => this.membersOf(body, site)),
        };
      }
      case 'name': {
        const named = attempt(() => this.named(syntax, site));
        return named instanceof Unresolved ? failed(named) : named;
      }
    }
  }

  argumentsOf(syntax: readonly TypeSyntax[], site: TypeSite): ResolvedType[] {
    this.depth++;
    try {
      const args = syntax.map((each) => this.resolveType(each, site));
      // An inline intersection may be what an alias stands for, and that has an id of its own.
      return args.map((each) => (each.id === '&' ? { ...each, ...nameless('shape') } : each));
    } finally {
      this.depth--;
    }
  }

  membersOf({ fields, rest }: ObjectSyntax, site: TypeSite): ObjectMembers {
    return {
      fields: fields.map(([name, type]) => [name, this.resolveType(type, site)]),
      rest: rest && this.resolveType(rest, site),
    };
  }

  /** Applies a declared type to the written type arguments, and fills in the rest from their defaults. */
  instantiate(symbol: ResolvedSymbol, written: readonly ResolvedType[]): ResolvedType {
    const [alias] = declarationsOf(symbol, 'alias');
    const count = typeParametersOf(symbol).length;
    // The URL that node:url exports is the global class.
    const id = symbol.id === 'node:url.d#URL' ? 'global#URL' : symbol.id;
    if (!alias && written.length >= count) {
      const args = ANY_BY_DEFAULT.test(id) ? [0, 1, 2].map((i) => written[i] ?? simple('*')) : written;
      return { id, args, symbol, showsLastArgument: args.length === written.length };
    }
    return this.expand(symbol, () => {
      const self = {
        id,
        args: this.withDefaults(symbol, written),
        symbol,
        showsLastArgument: written.length === count,
      };
      return alias ? throughAlias(self, this.resolveType(alias.declaration.type, siteOf(alias, self))) : self;
    });
  }

  private named({ link, args }: TypeSyntax & { kind: 'name' }, site: TypeSite): ResolvedType {
    const bound = link.from === undefined && link.names.length === 1 && site.bound?.get(link.names[0]!);
    if (bound) return bound;
    const symbol = this.names.resolve(site.scope, link, 'type');
    const [parameter] = declarationsOf(symbol, 'typeParameter');
    if (parameter) return this.values.typeArgumentFor(parameter) ?? nameless('computed');
    // To TypeScript, an enum's only member is the enum itself, and two members with one value are one type.
    if (
      isEnumMember(symbol) &&
      !declarationsOf(symbol, 'enum').every(({ declaration }, i) => i === 0 && declaration.hasDistinctMembers)
    )
      return { ...nameless('shape'), symbol };
    if (SHAPES.test(symbol.id)) {
      const members = (): ObjectMembers => {
        const [first, second] = this.argumentsOf(args, site);
        return symbol.id === `${GLOBAL}Record` ? { fields: [], rest: second } : { bases: first && [first] };
      };
      return {
        ...nameless('shape'),
        members,
        formula: () => simple(symbol.id, this.argumentsOf(args, site)),
      };
    }
    const written = this.argumentsOf(args, site);
    if (!COMPUTED.test(symbol.id)) return this.instantiate(symbol, written);
    const computed = this.computed(symbol.id, written[0]);
    if (computed.id !== '?') return computed;
    const name = plainName(symbol.id);
    const [query] = args;
    const outcome =
      name === 'ReturnType' && query?.kind === 'typeof'
        ? () => this.values.outcomeOf({ kind: 'call', callee: query.value, typeArgs: [], args: [] }, site)
        : /^(Awaited|NonNullable)$/.test(name)
          ? written[0]?.outcome
          : undefined;
    return { ...computed, outcome, formula: () => simple(`~${name}`, written) };
  }

  private computed(id: string, argument: ResolvedType | undefined): ResolvedType {
    if (id === `${GLOBAL}Awaited` && argument) {
      const awaited = unwrapPromise(argument);
      const mayBeThenable = !isNamed(awaited) || declarationsOf(awaited.symbol, 'alias').length > 0;
      return mayBeThenable
        ? { ...nameless('computed'), body: awaited }
        : { ...awaited, showsLastArgument: false };
    }
    const instances = id === `${GLOBAL}InstanceType` ? (argument?.instances?.() ?? []) : [];
    const [only] = instances;
    const isPlain =
      only && instances.length === 1 && (only.failure ?? (isNamed(only) && !this.values.isMixedIn(only)));
    return isPlain ? { ...only, showsLastArgument: false } : nameless('computed');
  }

  private withDefaults(symbol: ResolvedSymbol, written: readonly ResolvedType[]): ResolvedType[] {
    const args = [...written];
    for (let i = args.length; i < typeParametersOf(symbol).length; i++) {
      const scoped = genericDeclarationsOf(symbol).find(
        ({ declaration }) => declaration.typeParameters[i]?.default,
      );
      const syntax = scoped?.declaration.typeParameters[i]!.default;
      const [value] = syntax ? this.argumentsOf([syntax], siteOf(scoped, simple(symbol.id, args))) : [];
      if (!value || isExact(value)) args.push(value ?? nameless('computed'));
      else {
        const origin = value.alias && isExact(value.alias) ? value.alias : simple(symbol.id, args);
        args.push({ ...simple(`~${keyOf(origin)}`), body: value });
      }
    }
    return args;
  }

  private expand({ id }: ResolvedSymbol, expansion: () => ResolvedType): ResolvedType {
    const began = this.expanding.get(id);
    // `type Tree = Tree[]` is valid, but has no end.
    if (began !== undefined && began < this.depth) return nameless('computed');
    if (began !== undefined)
      throw new Unresolved(`the alias ${plainName(id)} stands for itself`, 'Break the cycle.');
    if (this.expanding.size === 0) this.expansions = 0;
    if (++this.expansions > MOST_EXPANSIONS || this.expanding.size > 200) {
      throw new Unresolved(
        `the type ${plainName(id)} is too large to follow`,
        'Use an interface in its place.',
      );
    }
    this.expanding.set(id, this.depth);
    try {
      return expansion();
    } finally {
      this.expanding.delete(id);
    }
  }
}

/**
 * An alias of a named type is that type. Any other alias is a type of its own, except that as a type argument it keeps
 * its identity only if it stands for an object type.
 */
function throughAlias(self: ResolvedType, body: ResolvedType): ResolvedType {
  if (body.failure) return body;
  const target = body.alias ?? body;
  const isAlias = declarationsOf(target.symbol, 'alias').length > 0;
  const same = { ...body, aliases: [self, ...(body.aliases ?? [])], showsLastArgument: false };
  if (isNamed(target) && (!isAlias || isExact(target))) return same;
  const alias = { ...self, body };
  return body.how === 'fresh' || body.id === '&' || isNamed(body) ? alias : { ...same, alias };
}

export function unwrapPromise(resolved: ResolvedType): ResolvedType {
  const isPromise = resolved.id === 'global#Promise' || resolved.id === 'global#PromiseLike';
  return isPromise && resolved.args[0] ? unwrapPromise(resolved.args[0]) : resolved;
}
