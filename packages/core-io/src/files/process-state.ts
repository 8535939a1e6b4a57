// All that this package keeps for the whole process. It is bounded, and holds only facts of the disk.
import { BoundedMap } from '../support/bounded-map';
import { FileCache } from './file-cache';
import type { FolderEntry } from './folder-entry';

/** The entries of folders. All contexts share one disk, so a further one lists only the folders that have changed. */
export const listings = new FileCache<readonly FolderEntry[]>();

/** The misnamed paths that have been warned of. The warning is the process's, since a listing has no context. */
export const reportedPaths = new BoundedMap<string, true>(10_000);
