import { existsSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { AntPathMatcher, ClassPath, cleanPath, HaricotError, type ClassPathRoot } from '@haricot/core-io';
import {
  installedPath,
  listFiles,
  listRoot,
  readPackageJson,
  splitNpmLocation,
} from '@haricot/core-io/internal';
import { identityOf, preservesSymlinks, spelledFrom } from '../annotations/file-identity';
import { unpackArchive } from '../unpacking/unpack-archive';
import { packageRootOf } from './package-info';
import { splitPackages } from './package-lists';

/** A file, or a folder that was not entered, under a base package. */
export interface FoundFile {
  readonly file: string;
  /** Its path as the app's own imports spell it, where that differs. */
  readonly imported?: string;
  /** Its path from the base package, with forward slashes. */
  readonly path: string;
  /** Its path from the classpath root or the declaring file's folder. */
  readonly pathInRoot: string;
  readonly isFolder: boolean;
  /** Whether the name is not valid UTF-8, in which case `file` cannot be opened. */
  readonly isMisnamed?: boolean;
}

interface Ranked extends FoundFile {
  readonly rank: number;
}

const matcher = new AntPathMatcher();

export function isRelative(basePackage: string): boolean {
  return /^\.\.?([\\/]|$)/.test(basePackage);
}

/** Turns `com.acme.app` into `com/acme/app`. A name that already has slashes keeps its dots. */
export function packagePath(basePackage: string): string {
  const path = /[\\/]/.test(basePackage) ? basePackage : basePackage.replaceAll('.', '/');
  return cleanPath(path).replace(/\/+$/, '');
}

/** Everything under the base packages, in root order and then path order. */
export function listBasePackages(
  basePackages: readonly string[],
  classPath: ClassPath,
  from: string,
): FoundFile[] {
  const listOne = (basePackage: string): Ranked[] =>
    isRelative(basePackage) || isAbsolute(basePackage) || basePackage.startsWith('npm:')
      ? listFolder(withoutDevicePrefix(basePackage), classPath, from)
      : listInRoots(basePackage, classPath.roots, from);
  const exists = (basePackage: string): boolean => {
    try {
      return (isAbsolute(basePackage) && existsSync(basePackage)) || Boolean(listOne(basePackage));
    } catch (error) {
      if (error instanceof HaricotError && error.code === 'SCAN_FAILED') return false;
      throw error;
    }
  };
  const found = basePackages.flatMap((text) => splitPackages(text, exists)).flatMap(listOne);
  return found.sort((a, b) => a.rank - b.rank || (a.file < b.file ? -1 : a.file > b.file ? 1 : 0));
}

/** The question mark of Windows' `\\?\C:\app` is no wildcard. */
function withoutDevicePrefix(path: string): string {
  if (sep === '/') return path;
  return path.replace(/^[\\/]{2}[?.][\\/](?:(?=[a-z]:)|(UNC[\\/]))/i, (_, share) => (share ? '\\\\' : ''));
}

/** Spells a real folder as the app's imports do, because Node would run a file again under another spelling. */
function importedPathOf(folder: string, from: string): string {
  const root = preservesSymlinks() ? packageRootOf(folder) : undefined;
  if (root !== undefined && root !== identityOf(packageRootOf(dirname(from)) ?? '')) {
    const link = installedPath(String(readPackageJson(root).name), from);
    if (link && identityOf(link) === root) return join(link, relative(root, folder));
  }
  return spelledFrom(from, folder);
}

function listFolder(basePackage: string, classPath: ClassPath, from: string): Ranked[] {
  const [start, path] = basePackage.startsWith('npm:')
    ? npmPackage(basePackage, from)
    : [dirname(from), basePackage];
  const target = existsSync(resolve(start, path)) ? { folder: path } : split(cleanPath(path));
  const location = resolve(start, target.folder);
  const stats = statSync(location, { throwIfNoEntry: false });
  if (stats?.isFile() && /\.(zip|jar)$/i.test(location))
    return listInRoots('', new ClassPath([location], classPath.limits).roots, from);
  if (!stats?.isDirectory()) throw notFound(basePackage, [location]);

  const folder = identityOf(location);
  const rank = classPath.roots.findIndex((root) => (folder + sep).startsWith(root.path + sep));
  const found = list(
    folder,
    isAbsolute(path) ? importedPathOf(folder, from) : location,
    target.pattern,
    relative(start, location),
    rank < 0 ? classPath.roots.length : rank,
  );
  if (!found) throw notFound(basePackage, [location]);
  return found;
}

function listInRoots(basePackage: string, roots: readonly ClassPathRoot[], from: string): Ranked[] {
  const { folder, pattern } = split(packagePath(basePackage));
  const lists = roots.map((root, rank) => {
    if (folder.split('/').includes('..')) return undefined;
    if (root.kind === 'archive' && !listRoot(root, folder)) return undefined;
    const location = join(root.kind === 'archive' ? unpackArchive(root, from) : root.path, folder);
    if (!existsSync(location) || !statSync(location).isDirectory()) return undefined;
    const imported = root.kind === 'archive' ? location : importedPathOf(location, from);
    return list(location, imported, pattern, folder, rank);
  });
  if (lists.some(Boolean)) return lists.flatMap((found) => found ?? []);
  throw notFound(
    basePackage,
    roots.map((root) => root.path),
  );
}

/** Lists the files under a folder, or returns `undefined` if there is a pattern and it matches nothing. */
function list(
  folder: string,
  importedFolder: string,
  pattern: string | undefined,
  prefix: string,
  rank: number,
): Ranked[] | undefined {
  const found: Ranked[] = [];
  const start = join(folder, sep);
  const lead = prefix === '' ? '' : `${prefix.replaceAll(sep, '/')}/`;
  const add = (path: string, isFolder: boolean, isMisnamed = false): void => {
    if (pattern !== undefined && !matcher.match(`${pattern}/**`, path)) return;
    const imported = importedFolder === folder ? undefined : join(importedFolder, path);
    found.push({
      // `join` is avoided here, because it would spend time on normalising a path that is already normal.
      file: start + (sep === '/' ? path : path.replaceAll('/', sep)),
      imported,
      path,
      pathInRoot: lead + path,
      isFolder,
      isMisnamed,
      rank,
    });
  };
  const skipFolder = (name: string, path: string): boolean => {
    const isSkipped = name === 'node_modules' || name.startsWith('.');
    if (isSkipped) add(path, true);
    return isSkipped;
  };
  const onMisnamed = (path: string, isFolder: boolean): void => add(path, isFolder, true);
  for (const path of listFiles(folder, { skipFolder, onMisnamed })) add(path, false);
  return pattern !== undefined && found.length === 0 ? undefined : found;
}

/** Splits a base package at its first wildcard. */
function split(path: string): { folder: string; pattern?: string } {
  const segments = path.split('/');
  const first = segments.findIndex((segment) => matcher.isPattern(segment));
  if (first < 0) return { folder: path };
  return {
    folder: segments.slice(0, first).join('/'),
    pattern: segments.slice(first).join('/').replace(/\/$/, ''),
  };
}

function npmPackage(basePackage: string, from: string): [folder: string, path: string] {
  const [name, path] = splitNpmLocation(basePackage);
  const folder = installedPath(name, from);
  if (folder) return [folder, path];
  throw new HaricotError(
    'SCAN_FAILED',
    `The base package "${basePackage}" names a package that is not installed. ` +
      `Searched the node_modules folders above ${dirname(from)}. Install it, or correct the name.`,
  );
}

function notFound(basePackage: string, searched: readonly string[]): HaricotError {
  return new HaricotError(
    'SCAN_FAILED',
    `The base package "${basePackage}" exists nowhere. Searched:\n` +
      searched.map((path) => `  ${path}\n`).join('') +
      'Write "./folder" for a folder beside the declaring file, "a.b" for one in a classpath root, or "npm:name".',
  );
}
