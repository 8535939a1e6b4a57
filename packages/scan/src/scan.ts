import { dirname } from 'node:path';
import { HaricotError, type ClassPath } from '@haricot/core-io';
import type { Task } from '@haricot/core-io/internal';
import { declaredIn, spellingThatRan } from './annotations/declarations';
import { isOnMember, siteOf, usesOn, type AbstractClass, type Class } from './annotations/records';
import { listBasePackages, type FoundFile } from './finding/base-packages';
import { chooseFiles, reasonByPath, type ChosenFile, type SkippedFile } from './finding/file-rules';
import { Filters, type FilterOptions } from './finding/filters';
import { isTypeScript, Packages } from './finding/package-info';
import { asImported, isMixin } from './finding/replaced-classes';
import { readSource } from './finding/source-files';
import { exportedClasses, listGivenModules, type Modules } from './loading/given-modules';
import { ModuleLoader, type Origin } from './loading/module-loader';
import { importerOf, loadBundled, type PluginScan } from './loading/plugin-scans';

/** Where a scan gets its modules, if not by loading files itself. */
export interface LoadingOptions {
  /** Loaded modules in place of the file system: for bundles, and `import.meta.glob(…, { eager: true })`. */
  modules?: Modules;
  /** Your own `file => import(file)`, for a runner that transforms only your imports. It gets a `file:` URL. */
  importer?: (fileUrl: string) => unknown;
}

/** How a scan chooses and loads classes. */
export interface ScanOptions extends FilterOptions, LoadingOptions {
  /** `false` runs files that show no decorators too. */
  prefilter?: boolean;
}

interface ScanRequest {
  readonly basePackages: readonly string[];
  /** The folders of these classes are base packages too. */
  readonly baseClasses?: readonly AbstractClass[];
  readonly classPath: ClassPath;
  readonly origin: Origin;
  readonly declaringClass?: AbstractClass;
  readonly options: ScanOptions;
  readonly plugin?: PluginScan;
  /** In a bundle: the source file of the context's first class, from its package's root. */
  readonly homeSource?: string;
}

export interface ScanReport {
  /** The components, each with the file that it was found in. */
  readonly components: Map<Class, string>;
  readonly skipped: SkippedFile[];
  /** The components that a filter removed, and why. */
  readonly filtered: Map<Class, string>;
  /** The classes with annotated members that only lack `@Component` to be taken. */
  readonly unmarked: Set<Class>;
}

