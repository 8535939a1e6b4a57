import type { SourceFile } from '../modules/sources';
import type { Block, Declaration, NameReference } from '../outlines/outline';

export const GLOBAL = 'global#';

/** One declaration, with the scope that its names are looked up from. */
export interface ScopedDeclaration<Declared extends Declaration = Declaration> {
  readonly declaration: Declared;
  readonly scope: Scope;
}

/**
 * What a name stands for. A symbol has several declarations if they merge, and none if it is from TypeScript's
 * libraries.
 */
export interface ResolvedSymbol {
  readonly id: string;
  readonly declarations: readonly ScopedDeclaration[];
}

export function declarationsOf<Kind extends Declaration['kind']>(
  symbol: ResolvedSymbol | undefined,
  ...kinds: Kind[]
): ScopedDeclaration<Extract<Declaration, { kind: Kind }>>[] {
  const declarations = symbol?.declarations.filter(({ declaration }) =>
    kinds.includes(declaration.kind as Kind),
  );
  return (declarations ?? []) as ScopedDeclaration<Extract<Declaration, { kind: Kind }>>[];
}

export const plainName = (id: string): string => /[^#.]*$/.exec(id)![0];

/** The symbols, imports and exports of one block of a file's outline. */
export class Scope {
  readonly imports: ReadonlyMap<string, NameReference>;
  readonly exports: ReadonlyMap<string, NameReference>;
  readonly symbols = new Map<string, ResolvedSymbol>();
  /** Whether the scope is inside `declare module` or a declaration file. */
  readonly isAmbient: boolean;
  private readonly inner = new Map<Block, Scope>();

  constructor(
    readonly file: SourceFile,
    readonly block: Block,
    /** What the ids of its declarations begin with. */
    readonly prefix: string,
    readonly parent?: Scope,
  ) {
    this.imports = new Map(block.imports);
    this.exports = new Map(block.exports);
    this.isAmbient = file.isDeclaration || block.module !== undefined || parent?.isAmbient === true;
    for (const declaration of block.declarations) {
      const earlier = this.symbols.get(declaration.name)?.declarations ?? [];
      const declarations = [...earlier, { declaration, scope: this }];
      this.symbols.set(declaration.name, { id: prefix + declaration.name, declarations });
    }
  }

  /** The scopes of the functions, blocks, `declare module` and `declare global` directly inside this one. */
  get blocks(): Scope[] {
    return this.block.blocks.map((block) => this.child(block, this.prefixOf(block)));
  }

  namespace(name: string): Scope | undefined {
    const [scoped] = declarationsOf(this.symbols.get(name), 'namespace');
    return scoped && this.child(scoped.declaration.body, `${this.prefix}${name}.`);
  }

  /** Lists this scope and all scopes inside it. */
  descendants(): Scope[] {
    const namespaces = [...this.symbols.keys()].flatMap((name) => this.namespace(name) ?? []);
    return [this, ...[...namespaces, ...this.blocks].flatMap((scope) => scope.descendants())];
  }

  /** Makes a fresh scope for the same block, so that each call of a function can have its own arguments. */
  copy(): Scope {
    return new Scope(this.file, this.block, this.prefix, this.parent);
  }

  private prefixOf({ isGlobal, module, label }: Block): string {
    if (isGlobal) return GLOBAL;
    const file = `${this.file.moduleId}#`;
    if (module === undefined) return `${file}${label}.`;
    return this.file.package.name === 'node' ? file : `${file}"${module}".`;
  }

  private child(block: Block, prefix: string): Scope {
    if (!this.inner.has(block)) this.inner.set(block, new Scope(this.file, block, prefix, this));
    return this.inner.get(block)!;
  }
}
