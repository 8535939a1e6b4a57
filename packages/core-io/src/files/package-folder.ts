import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { withSlashes } from '../paths/clean-path';
import { decodeText } from '../support/decode-text';
import { realPath } from './stat';

/** `node:module` brings Node's loader of ES modules with it, which a plain app does not need. */
export const nodeModule = (): typeof import('node:module') =>
  require('node:module') as typeof import('node:module');

export function isPackageName(name: string): boolean {
  return /^(?:@[^/\\]+\/)?[^/\\.@][^/\\]*$/.test(name);
}

/** Whether the path lies inside a `node_modules` folder. */
export function isInstalled(path: string): boolean {
  return /[\\/]node_modules[\\/]/.test(path);
}

/** `npm:@scope/name/folder` as the package's name and the path inside it. */
export function splitNpmLocation(location: string): [name: string, path: string] {
  const [, name = '', path = ''] = /^npm:((?:@[^/]*\/)?[^/]*)\/*(.*)$/s.exec(withSlashes(location)) ?? [];
  return [name, path];
}

export function readPackageJson(folder: string): { name?: unknown; exports?: unknown; type?: unknown } {
  const file = join(folder, 'package.json');
  try {
    return { ...(JSON.parse(decodeText(readFileSync(file))) as object) };
  } catch (cause) {
    throw new Error(`${file} cannot be read as JSON`, { cause });
  }
}

/** The folder itself, then each one above it. */
export function foldersUpFrom(folder: string): string[] {
  const folders = [resolve(folder)];
  while (dirname(folders.at(-1)!) !== folders.at(-1)) folders.push(dirname(folders.at(-1)!));
  return folders;
}

/** The real folder of an installed package. */
export function packageFolder(name: string, fromFile?: string): string | undefined {
  const found = installedPath(name, fromFile);
  return found && realPath(found);
}

/**
 * Where a package is installed, perhaps as a link: as seen from `fromFile`, else from the working directory,
 * else from the main module. It looks for itself, since `exports` can hide package.json from require.resolve.
 */
export function installedPath(name: string, fromFile?: string): string | undefined {
  if (!isPackageName(name)) return undefined;
  // argv holds the main module of an ESM program too, and may be a link in a bin folder.
  const main = process.argv[1];
  const starts = [
    ...(fromFile === undefined ? [] : [dirname(fromFile)]),
    process.cwd(),
    ...(main === undefined ? [] : [dirname(existsSync(main) ? realPath(main) : main)]),
  ];
  // Node's own list adds NODE_PATH and the global folders.
  const shared = nodeModule().createRequire(join(process.cwd(), 'index.js')).resolve.paths?.(name) ?? [];
  return [
    ...starts.flatMap((start) => plugAndPlayFolder(name, start) ?? []),
    ...starts.flatMap(foldersUpFrom).map((folder) => join(folder, 'node_modules', name)),
    ...shared.map((folder) => join(folder, name)),
  ].find((folder) => existsSync(join(folder, 'package.json')));
}

/** What Yarn Plug'n'Play adds to `node:module`. */
interface PlugAndPlay {
  findPnpApi?(path: string): { resolveToUnqualified(name: string, issuer: string): string | null } | null;
}

export function plugAndPlayFolder(name: string, folder: string): string | undefined {
  const issuer = join(folder, 'index.js');
  try {
    const found = (nodeModule() as PlugAndPlay).findPnpApi?.(issuer)?.resolveToUnqualified(name, issuer);
    return found ? resolve(found) : undefined;
  } catch {
    // Yarn throws for a package that is no dependency of the issuer.
    return undefined;
  }
}
