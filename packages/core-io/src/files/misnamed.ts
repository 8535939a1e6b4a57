import { isUtf8 } from 'node:buffer';
import { readdirSync } from 'node:fs';
import type { FolderEntry } from './folder-entry';
import { reportedPaths } from './process-state';

/** What Node puts in a name for bytes that are not UTF-8. Such a name, as text, opens nothing. */
export const LOST_BYTE = '\uFFFD';

/** A folder's entries, read as bytes to tell a misnamed one from one that really has U+FFFD in its name. */
export function checkedEntries(folder: string): FolderEntry[] {
  return readdirSync(folder, { withFileTypes: true, encoding: 'buffer' }).map((entry) => ({
    name: entry.name.toString(),
    isMisnamed: !isUtf8(entry.name),
    isFile: () => entry.isFile(),
    isDirectory: () => entry.isDirectory(),
    isSymbolicLink: () => entry.isSymbolicLink(),
  }));
}

/** Warns once for each path, through the process: a listing has no context, and so no logger. */
export function warnOfMisnamed(path: string): void {
  if (reportedPaths.has(path)) return;
  reportedPaths.set(path, true);
  process.emitWarning(`Haricot leaves out ${path}: its name is not UTF-8. Rename it.`);
}
