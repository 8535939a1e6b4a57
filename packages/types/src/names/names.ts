import { firstOf, memo } from '../modules/memo';
import type { SourceFile } from '../modules/sources';
import { Unresolved, unlessUnresolved } from '../modules/unresolved';
import type { Declaration, NameReference } from '../outlines/outline';
import { Barrel, type ExportStar } from './barrel';
import type { Module, Program } from './program';
import { GLOBAL, declarationsOf, type ResolvedSymbol, type ScopedDeclaration, type Scope } from './scope';

/**
 * What a name is looked up as, since one name may be both a type and a value. A `loadable` value also exists at run
 * time.
 */
export type NameUsage = 'type' | 'value' | 'loadable';

/** An import that a name went through. */
export interface FollowedImport {
  readonly importer: Scope;
  readonly specifier: string;
  readonly module: Module;
  readonly names: readonly string[];
}

/** The files and imports that resolving some names has passed through. */
export class ResolutionTrace {
  readonly files = new Set<SourceFile>();
  readonly followedImports: FollowedImport[] = [];
}

const TYPES: Declaration['kind'][] = ['class', 'interface', 'alias', 'enum', 'typeParameter'];
const VALUES: Declaration['kind'][] = ['class', 'value'];
/** No real chain of re-exports is this long. */
const MOST_LINKS = 200;

/** Follows names to their declarations, through scopes, imports, barrels, namespaces and `export =`. */
export class NameResolver {
  trace = new ResolutionTrace();
  private links = 0;
  private readonly additions = new Map<string, ScopedDeclaration[]>();
  private readonly applied = new Set<Scope>();
  private readonly barrelOf = memo((scope: Scope) => new Barrel(scope, this.program));

  constructor(private readonly program: Program) {}

  resolve(scope: Scope, link: NameReference, use: NameUsage): ResolvedSymbol {
    const found = this.follow(scope, link, [], use);
    if (!found) {
      const name = link.names.join('.') || link.from;
      const reason = `${name}, which ${scope.file.name} names, leads to no ${use === 'type' ? 'type' : 'class'}`;
      throw new Unresolved(reason, 'Check that it is declared and exported.');
    }
    return this.complete(found, scope.file);
  }

  /** Adds the declarations that other files merge into a symbol. */
  complete({ id, declarations: own }: ResolvedSymbol, reader: SourceFile): ResolvedSymbol {
    const global = id.startsWith(GLOBAL)
      ? this.global(id.slice(GLOBAL.length).split('.'), reader, 'type')
      : undefined;
    const declarations = [...new Set([...(global?.declarations ?? []), ...own, ...this.additionsTo(id)])];
    for (const scoped of declarations) this.trace.files.add(scoped.scope.file);
    return { id, declarations };
  }

  /** Resolves a dotted name among a module's exports, including those that augmentations add. */
  exported(module: Module, names: readonly string[], use: NameUsage): ResolvedSymbol | undefined {
    const found = module.flatMap((scope) => this.exportedBy(scope, names, use) ?? []);
    return merged(found) ?? this.addedTo(module, names, use);
  }

  /** Runs a search without adding to the trace. A name that cannot be resolved gives `undefined`. */
  tryUntraced<T>(search: () => T): T | undefined {
    const { trace } = this;
    this.trace = new ResolutionTrace();
    try {
      return unlessUnresolved(search);
    } finally {
      this.trace = trace;
    }
  }

  private follow(
    scope: Scope,
    link: NameReference,
    rest: readonly string[],
    use: NameUsage,
  ): ResolvedSymbol | undefined {
    if (link.isTypeOnly && use === 'loadable') return undefined;
    const names = [...link.names, ...rest];
    this.trace.files.add(scope.file);
    try {
      if (++this.links > MOST_LINKS) {
        const reason = `the imports and exports of ${link.names.at(-1) ?? link.from} form a cycle, through ${scope.file.name}`;
        throw new Unresolved(reason, 'Export it from the file that declares it.');
      }
      if (link.from === undefined) return this.lookUp(scope, names, use);
      return this.exported(this.followImport(scope, link.from, names), names, use);
    } finally {
      this.links--;
    }
  }

  private followImport(importer: Scope, specifier: string, names: readonly string[]): Module {
    const module = this.program.module(specifier, importer.file);
    this.trace.files.add(importer.file);
    this.trace.followedImports.push({ importer, specifier, module, names });
    return module;
  }

  private lookUp(start: Scope, names: readonly string[], use: NameUsage): ResolvedSymbol | undefined {
    const [first = '', ...rest] = names;
    let isDeclared = false;
    for (let scope: Scope | undefined = start; scope; scope = scope.parent) {
      const found = this.mergedInto(scope, names, use) ?? this.declaredIn(scope, names, use);
      if (found) return found;
      const imported = scope.imports.get(first);
      if (imported) return this.follow(scope, imported, rest, use);
      isDeclared ||= scope.symbols.has(first) && !scope.prefix.startsWith(GLOBAL);
    }
    const global = this.global(names, start.file, use);
    if (global || isDeclared) return global;
    const module = this.program.globalModule(first);
    if (module) return this.exported([module], rest, use);
    const fault = this.program.faultBehind(first);
    if (fault) throw fault;
    // TypeScript's own libraries are not read.
    return { id: GLOBAL + names.join('.'), declarations: [] };
  }

