import { readdirSync, type Stats } from 'node:fs';
import { join, resolve, sep } from 'node:path';
import { reading } from '../support/error-helpers';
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

  function readFolder(path: string): ViewEntry[] {
    const absolute = join(folder, path);
    const entries: ViewEntry[] = [];
    for (const entry of reading(`the folder ${absolute}`, () =>
      readdirSync(absolute, { withFileTypes: true }),
    )) {
      const { name } = entry;
      const target = entry.isSymbolicLink() ? links.follow(name, path) : entry;
      const isFolder = target?.isDirectory() === true;
      const isListed = isFolder ? !options.skipFolder?.(name, childPath(path, name)) : target?.isFile();
      if (isListed) entries.push(new ViewEntry(name, isFolder));
    }
    return entries;
  }

  // fast-glob neither detects loops nor prunes by a predicate, takes a backslash in its cwd for a separator,
  // and drops names with a line break. So it walks a view of the folder in which all that is settled.
  const top = resolve('/');
  const view = { readdirSync: (path: string) => readFolder(decodeURIComponent(path.slice(top.length))) };
  const fs = view as unknown as import('fast-glob').FileSystemAdapter;
  return glob.sync('**', { cwd: top, fs, dot: true, unique: false }).map(decodeURIComponent).sort();
}

/** As much of a `Dirent` as fast-glob reads. */
class ViewEntry {
  readonly name: string;

  constructor(
    name: string,
    private readonly isFolder: boolean,
  ) {
    this.name = encodeURIComponent(name);
  }

  isFile(): boolean {
    return !this.isFolder;
  }

  isDirectory(): boolean {
    return this.isFolder;
  }

  isSymbolicLink(): boolean {
    return false;
  }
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
