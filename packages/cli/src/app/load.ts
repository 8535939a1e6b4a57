import { readFileSync } from 'node:fs';
import { createRequire, register } from 'node:module';
import { pathToFileURL } from 'node:url';
import type { Class } from 'haricot';
import { Failure, wrongUsage } from '../support/failure';
import { displayPath, findAbove, isModule } from '../support/paths';
import type { Loader } from './protocol';

/** Where the app's file finds a package, if it does. */
export function resolveFrom(file: string, name: string): string | undefined {
  try {
    return createRequire(file).resolve(name);
  } catch {
    return undefined;
  }
}

/** Which of the project's own tools loads its TypeScript. ts-node comes first, since tsx emits no metadata. */
export function chooseLoader(file: string): Loader | undefined {
  // The runtime does it, or a loader that the user has preloaded.
  if ('Bun' in globalThis || 'Deno' in globalThis || require.extensions['.ts']) return undefined;
  // From version 7, TypeScript has no API for ts-node to call.
  const hasCompiler = (): boolean =>
    resolveFrom(file, 'typescript') !== undefined && 'transpileModule' in createRequire(file)('typescript');

  if (findAbove(file, 'tsconfig.json') && resolveFrom(file, 'ts-node') && hasCompiler()) return 'ts-node';
  if (resolveFrom(file, 'tsx')) return 'tsx';
  throw wrongUsage(
    `${displayPath(file)} is TypeScript, and its project has nothing to load that with. Name the compiled file, ` +
      'or install tsx or ts-node. ts-node needs a tsconfig.json, and TypeScript 6 or older.',
  );
}

export async function enableLoader(loader: Loader, file: string): Promise<void> {
  const project = createRequire(file);
  const tsconfig = findAbove(file, 'tsconfig.json');
  if (tsconfig) process.env[loader === 'tsx' ? 'TSX_TSCONFIG_PATH' : 'TS_NODE_PROJECT'] ??= tsconfig;
  if (loader === 'tsx') await import(pathToFileURL(project.resolve('tsx')).href);
  else if (isModule(file)) register('ts-node/esm', pathToFileURL(file));
  else project('ts-node/register');
}

/** Imports that only tsx resolves, and compiler options or module syntax that ts-node cannot work with. */
const BEYOND_TS_NODE =
  /Cannot find (module|package)|Unknown file extension|irectory import|ES [Mm]odule|outside a module|Unexpected token|TS(5\d{3}|1479|1295|1343|1378|283[45])\b/;

/** Whether ts-node's failure to load an app says that the app is written for tsx. */
export function suitsTsx(file: string, failure: string): boolean {
  if (!resolveFrom(file, 'tsx')) return false;
  if (BEYOND_TS_NODE.test(failure)) return true;
  // tsx checks no types, so a type error does not stop an app whose scripts run on it.
  const manifest = findAbove(file, 'package.json');
  const runsTsx = manifest && /"scripts"\s*:\s*\{[^}]*["\s=]tsx[\s/]/.test(readFileSync(manifest, 'utf8'));
  return Boolean(runsTsx) && /TS\d+|does not compile/.test(failure);
}

/** The classes that a file exports, by name. It is loaded as a scan loads it, so they are the same classes. */
export async function exportedClasses(file: string): Promise<Map<string, Class>> {
  const exports = await load(file);
  const entries = Object.entries({ ...(typeof exports === 'function' && { default: exports }), ...exports });
  return new Map(entries.filter((entry): entry is [string, Class] => isClass(entry[1])));
}

export async function load(file: string): Promise<object> {
  try {
    if (!isModule(file)) return require(file) as object;
  } catch (error) {
    if ((error as { code?: string } | undefined)?.code !== 'ERR_REQUIRE_ASYNC_MODULE') throw error;
  }
  try {
    return (await import(pathToFileURL(file).href)) as object;
  } catch (error) {
    // All that is left of ts-node's report when it has crossed over from the loader's thread.
    const isBlank =
      typeof error === 'object' && error !== null && Object.keys(error).length === 0 && !('message' in error);
    if (!isBlank) throw error;
    throw new Failure(
      `Cannot load ${displayPath(file)}: it, or a file that it imports, does not compile. Run tsc to see why.`,
    );
  }
}

function isClass(value: unknown): boolean {
  return typeof value === 'function' && value.prototype !== undefined;
}
