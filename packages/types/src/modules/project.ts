import { existsSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { foldersUpFrom, messageOf } from '@haricot/core-io/internal';
import type * as GetTsconfig from 'get-tsconfig';
import { isInside, pathFrom, type Disk } from './disk';
import { checkJsonc } from './jsonc';
import { memo } from './memo';
import { BrokenFile } from './unresolved';

/** What one tsconfig.json says. */
export class Project {
  readonly folder: string;
  /** Where `paths` and `baseUrl` send a specifier. */
  readonly aliasesOf: (specifier: string) => string[];
  readonly includes: (file: string) => boolean;
  readonly config: GetTsconfig.TsConfigJsonResolved;

  constructor(
    readonly path: string,
    private readonly disk: Disk,
  ) {
    const library = require('get-tsconfig') as typeof GetTsconfig;
    this.folder = dirname(path);
    checkJsonc(path, disk.text(path));
    try {
      // The library reports no syntax errors, but its cache tells which files `extends` led to.
      const seen = new DecodedFiles(disk);
      this.config = library.parseTsconfig(path, seen);
      for (const options of [this.config, this.options]) dropNulls(options);
      for (const key of seen.keys()) {
        const base = fileOf(key);
        if (base) checkJsonc(resolve(base), disk.text(resolve(base)));
      }
      const tsconfig = { path: path.replaceAll('\\', '/'), config: this.config };
      const [paths, files] = [library.createPathsMatcher(tsconfig), library.createFilesMatcher(tsconfig)];
      this.aliasesOf = memo((specifier) => (paths?.(specifier) ?? []).map((each) => resolve(each)));
      this.includes = (file) => files(file.replaceAll('\\', '/')) !== undefined;
    } catch (error) {
      if (error instanceof BrokenFile) throw error;
      const cause = messageOf(error).replaceAll(this.folder, '.').replace(/\.$/, '');
      throw new BrokenFile('INVALID_FORMAT', path, basename(path), `cannot be used: ${cause}`);
    }
  }

  get options(): GetTsconfig.TsConfigJson.CompilerOptions {
    return this.config.compilerOptions ?? {};
  }

  get typeRoots(): string[] {
    const usual = (): string[] => foldersUpFrom(this.folder).map((each) => join(each, 'node_modules/@types'));
    return this.options.typeRoots?.map((root) => resolve(this.folder, root)) ?? usual();
  }

  /** The packages of types that tsc reads with no import. Before TypeScript 6, that is all of them by default. */
  types(): string[] {
    const all = (): string[] => this.typeRoots.flatMap(this.disk.entries).map(({ name }) => name);
    return (this.options.types ?? ['*']).flatMap((name) => (name === '*' ? all() : name));
  }

  get references(): string[] {
    const paths = (this.config.references ?? []).map(({ path }) => resolve(this.folder, path));
    return paths.map((path) => (path.endsWith('.json') ? path : join(path, 'tsconfig.json')));
  }

  /** Lists where the source of an output may be. This is needed because `imports` and `exports` name outputs. */
  sourcesOf(output: string): string[] {
    const { outDir, declarationDir, rootDir } = this.config.compilerOptions ?? {};
    const built = [declarationDir, outDir]
      .flatMap((folder) => (folder ? [resolve(this.folder, folder)] : []))
      .find((folder) => isInside(folder, output));
    if (!built) return [];
    const path = pathFrom(built, output).replace(/\.d\.([cm]?)ts$/, '.$1js');
    return (rootDir ? [rootDir] : ['.', 'src']).map((root) => resolve(this.folder, root, path));
  }

  /** The files of `files` and `include`: the TypeScript ones, unless `kind` says otherwise. */
  files(kind = /\.[cm]?tsx?$/): string[] {
    const { files = [], include = this.config.files ? [] : ['.'] } = this.config;
    const starts = include.map((pattern) => resolve(this.folder, pattern.replace(/[^/]*[*?].*/, '')));
    const found = new Set(
      [...files.map((file) => resolve(this.folder, file)), ...starts].filter(this.disk.isFile),
    );
    const folders = new Set(starts);
    for (const folder of folders) {
      for (const entry of this.disk.entries(folder)) {
        if (entry.name === 'node_modules' || entry.name.startsWith('.')) continue;
        const path = join(folder, entry.name);
        if (entry.isDirectory()) folders.add(path);
        else if (kind.test(path) && this.includes(path)) found.add(path);
      }
    }
    return [...found].filter((path) => kind.test(path));
  }
}

export class Projects {
  constructor(private readonly disk: Disk) {}

  readonly at = memo((tsconfig: string) => new Project(tsconfig, this.disk));

  readonly nearest = memo((folder: string): Project | undefined => {
    const [tsconfig] = this.disk.filesAbove(folder, 'tsconfig.json');
    return tsconfig === undefined ? undefined : this.at(tsconfig);
  });

  /** Finds a file's project: the nearest one, unless only one of that project's references includes the file. */
  of(file: string): Project | undefined {
    const nearest = this.nearest(dirname(file));
    const references = nearest?.references ?? [];
    if (references.length === 0 || nearest?.includes(file)) return nearest;
    const referred = references.filter(this.disk.isFile).map(this.at);
    return referred.find((project) => project.includes(file)) ?? nearest;
  }
}

/** In tsconfig.json, `null` unsets an option that is inherited. */
function dropNulls(options: object): void {
  for (const [name, value] of Object.entries(options))
    if (value === null) Reflect.deleteProperty(options, name);
}

/** The file whose text get-tsconfig keeps under this key of its cache. */
function fileOf(key: string): string | undefined {
  return /^readFileSync:(.*\.json):utf8$/.exec(key)?.[1];
}

/** get-tsconfig knows only UTF-8, so this cache hands it each file already decoded. */
class DecodedFiles extends Map<string, string> {
  constructor(private readonly disk: Disk) {
    super();
  }

  override get(key: string): string | undefined {
    const file = fileOf(key);
    if (file && existsSync(file)) this.set(key, this.disk.text(resolve(file)));
    return super.get(key);
  }
}
