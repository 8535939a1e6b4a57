import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import type * as Tsconfig from 'get-tsconfig';
import { foldersUpFrom } from '@haricot/core-io/internal';
import { Packages } from '@haricot/scan/internal';

export function relativePath(folder: string, file: string): string {
  return relative(folder, file).replaceAll(sep, '/');
}

export function isInside(folder: string, file: string): boolean {
  const path = relativePath(folder, file);
  return !/^\.\.(\/|$)/.test(path) && !isAbsolute(path);
}

/** From the working directory, if it lies there. */
export function displayPath(file: string): string {
  return isInside('.', file) ? relativePath('.', file) || '.' : file;
}

/** The nearest file of this name, beside `file` or above it. */
export function findAbove(file: string, name: string): string | undefined {
  return foldersUpFrom(dirname(file))
    .map((folder) => join(folder, name))
    .find(existsSync);
}

/** Reads the given tsconfig.json, or else the one nearest to `file`, with all that it extends. */
export function tsconfigOf(
  file: string,
  path = findAbove(file, 'tsconfig.json'),
): Tsconfig.TsConfigJsonResolved | undefined {
  return path ? (require('get-tsconfig') as typeof Tsconfig).parseTsconfig(path) : undefined;
}

/** Whether Node takes it for an ES module. */
export function isModule(file: string): boolean {
  return new Packages().isModule(resolve(file));
}
