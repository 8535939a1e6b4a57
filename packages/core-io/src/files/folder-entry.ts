import { readdirSync, type Dirent } from 'node:fs';
import { sep } from 'node:path';

/** A name in a folder. */
export interface FolderEntry extends Pick<Dirent, 'name' | 'isFile' | 'isDirectory' | 'isSymbolicLink'> {
  readonly isMisnamed?: boolean;
}

export function readEntries(folder: string): FolderEntry[] {
  return readdirSync(folder, { withFileTypes: true });
}

/**
 * Lists a folder for a resource pattern. It is asked for one folder at a time, since fast-glob neither detects a loop
 * of links nor prunes by a `PathMatcher`.
 */
export function globEntries(folder: string): FolderEntry[] {
  // fast-glob cannot reach this folder: it takes a backslash in its cwd for a separator, on any system.
  if (sep === '/' && folder.includes('\\')) return readEntries(folder);
  const glob = require('fast-glob') as typeof import('fast-glob');
  const options = { cwd: folder, dot: true, onlyFiles: false, followSymbolicLinks: false, unique: false };
  // A bare `*` misses some names, such as one that starts with a line break.
  return glob.sync('(*|)', { ...options, objectMode: true }).map(({ dirent }) => dirent);
}
