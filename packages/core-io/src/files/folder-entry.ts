import type { Dirent } from 'node:fs';

/** A name in a folder. */
export interface FolderEntry extends Pick<Dirent, 'name' | 'isFile' | 'isDirectory' | 'isSymbolicLink'> {
  readonly isMisnamed?: boolean;
}
