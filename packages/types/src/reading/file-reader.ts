import type {
  ClassFacts,
  FileFacts,
  MethodFacts,
  PointFacts,
  SettingFacts,
  SourceLocation,
} from '../facts/facts';
import {
  asTopLevel,
  failureIn,
  isList,
  isNamed,
  keyOf,
  namedTypeOf,
  nameless,
  primitiveOf,
  typeOf,
  without,
  type ResolvedType,
} from '../meanings/resolved-type';
import { openTypeOf, type TypeSite } from '../meanings/site';
import { ancestryOf, supertypesOf, type Ancestor } from '../meanings/supertypes';
import type { TypeResolver } from '../meanings/types';
import type { NameResolver } from '../names/names';
import { declarationsOf, plainName, type ResolvedSymbol, type Scope } from '../names/scope';
import {
  LISTENER_METHOD,
  type ClassDeclaration,
  type LineAndColumn,
  type MemberSyntax,
  type PointSyntax,
} from '../outlines/outline';
import { ifDifferent, KindReader } from './kind-reader';
import { Mentions, type Listing } from './mentions';
import { SettingReader, UNKNOWN, valueIn } from './setting-reader';

interface ClassMember {
  readonly syntax: MemberSyntax;
  readonly site: TypeSite;
  readonly isDecorated: boolean;
}

/** Gathers the facts of one file. */
export class FileReader {
  private readonly mentions: Mentions;
  private readonly kinds: KindReader;

  constructor(
    private readonly top: Scope,
    private readonly names: NameResolver,
    private readonly types: TypeResolver,
  ) {
    this.mentions = new Mentions(top.file, names, types);
    this.kinds = new KindReader(types, this.mentions);
  }

  facts(): FileFacts {
    const classes = this.top
      .descendants()
      .flatMap((scope) => [...scope.symbols.values()])
      .flatMap((symbol) =>
        declarationsOf(symbol, 'class')
          .filter(({ declaration }) => declaration.isDecorated)
          .map(({ declaration }) => this.classFacts(this.names.complete(symbol, this.top.file), declaration)),
      )
      .sort((a, b) => a.at[0] - b.at[0] || a.at[1] - b.at[1]);
    return { source: this.top.file.name, classes, ...this.mentions.facts() };
  }

  private classFacts(symbol: ResolvedSymbol, { name, at }: ClassDeclaration): ClassFacts {
    const self = openTypeOf(symbol);
    const { ancestors, isComplete } = ancestryOf(self, this.types);
    const supertypes = supertypesOf(self, this.types);
    this.mentions.addSupertypes(
      supertypes.is,
      ancestors.map(({ declaration }) => declaration),
    );
    const implemented = ancestors
      .flatMap(({ declaration, site }) =>
        declaration.implements.map((each) => this.types.resolveType(each, site)),
      )
      .map(asTopLevel)
      .filter(isNamed);
    const members = membersOf(ancestors);
    const record = <T>(
      read: (member: ClassMember) => T | false | undefined,
    ): Record<string, T> | undefined => {
      const entries = members.flatMap((member) => {
        const value = read(member);
        return value ? [[member.syntax.name, value] as const] : [];
      });
      return entries.length > 0 ? Object.fromEntries(entries) : undefined;
    };
    return {
      name,
      at,
      ...this.kinds.withProduct(supertypes),
      implements:
        implemented.length > 0
          ? [...new Map(implemented.map((each) => [keyOf(each), typeOf(each)])).values()]
          : undefined,
      parameters: this.constructorFacts(ancestors, isComplete),
      fields: record(
        ({ syntax: { kind, points, at }, site, isDecorated }) =>
          isDecorated && kind !== 'method' && this.pointFacts({ ...points[0], at }, site),
      ),
      methods: record(
        ({ syntax, site, isDecorated }) =>
          syntax.kind === 'method' &&
          (isDecorated || (syntax.name === LISTENER_METHOD && !syntax.isStatic)) &&
          this.methodFacts(syntax, site, isDecorated ? 'declarations' : 'related'),
      ),
      data: record(
        ({ syntax, site, isDecorated }) =>
          !isDecorated &&
          syntax.kind === 'field' &&
          syntax.isPublic &&
          syntax.points[0]!.type &&
          valueIn(this.resolveType(syntax.points[0]!, site)),
      ),
      settings: ancestors.some(mayBindSettings) ? this.settingFacts(ancestors, members) : undefined,
      setters: record(({ syntax: { kind, name, points }, site }) => {
        const primitive =
          kind === 'method' &&
          name.startsWith('set') &&
          points[0] &&
          primitiveOf(this.resolveType(points[0], site));
        return primitive && !isList(primitive) && typeOf(primitive);
      }),
    };
  }

  private constructorFacts(ancestors: Ancestor[], isComplete: boolean): PointFacts[] | undefined {
    const owner = ancestors.find(({ declaration }) => declaration.constructors.length > 0);
    if (!owner) return isComplete ? [] : undefined;
    const { constructors, isAmbient } = owner.declaration;
    // A library's optional parameters, such as EventEmitter's options, are not injection points.
    const overloads = isAmbient
      ? constructors.map((points) => points.filter(({ isOptional, isRest }) => !isOptional && !isRest))
      : constructors;
    if (overloads.some((points) => points.length === 0)) return [];
    return overloads.length === 1
      ? overloads[0]!.map((point) => this.pointFacts(point, owner.site))
      : undefined;
  }

