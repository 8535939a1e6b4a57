// Scans the modules of the `modules` option, which are already loaded, in place of files on disk.
import { isAbsolute, posix, sep } from 'node:path';
import { AntPathMatcher, cleanPath, HaricotError } from '@haricot/core-io';
import { declaredIn, declaringFiles } from '../annotations/declarations';
import { identityOf } from '../annotations/file-identity';
import { isClassLike, type AbstractClass } from '../annotations/records';
import { isRelative, packagePath, type FoundFile } from '../finding/base-packages';
import { splitPackages } from '../finding/package-lists';
import { asImported } from '../finding/replaced-classes';

/** Modules that are loaded already: a list, or an object by path as `import.meta.glob` gives it. */
export type Modules = readonly unknown[] | Readonly<Record<string, unknown>>;

export interface GivenModule extends FoundFile {
  readonly classes: readonly AbstractClass[];
}

const matcher = new AntPathMatcher();

export function exportedClasses(exports: unknown): AbstractClass[] {
  if (isClassLike(exports)) return [exports];
  return typeof exports === 'object' && exports !== null ? Object.values(exports).filter(isClassLike) : [];
}

/** Base packages, with the class and the file that the relative ones start from. */
export interface SearchScope {
  readonly basePackages: readonly string[];
  readonly file: string;
  readonly type: AbstractClass | undefined;
}

/** Lists the modules that lie in the base packages. An array of modules has no paths, so all of it is taken. */
export function listGivenModules(modules: Modules, scopes: readonly SearchScope[]): GivenModule[] {
  if (Array.isArray(modules)) return inDeclarationOrder(fromList(modules));
  const all = inDeclarationOrder(fromPaths(modules as Record<string, unknown>));
  const split = (scope: SearchScope): SearchScope => {
    const exists = (name: string): boolean => within(all, { ...scope, basePackages: [name] }).length > 0;
    return { ...scope, basePackages: scope.basePackages.flatMap((text) => splitPackages(text, exists)) };
  };
  const found = new Map(
    scopes.flatMap((scope) => within(all, split(scope))).map((module) => [module.path, module]),
  );
  return all.flatMap(({ path }) => found.get(path) ?? []);
}

/**
 * Keeps the modules that lie in a scope's base packages. In a bundle, only the keys say where the modules were. So a
 * relative package can narrow the list only if the class that declares the scan is in one of them.
 */
function within(all: readonly GivenModule[], { basePackages, file, type }: SearchScope): GivenModule[] {
  const home = all.find(({ classes }) => type && classes.includes(type));
  const folder = posix.dirname(home ? home.path : cleanPath(file));

  return all.flatMap((module) => {
    const path = home ? module.path : cleanPath(module.file);
    const isPlaced = home !== undefined || module.file !== module.path;
    const isInside = basePackages.some((basePackage) => {
      if (isRelative(basePackage)) {
        return !isPlaced || matcher.match(posix.join('/', folder, basePackage, '**'), posix.join('/', path));
      }
      if (isAbsolute(basePackage))
        return module.file === module.path || identityOf(module.file).startsWith(identityOf(basePackage));
      const name = basePackage.startsWith('npm:') ? basePackage.slice(4) : packagePath(basePackage);
      return matcher.match(`/**/${name}/**`, posix.join('/', cleanPath(module.file)));
    });
    return isInside ? { ...module, pathInRoot: isPlaced ? posix.relative(folder, path) : module.path } : [];
  });
}

/** Sorts each module's classes. A module lists its exports by name, but a bundle must wire in its sources' order. */
function inDeclarationOrder(modules: GivenModule[]): GivenModule[] {
  const declared = declaringFiles().flatMap(declaredIn);
  const ranks = new Map(declared.map((type, rank) => [type, rank]));
  const rankOf = (type: AbstractClass): number => ranks.get(type) ?? ranks.size;
  return modules.map((module) => ({
    ...module,
    classes: module.classes.toSorted((a, b) => rankOf(a) - rankOf(b)),
  }));
}

function fromList(modules: readonly unknown[]): GivenModule[] {
  return modules.map((exports, index) => describe(`modules[${index}]`, exports, undefined));
}

function fromPaths(modules: Record<string, unknown>): GivenModule[] {
  const filesByName = new Map<string, string[]>();
  for (const file of declaringFiles()) {
    const name = file.slice(file.lastIndexOf(sep) + 1);
    filesByName.set(name, [...(filesByName.get(name) ?? []), file]);
  }
  return Object.keys(modules)
    .sort()
    .map((key) => {
      const path = cleanPath(key);
      const ending = posix.join('/', path);
      const files =
        filesByName.get(posix.basename(path))?.filter((file) => cleanPath(file).endsWith(ending)) ?? [];
      const exported = exportedClasses(modules[key]);
      const file = files.find((each) => declaredIn(each).some((type) => exported.includes(type)));
      return describe(path, modules[key], file ?? (files.length === 1 ? files[0] : undefined));
    });
}

/** Outside a bundle the module's own `file` is known, and with it the classes that it does not export. */
function describe(path: string, exports: unknown, file: string | undefined): GivenModule {
  const isLoaded =
    isClassLike(exports) ||
    (typeof exports === 'object' && exports !== null && !(exports instanceof Promise));
  if (!isLoaded) {
    throw new HaricotError(
      'SCAN_FAILED',
      `${path} in the "modules" option is no loaded module. With import.meta.glob, pass { eager: true }.`,
    );
  }
  const classes = [
    ...new Set([...(file ? asImported(declaredIn(file), exports) : []), ...exportedClasses(exports)]),
  ];
  return { file: file ?? path, path, pathInRoot: path, isFolder: false, classes };
}
