import type { DeclarationFacts, FileFacts, Type } from '../facts/facts';
import { isList, isNamed, simple, typeOf, type ResolvedType } from '../meanings/resolved-type';
import { genericDeclarationsOf, openTypeOf, siteOf, typeParametersOf } from '../meanings/site';
import { supertypesOf } from '../meanings/supertypes';
import type { TypeResolver } from '../meanings/types';
import type { SourceFile } from '../modules/sources';
import type { NameResolver } from '../names/names';
import { declarationsOf, type ResolvedSymbol } from '../names/scope';
import { importPathTo } from './import-paths';

const MOST_MEMBERS = 12;

/** The member of {@link FileFacts} that lists a declaration. */
export type Listing = 'declarations' | 'related';

/** Collects the declarations that the facts of one file mention, and describes them. */
export class Mentions {
  private readonly listed = {
    declarations: new Map<string, ResolvedType>(),
    related: new Map<string, ResolvedType>(),
  };
  private readonly typeArguments = new Set<string>();

  constructor(
    private readonly file: SourceFile,
    private readonly names: NameResolver,
    private readonly types: TypeResolver,
  ) {}

  /** Adds the type of a point or a result, with all that is written inside it. */
  add(type: ResolvedType, listing: Listing): void {
    this.list(type, listing);
    // A listener needs the classes of a union, also behind an alias.
    for (const each of type.body?.union ?? []) this.list(each, listing);
    for (const each of type.args) {
      if (!isList(type)) this.typeArguments.add(each.id);
      this.add(each, listing);
    }
  }

  /** Adds the type arguments of a bean's supertypes, and the classes among them that are not its base classes. */
  addSupertypes(supertypes: readonly ResolvedType[], baseClasses: readonly object[] = []): void {
    for (const type of supertypes) {
      const [scoped] = declarationsOf(type.symbol, 'class');
      if (scoped && !baseClasses.includes(scoped.declaration)) this.list(type, 'related');
      this.addArgumentsOf(type);
    }
  }

  facts(): Pick<FileFacts, Listing> {
    const { declarations, related } = this.listed;
    const others = [...related.values()].filter(({ id }) => !declarations.has(id));
    return {
      declarations: [...declarations.values()].map((type) => this.factsOf(type)),
      related: unlessEmpty(others.map((type) => this.factsOf(type))),
    };
  }

  private addArgumentsOf({ args }: ResolvedType): void {
    for (const each of args) {
      this.typeArguments.add(each.id);
      this.list(each, 'related');
      this.addArgumentsOf(each);
    }
  }

  private list(type: ResolvedType, listing: Listing): void {
    if (isNamed(type) && type.symbol?.declarations.length) this.listed[listing].set(type.id, type);
  }

  private factsOf(type: ResolvedType): DeclarationFacts {
    const { id, symbol } = type;
    const { is } = supertypesOf(type, this.types);
    const declarations = is.flatMap((each) => declarationsOf(each.symbol, 'class', 'interface'));
    const required = (kind: 'methods' | 'properties'): string[] | undefined =>
      unlessEmpty(declarations.flatMap(({ declaration }) => declaration[kind]))?.slice(0, MOST_MEMBERS);
    const methods = required('methods');
    const supertypes = is.map((each) => each.id).filter((each) => each !== id);
    const isClass = declarationsOf(symbol, 'class').length > 0;
    return {
      id,
      methods,
      properties: methods ? undefined : required('properties'),
      extends: this.typeArguments.has(id) ? unlessEmpty(supertypes) : undefined,
      bounds: this.boundsOf(symbol!),
      isClass: isClass || undefined,
      from: isClass ? importPathTo(symbol!, this.file, this.names) : undefined,
    };
  }

  private boundsOf(symbol: ResolvedSymbol): Type[] | undefined {
    const bounds = typeParametersOf(symbol).map((_, i) => {
      const [bound] = genericDeclarationsOf(symbol).flatMap((scoped) => {
        const constraint = scoped.declaration.typeParameters[i]?.constraint;
        return constraint ? this.types.argumentsOf([constraint], siteOf(scoped, openTypeOf(symbol))) : [];
      });
      return typeOf(bound ?? simple('*'));
    });
    return bounds.some((bound) => bound !== '*') ? bounds : undefined;
  }
}

/** Gives the distinct items, if there are any. */
const unlessEmpty = <T>(items: T[]): T[] | undefined => (items.length > 0 ? [...new Set(items)] : undefined);
