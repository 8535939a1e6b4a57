// Takes what the bundlers' plugin has added to a `@ComponentScan`, and notices a bundle that was made without it.
import { fileURLToPath } from 'node:url';
import { settle, type Task } from '@haricot/core-io/internal';
import { declaredClasses } from '../annotations/declarations';
import { identityOf } from '../annotations/file-identity';
import { isClassLike, siteOf, type AbstractClass } from '../annotations/records';
import { isTypeScript } from '../finding/package-info';
import { readSource } from '../finding/source-files';
import { exportedClasses, type GivenModule } from './given-modules';
import type { Importer } from './module-loader';

/** Libraries may publish bundles that hold this, so a member keeps its meaning. */
export interface PluginScan {
  /** In a bundle: the files that the scan would run, by path, and the base packages that stayed on disk. */
  readonly bundled?: readonly BundledFile[];
  readonly external?: readonly string[];
  /** In a bundle: why the plugin could not tell the files. */
  readonly unknown?: string;
  /** Under a runner, which scans the disk: the modules that it has loaded by their files, and its `import`. */
  readonly loaded?: Readonly<Record<string, () => unknown>>;
  readonly importer?: Importer;
}

interface BundledFile extends Pick<GivenModule, 'file' | 'path' | 'pathInRoot'> {
  /** The exports that the file declares itself, in order. They are unknown for JavaScript. */
  readonly names?: readonly string[];
  load(): unknown;
}

export const NEEDS_PLUGIN =
  'A bundle has no folders to scan. Build it with haricotTypes() from haricot/esbuild or haricot/vite, or with ' +
  'haricot/loader. Or give the context the "modules" that "haricot index" writes.';

/** Bundlers leave their runtime, or a comment before each file. A minifier leaves classes with no space before them. */
const BUNDLER_TRACE =
  /__webpack_require__|TURBOPACK|[\w$]=class\b|^var __defProp = [^]*^\/\/ \S+\.[cm]?[jt]sx?$|^\/\/#region \S+\.[cm]?[jt]sx?$/m;

export function isBundle(file: string): boolean {
  if (isTypeScript(file)) return false;
  try {
    return BUNDLER_TRACE.test(readSource(file));
  } catch {
    // Code that has no file, as under `node --eval`, is no bundle.
    return false;
  }
}

/** From source, the folder of `homeSource` would start the classpath. So its files come first here too. */
export function* loadBundled(files: readonly BundledFile[], homeSource = ''): Task<GivenModule[]> {
  const home = homeSource.replace(/[^/]*$/, '');
  const rankOf = ({ file }: BundledFile): number => Number(!file.startsWith(home) || file.startsWith('../'));
  const modules: GivenModule[] = [];
  for (const { load, names, ...found } of files.toSorted((a, b) => rankOf(a) - rankOf(b))) {
    const reason = `${found.file} can only be loaded asynchronously in this bundle.`;
    const exports = yield* settle(reason, load());
    const classes = names ? names.flatMap((name) => classAt(exports, name)) : inDeclarationOrder(exports);
    // As from source, the classes with no decorator come last.
    classes.sort((a, b) => Number(!siteOf(a)) - Number(!siteOf(b)));
    modules.push({ ...found, isFolder: false, classes });
  }
  return modules;
}

export function importerOf({ loaded, importer }: PluginScan): Importer | undefined {
  return importer && ((url) => loaded?.[identityOf(fileURLToPath(url))]?.() ?? importer(url));
}

function classAt(exports: unknown, name: string): AbstractClass[] {
  try {
    return [(exports as Record<string, unknown>)[name]].filter(isClassLike);
  } catch (error) {
    // A file that is still running, as the entry file is, counts with the classes that it has declared so far.
    if ((error as Error).name === 'ReferenceError') return [];
    throw error;
  }
}

function inDeclarationOrder(exports: unknown): AbstractClass[] {
  const declared = declaredClasses();
  return exportedClasses(exports).sort((a, b) => declared.indexOf(a) - declared.indexOf(b));
}
