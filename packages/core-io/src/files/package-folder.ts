import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { realPath } from './stat';

export function isPackageName(name: string): boolean {
  return /^(?:@[^/\\]+\/)?[^/\\.@][^/\\]*$/.test(name);
}

/** The folder itself, then each one above it. */
export function foldersUpFrom(folder: string): string[] {
  const folders = [resolve(folder)];
  while (dirname(folders.at(-1)!) !== folders.at(-1)) folders.push(dirname(folders.at(-1)!));
  return folders;
}

/**
 * The real folder of an installed package, as seen from `fromFile`, else from the working directory, else
 * from the main module. It looks for itself, since `exports` can hide package.json from require.resolve.
 */
export function packageFolder(name: string, fromFile?: string): string | undefined {
  if (!isPackageName(name)) return undefined;
  // argv holds the main module of an ESM program too, and may be a link in a bin folder.
  const main = process.argv[1];
  const starts = [
    ...(fromFile === undefined ? [] : [dirname(fromFile)]),
    process.cwd(),
    ...(main === undefined ? [] : [dirname(existsSync(main) ? realPath(main) : main)]),
  ];
  const found = starts
    .flatMap(foldersUpFrom)
    .map((folder) => join(folder, 'node_modules', name))
    .find((folder) => existsSync(join(folder, 'package.json')));
  return found && realPath(found);
}
