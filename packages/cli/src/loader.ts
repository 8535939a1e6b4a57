// The entry `haricot/loader`. It declares the little that it uses of webpack, so that it needs no copy of it.
import { existsSync, statSync } from 'node:fs';
import { Transformer } from './plugin/transformer';
import { displayPath } from './support/paths';

/** The part of webpack's `LoaderContext` that the loader uses. */
interface LoaderContext {
  readonly resourcePath: string;
  readonly rootContext?: string;
  readonly loaders?: readonly { path?: string; options?: { transpileOnly?: boolean } }[];
  readonly _compilation?: object;
  readonly _compiler?: { watchMode?: boolean; options?: { cache?: false | { type?: string } } };
  async(): (error: Error | null, code?: string, map?: object) => void;
  addDependency(file: string): void;
  addMissingDependency?(file: string): void;
  addContextDependency(folder: string): void;
  emitWarning(warning: Error): void;
}

const FORGETFUL_TS_LOADER =
  'ts-loader drops the folders that a scan depends on, so a watch or a cached build misses new components. ' +
  'Give it the option "transpileOnly": true, and check types with tsc.';

const transformers = new WeakMap<object, Transformer>();

/** A loader for webpack, Rspack and Next.js. It stamps TypeScript, and gives scans their files. It gives TypeScript. */
export default function haricotLoader(this: LoaderContext, source: string): void {
  const done = this.async();
  // Turbopack does not say which build a file belongs to, so there each file gets a fresh view of the disk.
  const build = this._compilation ?? {};
  const transformer =
    transformers.get(build) ?? new Transformer({ root: this.rootContext ?? process.cwd(), kind: 'bundler' });
  transformers.set(build, transformer);
  transformer.transform(this.resourcePath, source).then(
    ({ output, warnings, watchFiles, watchFolders }) => {
      watch(this, watchFiles);
      for (const folder of watchFolders) this.addContextDependency(folder);
      if (watchFolders.length > 0 && losesDependencies(this))
        this.emitWarning(new Error(FORGETFUL_TS_LOADER));
      for (const { file, line, text } of warnings)
        this.emitWarning(new Error(`${displayPath(file)}:${line}: ${text}`));
      done(null, output?.code ?? source, output?.map);
    },
    (error: Error) => {
      watch(this, transformer.consultedFiles());
      done(error);
    },
  );
}

/** The transform also consults folders, and Turbopack fails on a dependency that it cannot read as a file. */
function watch(context: LoaderContext, paths: readonly string[]): void {
  for (const path of paths) {
    if (!existsSync(path)) context.addMissingDependency?.(path);
    else if (statSync(path).isFile()) context.addDependency(path);
  }
}

function losesDependencies({ loaders = [], _compiler: compiler }: LoaderContext): boolean {
  const isReused = compiler?.watchMode || (compiler?.options?.cache || {}).type === 'filesystem';
  return loaders.some(
    ({ path = '', options }) => isReused && /[\\/]ts-loader[\\/]/.test(path) && !options?.transpileOnly,
  );
}
