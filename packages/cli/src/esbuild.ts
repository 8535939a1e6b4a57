// The entry `haricot/esbuild`. It declares the little that it uses of esbuild, so that it needs no copy of it.
import { basename, resolve } from 'node:path';
import { Transformer, TYPESCRIPT } from './plugin/transformer';
import { loadBeforeTsupSwc } from './plugin/tsup-swc';
import { messageOf } from './support/failure';
import { relativePath, tsconfigOf } from './support/paths';

/** What {@link haricotTypes} gives. It fits esbuild's `Plugin`. */
export interface HaricotTypesPlugin {
  name: string;
  setup(build: EsbuildBuild): void;
}

/** The part of esbuild's `PluginBuild` that the plugin uses. */
interface EsbuildBuild {
  readonly initialOptions: {
    absWorkingDir?: string;
    entryPoints?: readonly (string | { in: string })[] | Record<string, string>;
    tsconfig?: string;
    tsconfigRaw?: string | object;
    packages?: string;
    external?: string[];
  };
  readonly esbuild: {
    transform(
      source: string,
      options: { loader: 'ts' | 'tsx'; sourcefile: string; tsconfigRaw: string },
    ): Promise<{ code: string }>;
  };
  onStart(callback: () => void): void;
  onLoad(
    options: { filter: RegExp; namespace: string },
    callback: (args: { path: string }) => Promise<Loaded>,
  ): void;
}

interface Loaded {
  contents?: string;
  loader?: 'default';
  errors?: { text: string }[];
  warnings?: { text: string }[];
  watchFiles?: string[];
  watchDirs?: string[];
}

/** A plugin for esbuild and tsup. It stamps TypeScript, and gives scans their files. */
export function haricotTypes(): HaricotTypesPlugin {
  return { name: 'haricot-types', setup };
}

function setup(build: EsbuildBuild): void {
  const { absWorkingDir = '.', tsconfig: named, tsconfigRaw, packages, external = [] } = build.initialOptions;
  const tsconfig = named && resolve(absWorkingDir, named);
  let transformer: Transformer;

  async function compile(file: string, source: string): Promise<string> {
    const config = tsconfigRaw ?? tsconfigOf(file, tsconfig) ?? {};
    const { code } = await build.esbuild.transform(source, {
      loader: file.endsWith('x') ? 'tsx' : 'ts',
      sourcefile: file,
      tsconfigRaw: typeof config === 'string' ? config : JSON.stringify(config),
    });
    return code;
  }

  const isExternal = (name: string): boolean =>
    packages === 'external' ||
    external.some((each) => each === name || (each.endsWith('*') && name.startsWith(each.slice(0, -1))));

  build.onStart(() => {
    transformer = new Transformer({
      root: resolve(absWorkingDir),
      tsconfig,
      entries: Object.values<string | { in: string }>(build.initialOptions.entryPoints ?? {}).map((entry) =>
        resolve(absWorkingDir, typeof entry === 'string' ? entry : entry.in),
      ),
      kind: 'bundler',
      isExternal,
      compile,
    });
  });
  async function load(path: string): Promise<Loaded> {
    try {
      const {
        output,
        warnings: found,
        watchFiles,
        watchFolders: watchDirs,
      } = await transformer.transform(path);
      // The warnings go with the file, since `build` does not print those of an `onEnd` callback.
      const warnings = found.map(({ text, file, ...place }) => ({
        text,
        location: { file: relativePath(absWorkingDir, file), ...place },
      }));
      if (!output) return { warnings, watchFiles, watchDirs };
      const map = Buffer.from(
        JSON.stringify({ ...output.map, sources: [encodeURIComponent(basename(path))] }),
      );
      const contents = `${output.code}\n//# sourceMappingURL=data:application/json;base64,${map.toString('base64')}`;
      return { contents, loader: 'default', warnings, watchFiles, watchDirs };
    } catch (error) {
      return { errors: [{ text: messageOf(error) }], watchFiles: transformer.consultedFiles() };
    }
  }
  build.onLoad({ filter: TYPESCRIPT, namespace: 'file' }, ({ path }) => load(path));
  loadBeforeTsupSwc(build, resolve(absWorkingDir), load);
}
