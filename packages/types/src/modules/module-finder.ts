import { isBuiltin } from 'node:module';
import { basename, dirname, isAbsolute, join, resolve } from 'node:path';
import { foldersUpFrom, isInstalled, plugAndPlayFolder } from '@haricot/core-io/internal';
import type * as ResolveExports from 'resolve.exports';
import { isInside, pathFrom, type Disk } from './disk';
import { firstOf, memo } from './memo';
import type { Manifest, PackageFinder } from './packages';
import type { Project, Projects } from './project';
import { Unresolved } from './unresolved';

/** The newest TypeScript is assumed. It is in each range of the first form, and in none of the second. */
const NEW_VERSIONS = /^(\*|>[^<]*)$/;
const OLD_VERSIONS = /^[^|]*<=?\s*[0-5]\b[^|]*$/;

export const isRelative = (specifier: string): boolean =>
  /^\.\.?($|\/)/.test(specifier) || isAbsolute(specifier);

/**
 * Does module resolution: it finds the file with a specifier's types as the project's mode does or, failing that, as
 * another of TypeScript's modes would. It refuses where an option that it lacks would lead to another file.
 */
export class ModuleFinder {
  constructor(
    private readonly disk: Disk,
    private readonly packages: PackageFinder,
    private readonly projects: Projects,
    private readonly project: Project | undefined,
  ) {}

  find(specifier: string, importer: string): string | undefined {
    const folder = dirname(importer);
    if (isRelative(specifier)) {
      const path = resolve(folder, specifier);
      const found = /(^|\/)\.{0,2}$/.test(specifier) ? this.inFolder(path) : this.at(path);
      return found ?? unlessChanged(undefined, this.inRootDirs(path), '"rootDirs" in tsconfig.json');
    }
    return (
      firstOf(this.projectsOf(folder), (project) => firstOf(project.aliasesOf(specifier), this.at)) ??
      this.inOwnPackage(specifier, importer) ??
      this.installed(specifier, importer)
    );
  }

  /** Whether a specifier may lead to a file of the project, and not to a package. */
  mayBeOwn(specifier: string): boolean {
    return (
      isRelative(specifier) || specifier.startsWith('#') || Boolean(this.project?.aliasesOf(specifier).length)
    );
  }

  /** Resolves a name in `types` or `/// <reference types>`. Node's types are left out, since they are read by module. */
  findTypes(name: string, importer: string): string | undefined {
    if (name === 'node') return undefined;
    if (isRelative(name)) return this.find(name, importer);
    const inRoots = firstOf(this.project?.typeRoots ?? [], (root) => this.at(join(root, name)));
    return inRoots ?? this.installed(name, importer);
  }

  /** The file of @types/node for one of Node's modules. */
  findBuiltin(specifier: string, importer: string): string | undefined {
    const types =
      (specifier.startsWith('node:') || isBuiltin(specifier)) && this.nodeTypes(dirname(importer));
    if (!types) return undefined;
    const name = specifier.replace(/^node:/, '');
    return [name, dirname(name)].map((each) => join(types, `${each}.d.ts`)).find(this.disk.isFile);
  }

  /** The folder of @types/node: the app's, else the one that Haricot depends on. */
  readonly nodeTypes = memo((folder: string): string | undefined => {
    const starts = [folder, ...(this.project ? [this.project.folder] : []), __dirname];
    const places = starts.flatMap((start) => this.placesOf(['@types/node'], start));
    const found = places.find((place) => this.disk.isFile(join(place, 'index.d.ts')));
    return found && this.disk.realPath(found);
  });

  /** A workspace's sources may have `paths` of their own. An installed package has none. */
  private readonly projectsOf = memo((folder: string): Project[] => {
    const { project, packages } = this;
    if (project && packages.around(folder).root === packages.around(project.folder).root) return [project];
    if (isInstalled(folder)) return [];
    return [this.projects.nearest(folder), project].filter((each) => each !== undefined);
  });

  private readonly at = memo((path: string): string | undefined => this.asFile(path) ?? this.inFolder(path));

