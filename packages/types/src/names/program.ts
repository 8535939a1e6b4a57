import { dirname, join } from 'node:path';
import { isDeclarationFile, type Disk } from '../modules/disk';
import { memo } from '../modules/memo';
import { isRelative, type ModuleFinder } from '../modules/module-finder';
import type { Project } from '../modules/project';
import type { SourceFile, Sources } from '../modules/sources';
import { Unresolved } from '../modules/unresolved';
import { GLOBAL, Scope } from './scope';

/** The scopes whose exports make a module: one file, or each `declare module` of a name. */
export type Module = readonly Scope[];

const DECLARES_ELSEWHERE = /\bdeclare\s+(global\s*\{|module\s*['"])/;
const SURELY_A_MODULE = /^(import\s[^=\n]*['"{]|export\s)/m;

/** The modules and the global declarations that the files of one tsconfig.json see. */
export class Program {
  /** The `declare module` blocks inside modules. Each adds declarations to another module. */
  readonly augmentations: Scope[] = [];
  /** Files that may declare globals or modules, but cannot be parsed. */
  readonly broken: { readonly text: string; readonly why: Unresolved }[] = [];
  private readonly globals: Scope[] = [];
  private readonly ambientModules: Scope[] = [];

  constructor(
    private readonly disk: Disk,
    private readonly sources: Sources,
    private readonly finder: ModuleFinder,
    project: Project | undefined,
  ) {
    for (const path of project?.files() ?? []) this.noteAmbient(path);
  }

  readonly scopeOf = memo((path: string): Scope => {
    const file = this.sources.at(path);
    return new Scope(file, file.top, file.isModule ? `${file.moduleId}#` : GLOBAL);
  });

  module(specifier: string, importer: SourceFile): Module {
    const module = this.modulesOf(importer)(specifier);
    if (module.length > 0) return module;
    const fix = isRelative(specifier)
      ? 'Correct the path, or give that file a declaration file.'
      : 'Install the package or its @types package, or correct "paths" in tsconfig.json.';
    throw (
      this.broken.find(({ text }) => text.includes(specifier))?.why ??
      new Unresolved(`no types are found for "${specifier}", which ${importer.name} imports`, fix)
    );
  }

  /** The scopes that may declare a global, as a file sees them. */
  globalScopes([first, second]: readonly string[], file: SourceFile): Scope[] {
    const node = first === 'NodeJS' && second ? this.nodeFilesWith(dirname(file.path))(second) : [];
    return [...new Set([...this.globals, ...[file.path, ...node].flatMap(this.globalsIn)])];
  }

  private readonly globalsIn = memo((path: string): Scope[] => {
    const top = this.scopeOf(path);
    const modules = top.blocks.filter(({ block }) => block.module !== undefined);
    return [top, ...top.blocks, ...modules.flatMap((module) => module.blocks)].filter(
      ({ prefix }) => prefix === GLOBAL,
    );
  });

  /** The namespace `NodeJS` is spread over @types/node, and a search of the text saves parsing all of it. */
  private readonly nodeFilesWith = memo((folder: string) =>
    memo((name: string): string[] => {
      const types = this.finder.nodeTypes(folder);
      const paths = types ? this.disk.entries(types).map((entry) => join(types, entry.name)) : [];
      const declaration = new RegExp(
        `namespace NodeJS\\b[^]*\\b(interface|type) ${name.replaceAll('$', '\\$')}\\b`,
      );
      return paths.filter((path) => isDeclarationFile(path) && declaration.test(this.disk.text(path)));
    }),
  );

  private readonly modulesOf = memo((importer: SourceFile) =>
    memo((specifier: string): Module => {
      const named = (scopes: Scope[], name = specifier): Scope[] =>
        scopes.filter(({ block }) => block.module === name);
      const builtin = this.finder.findBuiltin(specifier, importer.path);
      if (builtin) return named(this.scopeOf(builtin).blocks);
      const declared = named([
        ...this.ambientModules,
        ...(importer.isModule ? [] : this.scopeOf(importer.path).blocks),
      ]);
      if (declared.length > 0) return [...new Set(declared)];
      const path = this.finder.find(specifier, importer.path);
      if (!path) return this.ambientModules.filter(({ block }) => matchesWildcard(block.module!, specifier));
      const top = this.scopeOf(path);
      return top.file.isModule ? [top] : named(top.blocks);
    }),
  );

  /**
   * Collects a file's globals and `declare module` blocks. The file is parsed only if its text suggests that it has
   * any.
   */
  private noteAmbient(path: string): void {
    let text = '';
    try {
      text = this.disk.text(path);
      if (!DECLARES_ELSEWHERE.test(text) && SURELY_A_MODULE.test(text)) return;
      const top = this.scopeOf(this.disk.realPath(path));
      const modules = top.blocks.filter(({ block }) => block.module !== undefined);
      this.globals.push(...this.globalsIn(top.file.path));
      (top.file.isModule ? this.augmentations : this.ambientModules).push(...modules);
    } catch (why) {
      if (!(why instanceof Unresolved)) throw why;
      this.broken.push({ text, why });
    }
  }
}

function matchesWildcard(pattern: string, specifier: string): boolean {
  const [start, end] = pattern.split('*');
  return end !== undefined && specifier.startsWith(start!) && specifier.endsWith(end);
}