  /** Resolves a point's written type or, if it has none, the type of its initial value. */
  private resolveType({ type, initial }: PointSyntax, site: TypeSite): ResolvedType {
    const syntax = type ?? initial;
    return syntax ? this.types.resolveType(syntax, site) : nameless('computed');
  }

  private pointFacts(point: PointSyntax, site: TypeSite, listing: Listing = 'declarations'): PointFacts {
    const written = this.resolveType(point, site);
    const present = without(written, 'undefined');
    const resolved = point.type ? asTopLevel(present) : nameless('computed');
    const primitive = primitiveOf(present);
    const failure = failureIn(resolved);
    this.mentions.add(resolved, listing);
    return {
      type: typeOf(resolved),
      named: point.type && ifDifferent(namedTypeOf(present), typeOf(resolved)),
      text: point.text?.slice(0, shownDepth(resolved)).map((text) => withArguments(text, site)),
      at: this.place(point.at, site),
      isOptional: point.isOptional || present !== written || undefined,
      hasDefault: point.hasDefault || undefined,
      isRest: point.isRest || undefined,
      primitive: primitive && keyOf(primitive) !== keyOf(resolved) ? typeOf(primitive) : undefined,
      problem: failure && `${failure.reason.replace(/^(the|no|what|an?) /, capitalized)}. ${failure.fix}`,
    };
  }

  private methodFacts(method: MemberSyntax, outer: TypeSite, listing: Listing): MethodFacts {
    const own = (method.typeParameters ?? []).map((name) => [name, nameless('computed')] as const);
    const site = { scope: outer.scope, bound: new Map([...(outer.bound ?? []), ...own]) };
    return {
      at: this.place(method.at, site),
      parameters: method.points.map((point) => this.pointFacts(point, site, listing)),
      returns: this.kinds.ofResult(method, site, listing),
    };
  }

  /** Writes out the type of each field. A decorated one may well be a bean, so it is not followed. */
  private settingFacts(
    ancestors: readonly Ancestor[],
    members: readonly ClassMember[],
  ): Record<string, SettingFacts> {
    const fields = ancestors
      .toReversed()
      .flatMap(({ declaration: { body }, site }) => (body && this.types.membersOf(body, site).fields) ?? []);
    const entries = fields.flatMap(([name, type]) => {
      const member = members.find(({ syntax }) => syntax.name === name);
      const isWritten = member?.syntax.points[0]?.type !== undefined;
      // A default that is a plain value shows its own type.
      if (!isWritten && (valueIn(type) ?? type.how === 'computed')) return [];
      if (member?.isDecorated && !valueIn(type)) return [[name, UNKNOWN] as const];
      return [[name, new SettingReader(this.types).read(type)] as const];
    });
    return Object.fromEntries(entries);
  }

  private place([line, column]: LineAndColumn, { scope: { file } }: TypeSite): SourceLocation {
    const reader = this.top.file;
    if (file === reader) return [line, column];
    const isOwn = file.package.root === reader.package.root;
    return [line, column, isOwn ? file.name : `node_modules/${file.package.name}/${file.name}`];
  }
}

const capitalized = (word: string): string => word[0]!.toUpperCase() + word.slice(1);

/** Any decorator may stand for `@ConfigurationProperties`, except Haricot's other ones. */
function mayBindSettings({ declaration, scope }: Ancestor): boolean {
  return declaration.decorators.some(([first = '', ...members]) => {
    const link = scope.imports.get(first);
    return link?.from !== 'haricot' || [...link.names, ...members].includes('ConfigurationProperties');
  });
}

/** Merges the members of a class and its base classes. An override decides the types, and inherits being decorated. */
function membersOf(ancestors: readonly Ancestor[]): ClassMember[] {
  const members = new Map<string, ClassMember>();
  for (const { declaration, site } of ancestors.toReversed()) {
    for (const syntax of declaration.members) {
      const earlier = members.get(syntax.name);
      const isUntyped = syntax.kind === 'field' && !syntax.points[0]!.type;
      if (earlier && !syntax.isDecorated && (isUntyped || earlier.syntax.isStatic !== syntax.isStatic))
        continue;
      members.set(syntax.name, {
        syntax,
        site,
        isDecorated: syntax.isDecorated ?? earlier?.isDecorated ?? false,
      });
    }
  }
  return [...members.values()];
}

/**
 * Puts type arguments into a type's text, so that a base class's `Repository<T>` reads `Repository<User>` in the
 * subclass.
 */
function withArguments(text: string, { bound }: TypeSite): string {
  const spell = ({ id, args }: ResolvedType): string =>
    plainName(id).replace(/^=/, '') + (args.length > 0 ? `<${args.map(spell).join(', ')}>` : '');
  return text.replace(/(?<![.'"])\b[\w$]+/g, (name) => {
    const argument = bound?.get(name);
    return argument && !/(^|[<,])[?*|&$~]/.test(keyOf(argument)) ? spell(argument) : name;
  });
}

/**
 * Counts how many levels of a point's `text` match the resolved type, following the last type argument at each level.
 */
function shownDepth({ showsLastArgument, args }: ResolvedType): number {
  return showsLastArgument && args.length > 0 ? 1 + shownDepth(args.at(-1)!) : 1;
}