  private asFile(path: string): string | undefined {
    const [, stem, format] = /^(.*?)(?:\.d)?\.([cm]?)[jt]sx?$/.exec(path) ?? [];
    const typedFiles = stem ? [`${stem}.${format}ts`, `${stem}.${format}tsx`, `${stem}.d.${format}ts`] : [];
    const itself = /\.[cm]?tsx?$/.test(path) ? [path] : [];
    const candidates = [...itself, ...typedFiles, `${path}.ts`, `${path}.tsx`, `${path}.d.ts`];
    const suffixed = candidates.flatMap((file) =>
      (this.options.moduleSuffixes ?? []).map((suffix) => file.replace(/(\.d)?\.\w+$/, `${suffix}$&`)),
    );
    const [plain, other] = [candidates, suffixed].map((files) => files.find(this.disk.isFile));
    const found = unlessChanged(plain, other, '"moduleSuffixes" in tsconfig.json');
    return found && this.disk.realPath(found);
  }

  private get options(): Project['options'] {
    return this.project?.options ?? {};
  }

  private inRootDirs(path: string): string | undefined {
    const roots = (this.options.rootDirs ?? []).map((root) => resolve(this.project!.folder, root));
    const ways = roots.filter((root) => isInside(root, path)).map((root) => pathFrom(root, path));
    return firstOf(ways, (way) => firstOf(roots, (root) => this.at(join(root, way))));
  }

  private inFolder(folder: string): string | undefined {
    const manifest = this.packages.manifestIn(folder) ?? {};
    const entries = [manifest.types, manifest.typings, manifest.main, 'index'].filter(
      (each) => typeof each === 'string',
    );
    return firstOf(entries, (entry) =>
      inVersions(
        manifest,
        entry,
        (path) => this.asFile(join(folder, path)) ?? this.asFile(join(folder, path, 'index')),
      ),
    );
  }

  /** Resolves a `#name` import, or a package's import of its own name. */
  private inOwnPackage(specifier: string, importer: string): string | undefined {
    const folder = dirname(importer);
    return firstOf(this.packages.above(folder), (root) => {
      const manifest = this.packages.manifestIn(root)!;
      const [name, subpath] = split(specifier);
      const entry = specifier.startsWith('#') ? specifier : name === manifest.name && `.${subpath}`;
      if (!entry) return undefined;
      return this.mapped(manifest, entry, importer, (target) => {
        if (!isRelative(target)) return this.installed(target, importer);
        const path = join(root, target);
        return firstOf(
          [...this.projectsOf(folder).flatMap((project) => project.sourcesOf(path)), path],
          this.at,
        );
      });
    });
  }

  private installed(specifier: string, importer: string): string | undefined {
    const [name, subpath] = split(specifier);
    const places = this.placesOf([name, `@types/${name.replace(/^@(.*)\//, '$1__')}`], dirname(importer));
    return firstOf(places, (root) => {
      const manifest = this.packages.manifestIn(root) ?? {};
      const exported = (): string | undefined =>
        this.mapped(manifest, `.${subpath}`, importer, (target) => this.asFile(join(root, target)));
      const plain = (): string | undefined =>
        subpath ? inVersions(manifest, subpath.slice(1), (path) => this.at(join(root, path))) : this.at(root);
      const { moduleResolution = '', resolvePackageJsonExports } = this.options;
      const ignoresExports = /^node(10)?$/i.test(moduleResolution) || resolvePackageJsonExports === false;
      return ignoresExports ? (plain() ?? exported()) : (exported() ?? plain());
    });
  }

  private placesOf(names: string[], folder: string): string[] {
    return [
      ...names.flatMap((name) => plugAndPlayFolder(name, folder) ?? []),
      ...foldersUpFrom(folder).flatMap((above) => names.map((name) => join(above, 'node_modules', name))),
    ];
  }

  /** Maps an entry through `exports` or `imports`, first for the importer's module format and then for the other. */
  private mapped(manifest: Manifest, entry: string, importer: string, open: Open): string | undefined {
    if (!manifest.exports && !manifest.imports) return undefined;
    const always = ['types', 'default', ...(this.options.customConditions ?? [])];
    return firstOf([this.conditionsOf(importer), ['node', 'require'], ['node', 'import']], (conditions) => {
      const versioned = new Set<string>();
      const search = (takesVersioned: boolean): string | undefined => {
        const holds = (condition: string): boolean => {
          if (!condition.startsWith('types@'))
            return always.includes(condition) || conditions.includes(condition);
          if (OLD_VERSIONS.test(condition)) return false;
          versioned.add(`"${condition}"`);
          return takesVersioned;
        };
        return firstOf(targetsOf(manifest, entry, holds), open);
      };
      const found = search(false);
      if (versioned.size === 0) return found;
      return unlessChanged(
        found,
        search(true),
        `the condition ${[...versioned].join(' or ')} of ${String(manifest.name)}`,
      );
    });
  }

