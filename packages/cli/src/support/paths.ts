import { existsSync, readFileSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, sep } from 'node:path';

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
  for (let folder = dirname(file); ; folder = dirname(folder)) {
    if (existsSync(join(folder, name))) return join(folder, name);
    if (folder === dirname(folder)) return undefined;
  }
}

export function isTypeScript(file: string): boolean {
  return /\.([cm]?ts|tsx)$/.test(file);
}

/** Whether Node takes it for an ES module. */
export function isModule(file: string): boolean {
  if (/\.[cm][jt]s$/.test(file)) return /\.m[jt]s$/.test(file);
  const manifest = findAbove(file, 'package.json');
  if (!manifest) return false;
  return (JSON.parse(readFileSync(manifest, 'utf8').trimStart()) as { type?: string }).type === 'module';
}