  private addedTo(module: Module, names: readonly string[], use: NameUsage): ResolvedSymbol | undefined {
    const added = this.program.augmentations.filter(
      (scope) => scope.exports.has(names[0]!) && this.targetOf(scope)?.[0] === module[0],
    );
    return merged(added.flatMap((scope) => this.declaredIn(scope, names, use) ?? []));
  }

  /** A `declare module` sees the exports of its module, and a global namespace those of its other declarations. */
  private mergedInto(scope: Scope, names: readonly string[], use: NameUsage): ResolvedSymbol | undefined {
    if (scope.block.module !== undefined && !scope.imports.has(names[0]!)) {
      const target = this.targetOf(scope);
      if (scope.file.isModule) return target && this.exported(target, names, use);
      if (!target?.includes(scope)) return undefined;
      const parts = target.filter((part) => part === scope || part.exports.has(names[0]!));
      const found = parts.flatMap((part) => this.declaredIn(part, names, use) ?? []);
      return merged(found) ?? this.addedTo(target, names, use);
    }
    if (!scope.prefix.startsWith(GLOBAL) || scope.prefix === GLOBAL || scope.symbols.has(names[0]!))
      return undefined;
    return this.global([...scope.prefix.slice(GLOBAL.length, -1).split('.'), ...names], scope.file, use);
  }

  private declaredIn(
    scope: Scope,
    [first = '', ...rest]: readonly string[],
    use: NameUsage,
  ): ResolvedSymbol | undefined {
    const symbol = scope.symbols.get(first);
    if (!symbol) return undefined;
    if (rest.length === 0)
      return declarationsOf(symbol, ...(use === 'type' ? TYPES : VALUES)).length > 0 ? symbol : undefined;
    const namespace = scope.namespace(first);
    const member = namespace && this.exportedBy(namespace, rest, use);
    if (member || use !== 'type' || declarationsOf(symbol, 'enum').length === 0) return member;
    // A member of an enum has the enum's declarations under an id of its own.
    return { id: `${symbol.id}.${rest.join('.')}`, declarations: symbol.declarations };
  }

  private global(names: readonly string[], file: SourceFile, use: NameUsage): ResolvedSymbol | undefined {
    return merged(
      this.program.globalScopes(names, file).flatMap((scope) => this.declaredIn(scope, names, use) ?? []),
    );
  }

  private exportedBy(scope: Scope, names: readonly string[], use: NameUsage): ResolvedSymbol | undefined {
    const [first = '', ...rest] = names;
    const { assigned } = scope.block;
    const link = scope.exports.get(first);
    const found = assigned
      ? this.follow(scope, { names: assigned }, names, use)
      : link
        ? this.follow(scope, link, rest, use)
        : this.starred(scope, names, use);
    // The default import of a CommonJS module is the whole module.
    const mayBeWhole = first === 'default' && use !== 'loadable' && (assigned ?? scope.isAmbient);
    return found ?? (mayBeWhole ? this.exportedBy(scope, rest, use) : undefined);
  }

  private starred(scope: Scope, names: readonly string[], use: NameUsage): ResolvedSymbol | undefined {
    const [first = 'default'] = names;
    if (!scope.block.stars || first === 'default') return undefined;
    const barrel = this.barrelOf(scope);
    const listed = barrel.starOf(first);
    const found = firstOf(listed ? [listed] : barrel.unlisted, (star) => {
      for (let at: ExportStar | undefined = star.previous; at; at = at.previous)
        this.followImport(at.owner, at.from, names);
      return this.follow(star.owner, { from: star.from, isTypeOnly: star.isTypeOnly, names: [] }, names, use);
    });
    if (!found && !listed && barrel.failure) throw barrel.failure;
    return found;
  }

  private targetOf(augmentation: Scope): Module | undefined {
    return this.tryUntraced(() => this.program.module(augmentation.block.module!, augmentation.file));
  }

  /** Finds the interfaces in module augmentations that give a symbol more supertypes. */
  private additionsTo(id: string): ScopedDeclaration[] {
    for (const augmentation of this.program.augmentations) {
      if (this.applied.has(augmentation)) continue;
      this.applied.add(augmentation);
      const symbols = augmentation.descendants().flatMap((scope) => [...scope.symbols.values()]);
      for (const symbol of symbols.filter((each) => each.id.startsWith(augmentation.prefix))) {
        const declarations = declarationsOf(symbol, 'interface').filter(
          ({ declaration }) => declaration.extends.length > 0,
        );
        const names = symbol.id.slice(augmentation.prefix.length).split('.');
        const module = declarations.length > 0 && this.targetOf(augmentation);
        const target = module && this.tryUntraced(() => this.exported(module, names, 'type'));
        if (target)
          this.additions.set(target.id, [...(this.additions.get(target.id) ?? []), ...declarations]);
      }
    }
    return this.additions.get(id) ?? [];
  }
}

function merged(symbols: ResolvedSymbol[]): ResolvedSymbol | undefined {
  if (symbols.length < 2) return symbols[0];
  return {
    id: symbols[0]!.id,
    declarations: [...new Set(symbols.flatMap(({ declarations }) => declarations))],
  };
}
