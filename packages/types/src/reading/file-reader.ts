import type {
  ClassFacts,
  DeclarationFacts,
  FileFacts,
  KindFacts,
  MethodFacts,
  Place,
  PointFacts,
  Type,
} from '../facts/facts';
import {
  atTop,
  failureIn,
  isList,
  isNamed,
  keyOf,
  nameless,
  primitiveOf,
  simple,
  typeOf,
  without,
  type Meaning,
} from '../meanings/meaning';
import { typeParametersOf, type Site } from '../meanings/site';
import { ancestryOf, kindOf, type Ancestor, type Kind } from '../meanings/supertypes';
import { unwrapPromise, type Types } from '../meanings/types';
import type { Names } from '../names/names';
import { partsOf, plainName, type Entity, type Scope } from '../names/scope';
import type { ClassDeclaration, MemberSyntax, PointSyntax, Position } from '../outlines/outline';
import { routeTo } from './routes';

const MOST_METHODS = 12;

interface Member {
  readonly syntax: MemberSyntax;
  readonly site: Site;
  readonly isDecorated: boolean;
}

/** Gathers the facts of one file. */
export class FileReader {
  private readonly mentioned = new Map<string, Meaning>();

  constructor(
    private readonly top: Scope,
    private readonly names: Names,
    private readonly types: Types,
  ) {}

  facts(): FileFacts {
    const classes = this.top
      .descendants()
      .flatMap((scope) => [...scope.entities.values()])
      .flatMap((entity) =>
        partsOf(entity, 'class')
          .filter(({ declaration }) => declaration.isDecorated)
          .map(({ declaration }) => this.classFacts(this.names.complete(entity, this.top.file), declaration)),
      )
      .sort((a, b) => a.at[0] - b.at[0] || a.at[1] - b.at[1]);
    const declarations = [...this.mentioned.values()].map((meaning) => this.declarationFacts(meaning));
    const facts = { source: this.top.file.name, classes, declarations };
    // Through JSON, which drops what is undefined, so that they are exactly what a stamp gives.
    return JSON.parse(JSON.stringify(facts)) as FileFacts;
  }

  private classFacts(entity: Entity, { name, at }: ClassDeclaration): ClassFacts {
    const self = { id: entity.id, args: typeParametersOf(entity).map((_, i) => simple(`$${i}`)), entity };
    const { ancestors, isWhole } = ancestryOf(self, this.types);
    const implemented = ancestors
      .flatMap(({ declaration, site }) =>
        declaration.implements.map((each) => this.types.meaningOf(each, site)),
      )
      .map(atTop)
      .filter(isNamed);
    const members = membersOf(ancestors);
    const record = <T>(read: (member: Member) => T | false | undefined): Record<string, T> | undefined => {
      const entries = members.flatMap((member) => {
        const value = read(member);
        return value ? [[member.syntax.name, value] as const] : [];
      });
      return entries.length > 0 ? Object.fromEntries(entries) : undefined;
    };
    return {
      name,
      at,
      ...kindFacts(kindOf(self, this.types)),
      implements:
        implemented.length > 0
          ? [...new Map(implemented.map((each) => [keyOf(each), typeOf(each)])).values()]
          : undefined,
      parameters: this.constructorFacts(ancestors, isWhole),
      fields: record(
        ({ syntax: { kind, points, at }, site, isDecorated }) =>
          isDecorated && kind !== 'method' && this.pointFacts({ ...points[0], at }, site),
      ),
      methods: record(
        ({ syntax, site, isDecorated }) =>
          isDecorated && syntax.kind === 'method' && this.methodFacts(syntax, site),
      ),
      data: record(
        ({ syntax, site, isDecorated }) =>
          !isDecorated &&
          syntax.kind === 'field' &&
          syntax.isPublic &&
          this.dataType(syntax.points[0]!, site),
      ),
      setters: record(({ syntax: { kind, name, points }, site }) => {
        const primitive =
          kind === 'method' &&
          name.startsWith('set') &&
          points[0] &&
          primitiveOf(this.meaningOf(points[0], site));
        return primitive && !isList(primitive) && typeOf(primitive);
      }),
    };
  }

  private constructorFacts(ancestors: Ancestor[], isWhole: boolean): PointFacts[] | undefined {
    const owner = ancestors.find(({ declaration }) => declaration.constructors.length > 0);
    if (!owner) return isWhole ? [] : undefined;
    const { constructors, isAmbient } = owner.declaration;
    // A library's optional parameters, such as EventEmitter's options, are no points.
    const overloads = isAmbient
      ? constructors.map((points) => points.filter(({ isOptional, isRest }) => !isOptional && !isRest))
      : constructors;
    if (overloads.some((points) => points.length === 0)) return [];
    return overloads.length === 1
      ? overloads[0]!.map((point) => this.pointFacts(point, owner.site))
      : undefined;
  }

  /** Of what is written, else of the initial value. */
  private meaningOf({ type, initial }: PointSyntax, site: Site): Meaning {
    const syntax = type ?? initial;
    return syntax ? this.types.meaningOf(syntax, site) : nameless('computed');
  }

