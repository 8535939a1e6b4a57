import { realpathSync } from 'node:fs';
import { isAbsolute, join, sep } from 'node:path';
import { foldersUpFrom } from '@haricot/core-io/internal';

/**
 * Gives a file's canonical path, whatever links, letter case or short names lead to it. Node itself goes by the
 * spelling of a path, and runs a file once for each spelling.
 */
export function identityOf(path: string): string {
  try {
    return isAbsolute(path) ? realpathSync.native(path) : path;
  } catch {
    // Code may run under the name of a file that is not on disk.
    return path;
  }
}

/** A real path, spelled as a relative import in the file `from` would spell it. */
export function spelledFrom(from: string, real: string): string {
  for (const folder of foldersUpFrom(from)) {
    const prefix = join(identityOf(folder), sep);
    if ((real + sep).startsWith(prefix)) return join(folder, real.slice(prefix.length));
  }
  return real;
}

export function preservesSymlinks(): boolean {
  const flags = [...process.execArgv, process.env.NODE_OPTIONS].join(' ');
  return process.env.NODE_PRESERVE_SYMLINKS === '1' || /--preserve[-_]symlinks(?![-_])/.test(flags);
}
