// The entry `haricot/loader`. It declares the little that it uses of webpack, so that it needs no copy of it.
import { statSync } from 'node:fs';
import { Transformer } from './plugin/transformer';
import { displayPath } from './support/paths';

/** The part of webpack's `LoaderContext` that the loader uses. */
interface LoaderContext {
  readonly resourcePath: string;
  readonly rootContext?: string;
  readonly _compilation?: object;
  async(): (error: Error | null, code?: string, map?: object) => void;
  addDependency(file: string): void;
  addContextDependency(folder: string): void;
  emitWarning(warning: Error): void;
}

/** The transform also consults folders, and Turbopack fails on a dependency that it cannot read as a file. */
const isFile = (path: string): boolean => statSync(path, { throwIfNoEntry: false })?.isFile() === true;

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
      for (const file of watchFiles.filter(isFile)) this.addDependency(file);
      for (const folder of watchFolders) this.addContextDependency(folder);
      for (const { file, line, text } of warnings)
        this.emitWarning(new Error(`${displayPath(file)}:${line}: ${text}`));
      done(null, output?.code ?? source, output?.map);
    },
    (error: Error) => {
      for (const file of transformer.takeConsulted().filter(isFile)) this.addDependency(file);
      done(error);
    },
  );
}
