import { readdirSync, type Dirent } from 'node:fs';
import { join, resolve, sep } from 'node:path';
import { reading } from '../failures';
import { childPath } from '../paths/clean-path';
import { realPath, statOf } from './stat';

export interface ListOptions {
  /** Asked once for each folder that the walk reaches. True leaves it out, with all below it. */
  skipFolder?(name: string, relativePath: string): boolean;
}

/**
 * The files below a folder, as relative paths with `/`, sorted by UTF-16 code unit. Links are followed,
 * so one file may have two paths; broken links and links that lead back up are left out.
 */
export function listFiles(folder: string, options: ListOptions = {}): string[] {
  const glob = require('fast-glob') as typeof import('fast-glob');
  const links = new LinkGuard(folder);

  function readFolder(path: string): Dirent[] {
    const absolute = join(folder, path);
    return reading(`the folder ${absolute}`, () => readdirSync(absolute, { withFileTypes: true }))
      .map((entry) => (entry.isSymbolicLink() ? links.follow(entry, path) : entry))
      .filter(
        (entry) => !entry.isDirectory() || !options.skipFolder?.(entry.name, childPath(path, entry.name)),
      );
  }

  // fast-glob neither detects loops nor prunes by a predicate, and takes a backslash in its cwd for a
  // separator. So it walks a view of the folder, mounted at the top, in which all that is settled.
  const top = resolve('/');
  const view = { readdirSync: (path: string) => readFolder(path.slice(top.length)) };
  const fs = view as unknown as import('fast-glob').FileSystemAdapter;
  return glob.sync('**', { cwd: top, fs, dot: true, followSymbolicLinks: false, unique: false }).sort();
}

class LinkGuard {
  private readonly followedIndirectly = new Set<string>();

  constructor(private readonly root: string) {}

  /** Makes the entry look like its target. One that stays a link is neither listed nor entered. */
  follow(link: Dirent, parent: string): Dirent {
    const target = statOf(join(this.root, parent, link.name));
    if (target?.isFile()) return Object.assign(link, { isFile: () => true });
    if (target?.isDirectory() && this.mayEnter(link.name, parent)) {
      return Object.assign(link, { isDirectory: () => true });
    }
    return link;
  }

  private mayEnter(name: string, parent: string): boolean {
    const trail = [realPath(this.root)];
    for (const step of parent.split('/').filter(Boolean)) trail.push(realPath(join(trail.at(-1)!, step)));
    const link = join(trail.at(-1)!, name);
    const target = join(realPath(link), sep);
    if (trail.some((folder) => join(folder, sep).startsWith(target))) return false;
    if (link === join(trail[0]!, parent, name)) return true;
    // Folders that link to each other offer exponentially many routes, and one is enough.
    if (this.followedIndirectly.has(link)) return false;
    this.followedIndirectly.add(link);
    return true;
  }
}
