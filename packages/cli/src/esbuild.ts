// The entry `haricot/esbuild`. It declares the little that it uses of esbuild, so that it needs no copy of it.
import { resolve } from 'node:path';
import type * as Tsconfig from 'get-tsconfig';
import { typesCacheFolder } from '@haricot/scan/internal';
import { Resolver } from '@haricot/types';
import { stampSource } from '@haricot/types/stamping/stamp-source';
import { messageOf } from './support/failure';

/** What {@link haricotTypes} gives. It fits esbuild's `Plugin`. */
export interface HaricotTypesPlugin {
  name: string;
  setup(build: EsbuildBuild): void;
}

/** The part of esbuild's `PluginBuild` that the plugin uses. */
interface EsbuildBuild {
  readonly initialOptions: { absWorkingDir?: string; tsconfig?: string; tsconfigRaw?: string | object };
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
  watchFiles?: string[];
}

/** An esbuild plugin that stamps TypeScript sources as they are bundled, as `haricot types` stamps tsc's output. */
export function haricotTypes(): HaricotTypesPlugin {
  return { name: 'haricot-types', setup };
}

function setup(build: EsbuildBuild): void {
  const { absWorkingDir = '.', tsconfig: named, tsconfigRaw } = build.initialOptions;
  const tsconfig = named && resolve(absWorkingDir, named);
  let resolver: Resolver;

  async function compile(file: string, source: string): Promise<string> {
    const { getTsconfig, parseTsconfig } = require('get-tsconfig') as typeof Tsconfig;
    const config = tsconfigRaw ?? (tsconfig ? parseTsconfig(tsconfig) : getTsconfig(file)?.config) ?? {};
    const { code } = await build.esbuild.transform(source, {
      loader: file.endsWith('x') ? 'tsx' : 'ts',
      sourcefile: file,
      tsconfigRaw: typeof config === 'string' ? config : JSON.stringify(config),
    });
    return code;
  }

  // A resolver remembers what it has read, which a rebuild must not.
  build.onStart(() => {
    resolver = new Resolver({
      tsconfig,
      cacheFolder: () => typesCacheFolder(resolve(absWorkingDir, 'package.json')),
    });
  });
  build.onLoad({ filter: /\.([cm]?ts|tsx)$/, namespace: 'file' }, async ({ path }) => {
    let loaded: Loaded;
    try {
      const contents = await stampSource(path, resolver, (source) => compile(path, source));
      loaded = contents === undefined ? {} : { contents, loader: 'default' };
    } catch (error) {
      loaded = { errors: [{ text: messageOf(error) }] };
    }
    // esbuild never opens a file that only gives types. One that is broken or missing counts too.
    const watchFiles = resolver.takeConsulted().filter((file) => !file.includes('node_modules'));
    return { ...loaded, watchFiles };
  });
}