  private pointFacts(point: PointSyntax, site: Site): PointFacts {
    const written = this.meaningOf(point, site);
    const present = without(written, 'undefined');
    const meaning = point.type ? atTop(present) : nameless('computed');
    const primitive = primitiveOf(present);
    const failure = failureIn(meaning);
    this.mention(meaning);
    return {
      type: typeOf(meaning),
      text: point.text?.slice(0, shownDepth(meaning)).map((text) => withArguments(text, site)),
      at: this.place(point.at, site),
      isOptional: point.isOptional || present !== written || undefined,
      hasDefault: point.hasDefault || undefined,
      isRest: point.isRest || undefined,
      primitive: primitive && keyOf(primitive) !== keyOf(meaning) ? typeOf(primitive) : undefined,
      problem: failure && `${failure.reason.replace(/^(the|no|what|an?) /, capitalized)}. ${failure.fix}`,
    };
  }

  private methodFacts(method: MemberSyntax, outer: Site): MethodFacts {
    const own = (method.typeParameters ?? []).map((name) => [name, nameless('computed')] as const);
    const site = { scope: outer.scope, bound: new Map([...(outer.bound ?? []), ...own]) };
    return {
      at: this.place(method.at, site),
      parameters: method.points.map((point) => this.pointFacts(point, site)),
      returns: this.resultFacts(method, site),
    };
  }

  private resultFacts({ returns, gives }: MemberSyntax, site: Site): KindFacts {
    if (gives === 'literals') return { is: [] };
    const results = returns
      ? [this.types.meaningOf(returns, site)]
      : gives && this.types.values.instancesOf(gives.value, site, gives.hasArguments);
    if (!results) return { is: [], doubt: 'it has no written return type' };
    const kinds = results.map(beanIn).map((result) => {
      for (const each of atTop(result).intersection ?? [result]) this.mention(atTop(each));
      // What `new Promise` gives is not known without its type argument.
      return kindOf(result.id === 'global#Promise' ? nameless('computed') : result, this.types);
    });
    return kindFacts({ is: kinds.flatMap(({ is }) => is), doubt: kinds.find(({ doubt }) => doubt)?.doubt });
  }

  private dataType(point: PointSyntax, site: Site): Type | undefined {
    if (!point.type) return undefined;
    const meaning = without(this.meaningOf(point, site), 'undefined', 'null');
    const element = isList(meaning) ? meaning.args[0] : meaning;
    const isResource = partsOf(element?.entity, 'class').length > 0 && plainName(element!.id) === 'Resource';
    const data = isResource || /^global#(Date|URL)$/.test(element?.id ?? '') ? meaning : primitiveOf(meaning);
    return data && typeOf(data);
  }

  private place([line, column]: Position, { scope: { file } }: Site): Place {
    const reader = this.top.file;
    if (file === reader) return [line, column];
    const isOwn = file.package.root === reader.package.root;
    return [line, column, isOwn ? file.name : `node_modules/${file.package.name}/${file.name}`];
  }

  private mention(meaning: Meaning): void {
    if (isNamed(meaning) && meaning.entity?.parts.length) this.mentioned.set(meaning.id, meaning);
    for (const each of meaning.args) this.mention(each);
  }

  private declarationFacts(meaning: Meaning): DeclarationFacts {
    const parts = kindOf(meaning, this.types).is.flatMap(({ entity }) =>
      partsOf(entity, 'class', 'interface'),
    );
    const methods = [...new Set(parts.flatMap(({ declaration }) => declaration.methods))].slice(
      0,
      MOST_METHODS,
    );
    const isClass = partsOf(meaning.entity, 'class').length > 0;
    return {
      id: meaning.id,
      methods: methods.length > 0 ? methods : undefined,
      isClass: isClass || undefined,
      from: isClass ? routeTo(meaning.entity!, this.top.file, this.names) : undefined,
    };
  }
}

const capitalized = (word: string): string => word[0]!.toUpperCase() + word.slice(1);

const kindFacts = ({ is, doubt }: Kind): KindFacts => ({ is: is.map(typeOf), doubt });

/** An override has the last word on a member's types, and keeps the decorators of what it overrides. */
function membersOf(ancestors: readonly Ancestor[]): Member[] {
  const members = new Map<string, Member>();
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

/** A return type less `Promise`, `Awaited`, `null` and `undefined`. */
function beanIn(result: Meaning): Meaning {
  const awaited = result.id === '?' && !result.alias && result.body ? result.body : unwrapPromise(result);
  const present = without(awaited, 'undefined', 'null', 'void');
  if (present !== result) return beanIn(present);
  // As in `Pool | Promise<Pool>`.
  const members = result.alias ? [] : (result.union ?? []).map(beanIn);
  const keys = new Set(members.map((each) => keyOf(atTop(each))));
  return keys.size === 1 && !keys.has('?') ? members[0]! : result;
}

/** A base class's `Repository<T>` is its heir's `Repository<User>`. */
function withArguments(text: string, { bound }: Site): string {
  const spell = ({ id, args }: Meaning): string =>
    plainName(id).replace(/^=/, '') + (args.length > 0 ? `<${args.map(spell).join(', ')}>` : '');
  return text.replace(/(?<![.'"])\b[\w$]+/g, (name) => {
    const argument = bound?.get(name);
    return argument && !/(^|[<,])[?*|&$~]/.test(keyOf(argument)) ? spell(argument) : name;
  });
}

/** How many of a point's texts are those of its type and of each last argument in turn. */
function shownDepth({ showsLastArgument, args }: Meaning): number {
  return showsLastArgument && args.length > 0 ? 1 + shownDepth(args.at(-1)!) : 1;
}
