import { dirname, join } from 'node:path';
import { isDeclarationFile, type Disk } from '../modules/disk';
import { memo } from '../modules/memo';
import { isRelative, type ModuleFinder } from '../modules/module-finder';
import type { Project } from '../modules/project';
import type { SourceFile, Sources } from '../modules/sources';
import { attempt, Unresolved, unlessUnresolved } from '../modules/unresolved';
import { isStandalone } from './library';
import { isHaricot, ProgramFiles, type AmbientFile } from './program-files';
import { GLOBAL, Scope } from './scope';

/** The scopes whose exports make a module: one file, or each `declare module` of a name. */
export type Module = readonly Scope[];

const DECLARES_MODULE = /\bdeclare\s+module\s*['"]/;

/** The modules and the global declarations that the files of one tsconfig.json see. */
export class Program {
  readonly files: ProgramFiles;
  private readonly moduleBlocks: Scope[] = [];
  /** How many of the ambient files have been searched for those blocks. */
  private searched = 0;

  constructor(
    private readonly disk: Disk,
    private readonly sources: Sources,
    private readonly finder: ModuleFinder,
    project: Project | undefined,
  ) {
    this.files = new ProgramFiles(disk, finder, project);
  }

  /** The `declare module` blocks inside modules. Each adds declarations to another module. */
  get augmentations(): Scope[] {
    return this.declaredModules().filter(({ file }) => file.isModule);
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
      this.faultIn(this.files.ambient.filter(({ text }) => text.includes(specifier))) ??
      new Unresolved(`no types are found for "${specifier}", which ${importer.name} imports`, fix)
    );
  }

  /** The scopes that may declare a global, as a file sees them. */
  globalScopes([first, second]: readonly string[], file: SourceFile): Scope[] {
    const node = first === 'NodeJS' && second ? this.nodeFilesWith(dirname(file.path))(second) : [];
    const declaring = this.parsed(this.filesDeclaring(first!)).map((top) => top.file.path);
    return [...new Set([...declaring, file.path, ...node].flatMap(this.globalsIn))];
  }

  /** The module that makes itself a global with `export as namespace`. */
  globalModule(name: string): Scope | undefined {
    return this.parsed(this.filesDeclaring(name)).find(({ block }) => block.globalName === name);
  }

  /** Why a file that seems to declare a global cannot be parsed. */
  faultBehind(name: string): Unresolved | undefined {
    return this.faultIn(this.filesDeclaring(name));
  }

  private filesDeclaring(name: string): AmbientFile[] {
    const ownOnly = isStandalone(name);
    if (!ownOnly) this.files.enterPackages();
    return this.files.ambient.filter((file) => (file.isOwn || !ownOnly) && this.namesIn(file).has(name));
  }

  /** The words of a file that may be declared names. A file is parsed only when one of them is looked up. */
  private readonly namesIn = memo(({ text }: AmbientFile) => {
    const declaration =
      /\b(?:interface|class|type|enum|namespace|module|function|const|let|var)\s+(?=([\p{ID_Continue}$]+))/gu;
    return new Set(Array.from(text.matchAll(declaration), (match) => match[1]));
  });

  private parsed(files: readonly AmbientFile[]): Scope[] {
    return files.flatMap(({ path }) => unlessUnresolved(() => this.scopeOf(path)) ?? []);
  }

  private faultIn(files: readonly AmbientFile[]): Unresolved | undefined {
    return files
      .map(({ path }) => attempt(() => this.scopeOf(path)))
      .find((each) => each instanceof Unresolved);
  }

  private declaredModules(): Scope[] {
    const added = this.files.ambient.slice(this.searched).filter(({ text }) => DECLARES_MODULE.test(text));
    this.searched = this.files.ambient.length;
    for (const top of this.parsed(added))
      this.moduleBlocks.push(...top.blocks.filter(({ block }) => block.module !== undefined));
    return this.moduleBlocks;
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
      // Any package may declare another, or add to it.
      if (!isHaricot(specifier) && !this.isOwn(specifier, importer)) this.files.enterPackages();
      const ambientModules = this.declaredModules().filter(({ file }) => !file.isModule);
      const builtin = this.finder.findBuiltin(specifier, importer.path);
      if (builtin) return named(this.scopeOf(builtin).blocks);
      const declared = named([
        ...ambientModules,
        ...(importer.isModule ? [] : this.scopeOf(importer.path).blocks),
      ]);
      if (declared.length > 0) return [...new Set(declared)];
      const path = this.finder.find(specifier, importer.path);
      if (!path) return ambientModules.filter(({ block }) => matchesWildcard(block.module!, specifier));
      const top = this.scopeOf(path);
      return top.file.isModule ? [top] : named(top.blocks);
    }),
  );

  private isOwn(specifier: string, { path }: SourceFile): boolean {
    if (!this.finder.mayBeOwn(specifier)) return false;
    return (
      isRelative(specifier) ||
      this.files.own.has(unlessUnresolved(() => this.finder.find(specifier, path)) ?? '')
    );
  }
}

function matchesWildcard(pattern: string, specifier: string): boolean {
  const [start, end] = pattern.split('*');
  return end !== undefined && specifier.startsWith(start!) && specifier.endsWith(end);
}