  private conditionsOf(importer: string): string[] {
    const { module = 'node16', moduleResolution = module } = this.options;
    const [nearest] = this.packages.above(dirname(importer));
    const type = nearest && this.packages.manifestIn(nearest)!.type;
    const extension = /\.([cm])ts$/.exec(importer)?.[1];
    // Any other mode is `bundler`, the default of TypeScript 6, even where get-tsconfig fills in `classic`.
    if (/^node/i.test(moduleResolution))
      return ['node', (extension ? extension === 'm' : type === 'module') ? 'import' : 'require'];
    const format = (isInstalled(importer) && type) || module.toLowerCase();
    return [(extension ? extension === 'c' : format === 'commonjs') ? 'require' : 'import'];
  }
}

/** Gives the file of types at a path from a package's root. */
type Open = (path: string) => string | undefined;

/** Gives the file that was found, unless an option that is not implemented leads to another. */
function unlessChanged(
  found: string | undefined,
  other: string | undefined,
  option: string,
): string | undefined {
  if (other === undefined || other === found) return found;
  throw new Unresolved(
    `the import may lead to ${basename(other)} through ${option}, which Haricot does not follow`,
    'Import that file by its own path, or write out the key with @Autowired.',
  );
}

/** Lists an entry's targets under all conditions that hold. Node stops at the first, but tsc goes on until one has types. */
function targetsOf(manifest: Manifest, entry: string, holds: (condition: string) => boolean): string[] {
  const flat = (value: unknown): string[] =>
    typeof value === 'string'
      ? [value]
      : Object.entries(value ?? {}).flatMap(([key, inner]) =>
          Array.isArray(value) || holds(key) ? flat(inner) : [],
        );
  const field = entry.startsWith('#') ? 'imports' : 'exports';
  const entries = Object.entries(manifest[field] ?? {}).filter(([key]) => /^[.#]/.test(key));
  const map =
    entries.length > 0 ? entries.map(([key, value]) => [key, flat(value)]) : [['.', flat(manifest[field])]];
  try {
    const library = require('resolve.exports') as typeof ResolveExports;
    return library.resolve({ name: manifest.name, [field]: Object.fromEntries(map) as object }, entry) ?? [];
  } catch {
    // The library throws for an entry that the map lacks.
    return [];
  }
}

function split(specifier: string): [name: string, subpath: string] {
  const [, name = '', subpath = ''] = /^((?:@[^/]+\/)?[^/]*)(.*)$/s.exec(specifier) ?? [];
  return [name, subpath];
}

/** Opens a path where `typesVersions` sends it. */
function inVersions({ name, typesVersions }: Manifest, path: string, open: Open): string | undefined {
  const ranges = Object.entries(typesVersions ?? {}).filter(([range]) => !OLD_VERSIONS.test(range));
  const newest = ranges.find(([range]) => NEW_VERSIONS.test(range));
  const found = firstOf(redirectsOf(newest?.[1], path), open);
  if (ranges[0] === newest) return found;
  return unlessChanged(
    found,
    firstOf(redirectsOf(ranges[0]![1], path), open),
    `"typesVersions" of ${String(name)}`,
  );
}

/** Where the patterns of one range of versions send a path, and then the path itself. */
function redirectsOf(patterns: unknown, path: string): string[] {
  const clean = path.replace(/^\.\//, '');
  const specificity = (pattern: string): number =>
    pattern.includes('*') ? pattern.indexOf('*') : clean.length + 1;
  const redirected = Object.entries((patterns ?? {}) as Record<string, unknown>)
    .sort(([a], [b]) => specificity(b) - specificity(a))
    .flatMap(([pattern, targets]) => {
      const [start = '', end] = pattern.split('*');
      const matches = end === undefined ? clean === start : clean.startsWith(start) && clean.endsWith(end);
      const star = clean.slice(start.length, clean.length - (end?.length ?? 0));
      return matches ? [targets].flat().map((target) => String(target).replace('*', () => star)) : [];
    });
  return [...redirected, path];
}
