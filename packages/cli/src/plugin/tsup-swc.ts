// With `emitDecoratorMetadata`, tsup has swc compile each source straight from the disk, before any other plugin is
// asked. So a file that the transform changes gets a path that tsup does not take, and goes through swc here.
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { TYPESCRIPT } from './transformer';

const SUFFIX = '.haricot';

interface LoadResult {
  contents?: string;
  errors?: object[];
  warnings?: object[];
}

interface Request {
  importer: string;
  resolveDir: string;
  kind: string;
  pluginData?: unknown;
}

/** The part of esbuild's `PluginBuild` that is used here. */
interface TsupBuild {
  readonly initialOptions: { plugins?: { name: string }[] };
  resolve(path: string, request: Request): Promise<{ path: string; external: boolean }>;
  onStart(callback: () => void): void;
  onResolve(options: { filter: RegExp }, callback: (args: Request & { path: string }) => unknown): void;
  onLoad(
    options: { filter: RegExp },
    callback: (args: { path: string; pluginData: LoadResult }) => unknown,
  ): void;
}

interface Swc {
  transform(source: string, options: object): Promise<{ code: string }>;
}

export function loadBeforeTsupSwc(
  given: object,
  root: string,
  load: (file: string) => Promise<LoadResult>,
): void {
  const build = given as TsupBuild;
  const names = build.initialOptions.plugins?.map(({ name }) => name) ?? [];
  const swc = names.includes('modify-options') && names.includes('swc') ? swcOf(root) : undefined;
  if (!swc) return;
  // A file is resolved once for each import of it, and must warn only once.
  const loading = new Map<string, Promise<LoadResult>>();
  build.onStart(() => loading.clear());

  build.onResolve({ filter: /./ }, async ({ path: specifier, importer, resolveDir, kind, pluginData }) => {
    if (pluginData === SUFFIX) return undefined;
    const { path, external } = await build.resolve(specifier, {
      importer,
      resolveDir,
      kind,
      pluginData: SUFFIX,
    });
    if (external || !TYPESCRIPT.test(path)) return undefined;
    if (!loading.has(path)) loading.set(path, load(path));
    const loaded = await loading.get(path)!;
    if (loaded.contents || loaded.errors) return { path: path + SUFFIX, pluginData: loaded };
    return { warnings: loaded.warnings?.splice(0) };
  });

  build.onLoad({ filter: /\.haricot$/ }, async ({ path, pluginData: loaded }) => {
    if (!loaded.contents) return loaded;
    const filename = path.slice(0, -SUFFIX.length);
    const { code } = await swc.transform(loaded.contents, {
      filename,
      swcrc: false,
      inputSourceMap: true,
      sourceMaps: 'inline',
      jsc: {
        target: 'es2022',
        keepClassNames: true,
        parser: { syntax: 'typescript', tsx: filename.endsWith('x'), decorators: true },
        transform: { legacyDecorator: true, decoratorMetadata: true },
      },
    });
    return { ...loaded, contents: code, loader: 'js', resolveDir: dirname(path) };
  });
}

function swcOf(root: string): Swc | undefined {
  try {
    return createRequire(join(root, 'package.json'))('@swc/core') as Swc;
  } catch {
    // Without swc, tsup says so and leaves the files to esbuild.
    return undefined;
  }
}