/** Lists the files in the base packages, loads those that may hold components, and filters their classes. */
export function* scan(request: ScanRequest): Task<ScanReport> {
  const { classPath, origin, options, baseClasses = [], plugin = {} } = request;
  const given = request.basePackages.length + baseClasses.length > 0 ? request.basePackages : ['.'];
  const folders = baseClasses.map(folderOf);
  const filters = new Filters(options);
  const report: ScanReport = { components: new Map(), skipped: [], filtered: new Map(), unmarked: new Set() };

  const noteUnmarked = (type: Class, found: FoundFile): void => {
    if (usesOn(type).some(isOnMember) && filters.wouldTakeAsComponent(type, found)) report.unmarked.add(type);
  };
  const take = (classes: Iterable<AbstractClass>, found: FoundFile): void => {
    for (const type of classes as Iterable<Class>) {
      const verdict = filters.judge(type, found);
      if (verdict === true) report.components.set(type, found.file);
      else if (verdict) report.filtered.set(type, verdict);
      else noteUnmarked(type, found);
    }
  };

  if (options.modules || plugin.bundled) {
    const scopes = [
      { basePackages: given, file: origin.file, type: request.declaringClass },
      ...baseClasses.map((type) => ({ basePackages: ['.'], file: siteOf(type)!.file!, type })),
    ];
    const modules = options.modules
      ? listGivenModules(options.modules, scopes)
      : yield* loadBundled(plugin.bundled!, request.homeSource);
    const present = new Set(modules.flatMap(({ classes }) => classes));
    const isNoMixin = (type: AbstractClass): boolean => !isMixin(type, present);
    for (const module of modules) {
      const reason = reasonByPath(module.path);
      if (reason) report.skipped.push({ file: module.file, reason });
      else take(module.classes.filter(isNoMixin), module);
    }
    if (options.modules || !plugin.external?.length) return report;
  }

  const packages = new Packages();
  const loader = new ModuleLoader(origin, packages, options.importer);
  // A runner's `import` is for sources. It would take an installed CommonJS file for an ES module.
  const sourceLoader =
    !options.importer && plugin.importer ? new ModuleLoader(origin, packages, importerOf(plugin)) : loader;
  const listed = listBasePackages(plugin.external ?? [...given, ...folders], classPath, origin.file);
  const [chosen, skipped] = chooseFiles(listed, {
    filters,
    packages,
    prefilter: options.prefilter ?? true,
    declaringFile: origin.file,
    declaredInModule: origin.isModule,
  });
  const loaded = [];
  for (const each of chosen) {
    const reason = loader.reasonAgainst(each.real);
    if (reason) skipped.push({ file: each.file, reason });
    const path = loader.spellingOf(each.real, each.imported ?? each.file);
    const fileLoader = isTypeScript(path) ? sourceLoader : loader;
    loaded.push({ each, path, exports: reason ? undefined : yield* fileLoader.load(path, each.real) });
  }
  // Classes are collected only after all files have run, since a file may call a class factory in an earlier one.
  for (const { each, path, exports } of loaded) {
    const declared = declaredIn(spellingThatRan(path) ?? each.real);
    take(asImported(declared, exports), each);
    for (const type of memberAnnotatedClasses(exports, [path, each.real])) noteUnmarked(type, each);
    if (filters.mayTakePlainClasses) take(plainClasses(exports, each.real), each);
  }
  return { ...report, skipped: [...report.skipped, ...skipped] };
}

/** Chooses the files that a scan in `file` would run, and runs none. The bundlers' plugin imports them. */
export function filesOfScan(
  basePackages: readonly string[],
  classPath: ClassPath,
  file: string,
  options: ScanOptions,
): { listed: FoundFile[]; chosen: ChosenFile[]; skipped: SkippedFile[] } {
  const packages = new Packages();
  const listed = listBasePackages(basePackages, classPath, file);
  const [chosen, skipped] = chooseFiles(listed, {
    filters: new Filters(options),
    packages,
    prefilter: options.prefilter ?? true,
    declaringFile: file,
    declaredInModule: packages.isModule(file),
  });
  return { listed, chosen, skipped };
}

/** The exported classes that this file declares with annotations on members alone. */
function memberAnnotatedClasses(exports: unknown, spellings: readonly unknown[]): Class[] {
  try {
    return (exportedClasses(exports) as Class[]).filter(
      (type) => !siteOf(type) && usesOn(type).some(({ site }) => spellings.includes(site?.file)),
    );
  } catch {
    // An export may be a getter that throws, and the scan needs none of them.
    return [];
  }
}

function folderOf(type: AbstractClass | undefined, index: number): string {
  const file = type && siteOf(type)?.file;
  if (file) return dirname(file);
  throw new HaricotError(
    'SCAN_FAILED',
    `Entry ${index + 1} of basePackageClasses ${type ? `(${type.name}) has no decorator` : 'is undefined'}, so its folder is unknown. ` +
      'Name a decorated class of that folder, or give the folder in basePackages.',
  );
}

/**
 * Finds the exported classes with no decorator. They have no record, so the text must show that they are no re-exports.
 */
function plainClasses(exports: unknown, file: string): AbstractClass[] {
  const classes = exportedClasses(exports).filter((type) => !siteOf(type));
  if (classes.length === 0) return classes;
  const declarations = readSource(file).matchAll(
    /\bclass\s+([\w$\u0080-\uffff]+)|(?<![\w$\u0080-\uffff])([\w$\u0080-\uffff]+)\s*=\s*class\b/g,
  );
  const names = new Set(Array.from(declarations, (match) => match[1] ?? match[2]));
  return classes.filter((type) => names.has(type.name));
}
