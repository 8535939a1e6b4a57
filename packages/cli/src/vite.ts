// The entry `haricot/vite`. It declares the little that it uses of Vite and Rollup, so that it needs no copy of them.
import { existsSync } from 'node:fs';
import { dirname, isAbsolute, resolve } from 'node:path';
import { Transformer, TYPESCRIPT, type Transformed } from './plugin/transformer';
import { displayPath } from './support/paths';

/** What {@link haricotTypes} gives. It fits the `Plugin` of Vite, Rollup and Rolldown. */
export interface HaricotTypesPlugin {
  name: string;
  enforce: 'pre';
  configureServer(server: DevServer): void;
  buildStart(): void;
  shouldTransformCachedModule(module: { id: string }): true | undefined;
  transform: {
    order: 'pre';
    handler(
      this: PluginContext,
      source: string,
      id: string,
    ): Promise<{ code: string; map: string } | undefined>;
  };
}

/** The part of Vite's `ViteDevServer` that the plugin uses. */
interface DevServer {
  readonly watcher: {
    add(paths: string[]): unknown;
    on(event: 'all', listener: (event: string, path: string) => void): unknown;
    emit(event: 'change', path: string): unknown;
  };
}

/** The part of Rollup's `PluginContext` that the plugin uses. */
interface PluginContext {
  readonly meta: object;
  addWatchFile(path: string): void;
  warn(message: string): void;
  resolve(specifier: string, importer: string): Promise<{ external?: boolean | string } | null>;
}

/** A plugin for Vite, Vitest, Rollup, Rolldown and tsdown. It stamps TypeScript, and gives scans their files. */
export function haricotTypes(): HaricotTypesPlugin {
  const results = new Map<string, Pick<Transformed, 'watchFiles' | 'watchFolders'>>();
  const externals = new Set<string>();
  let transformer: Transformer | undefined;
  let server: DevServer | undefined;

  /** A dev server knows only of imports, so it is told that the files which depend on a path have changed too. */
  function onChange(event: string, path: string): void {
    transformer = undefined;
    const isCode = event !== 'change' && /\.[cm]?[jt]sx?$/.test(path);
    const isIn = (folder: string): boolean => folder === dirname(path);
    for (const [file, { watchFiles, watchFolders }] of results) {
      if (event === 'addDir' && watchFolders.some(isIn)) watchFolders.push(path);
      if (watchFiles.includes(path) || (isCode && watchFolders.some(isIn)))
        server!.watcher.emit('change', file);
    }
  }

  async function handler(
    this: PluginContext,
    source: string,
    id: string,
  ): ReturnType<HaricotTypesPlugin['transform']['handler']> {
    if (!TYPESCRIPT.test(id) || !isAbsolute(id) || !existsSync(id)) return undefined;
    for (const [, name] of server ? [] : source.matchAll(/['"`]npm:((?:@[\w.-]+\/)?[\w.-]+)/g))
      if ((await this.resolve(name!, id))?.external) externals.add(name!);
    const current = (transformer ??= new Transformer({
      root: process.cwd(),
      kind: server ? 'runner' : 'rolldownVersion' in this.meta ? 'bundler' : 'rollup',
      isExternal: (name) => externals.has(name),
    }));
    const { output, warnings, watchFiles, watchFolders } = await current.transform(id, source);
    results.set(resolve(id), { watchFiles, watchFolders });
    const paths = [...watchFiles.filter(existsSync), ...watchFolders];
    if (server) server.watcher.add(paths);
    else for (const path of paths) this.addWatchFile(path);
    for (const { file, line, text } of warnings) this.warn(`${displayPath(file)}:${line}: ${text}`);
    return output && { code: output.code, map: JSON.stringify(output.map) };
  }

  return {
    name: 'haricot-types',
    enforce: 'pre',
    configureServer(given) {
      server = given;
      server.watcher.on('all', (event, path) => onChange(event, resolve(path)));
    },
    buildStart: () => void (transformer = undefined),
    // Rollup does not tie a new file to the module that watches its folder.
    shouldTransformCachedModule: ({ id }) =>
      results.get(resolve(id))?.watchFolders.length ? true : undefined,
    transform: { order: 'pre', handler },
  };
}
