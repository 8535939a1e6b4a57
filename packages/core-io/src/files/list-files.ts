import { statSync, type Stats } from 'node:fs';
import { join, sep } from 'node:path';
import { childPath } from '../paths/clean-path';
import { reading } from '../support/error-helpers';
import { readEntries, type FolderEntry } from './folder-entry';
import { checkedEntries, LOST_BYTE } from './misnamed';
import { listings } from './process-state';
import { realPath, statOf } from './stat';

export interface ListOptions {
  /** This is called once for each folder that the walk reaches. `true` leaves it out, with all below it. */
  skipFolder?(name: string, relativePath: string): boolean;
  /** This is called for each file, link and unskipped folder that is left out because its name is not UTF-8. */
  onMisnamed?(relativePath: string, isFolder: boolean): void;
  /** What lists one folder, in place of `readdirSync`. */
  readFolder?: (folder: string) => FolderEntry[];
}

/**
 * The files below a folder, as relative paths with `/`, sorted by UTF-16 code unit. Links are followed,
 * so one file may have two paths; broken links, links that lead back up and names that are not UTF-8
 * are left out.
 */
export function listFiles(folder: string, options: ListOptions = {}): string[] {
  const links = new LinkGuard(folder);
  const files: string[] = [];
  const parents = [''];
  for (const parent of parents) {
    const absolute = join(folder, parent);
    for (const entry of reading(`the folder ${absolute}`, () => entriesOf(absolute, options))) {
      const path = childPath(parent, entry.name);
      if (entry.isMisnamed) {
        const isFolder = entry.isDirectory();
        if (!isFolder || !options.skipFolder?.(entry.name, path)) options.onMisnamed?.(path, isFolder);
        continue;
      }
      const target = entry.isSymbolicLink() ? links.follow(entry.name, parent) : entry;
      if (target?.isFile()) files.push(path);
      else if (target?.isDirectory() && !options.skipFolder?.(entry.name, path)) parents.push(path);
    }
  }
  return files.sort();
}

function entriesOf(folder: string, { readFolder = readEntries }: ListOptions): readonly FolderEntry[] {
  const read = (): FolderEntry[] => {
    const entries = readFolder(folder);
    return entries.some(({ name }) => name.includes(LOST_BYTE)) ? checkedEntries(folder) : entries;
  };
  // This throws for a folder that is gone, which fast-glob would take for an empty one.
  const stats = statSync(folder);
  // On Windows, some disks do not note in a folder's times that its entries have changed.
  return sep === '/' ? listings.get(folder, stats, read) : read();
}

class LinkGuard {
  private readonly followedIndirectly = new Set<string>();

  constructor(private readonly root: string) {}

  /** The link's target, unless it is broken or must not be entered. */
  follow(name: string, parent: string): Stats | undefined {
    const target = statOf(join(this.root, parent, name));
    return target?.isDirectory() && !this.mayEnter(name, parent) ? undefined : target;
  }

  private mayEnter(name: string, parent: string): boolean {
    const trail = [realPath(this.root)];
    // Real paths are only compared: one that passes through a misnamed folder cannot be opened.
    let walked = this.root;
    for (const step of parent.split('/').filter(Boolean)) trail.push(realPath((walked = join(walked, step))));
    const link = join(trail.at(-1)!, name);
    const target = join(realPath(join(walked, name)), sep);
    if (trail.some((folder) => join(folder, sep).startsWith(target))) return false;
    if (link === join(trail[0]!, parent, name)) return true;
    // Folders that link to each other have exponentially many routes, and one is enough.
    if (this.followedIndirectly.has(link)) return false;
    this.followedIndirectly.add(link);
    return true;
  }
}
