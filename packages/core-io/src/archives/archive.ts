import { notFound, unreadable } from '../support/error-helpers';
import type { ListOptions } from '../files/list-files';
import { statOf } from '../files/stat';
import { checkSize, type Limits } from '../support/limits';
import { climbsOut, fromRoot } from '../paths/clean-path';
import { readDirectory, type ZipEntry } from './zip-directory';
import { readContent } from './zip-entry';
import { corrupt, withZipFile } from './zip-file';

interface Index {
  readonly fingerprint: string;
  readonly files: ReadonlyMap<string, ZipEntry>;
  /** The paths are sorted, so that a folder is one range. The folders that have an entry end in a slash. */
  readonly paths: readonly string[];
}

/** A zip on disk. Its index is read once, and again only when the file has changed. No handle stays open. */
export class Archive {
  private cached?: Index;

  constructor(
    readonly path: string,
    readonly limits: Limits,
  ) {}

  /** The files, by their path from the archive's root. */
  files(): ReadonlyMap<string, ZipEntry> {
    return this.index().files;
  }

  hasFolder(folder: string): boolean {
    const { paths } = this.index();
    return folder === '' || (paths[firstAtOrAfter(paths, `${folder}/`)]?.startsWith(`${folder}/`) ?? false);
  }

  /** Lists what `listFiles` would give for this folder of the unpacked archive. */
  list(folder: string, options: ListOptions): string[] {
    const { paths } = this.index();
    const prefix = folder && `${folder}/`;
    const files: string[] = [];
    let previous = '';
    let skipped: string | undefined;
    for (let i = firstAtOrAfter(paths, prefix); paths[i]?.startsWith(prefix); i++) {
      const path = paths[i]!.slice(prefix.length);
      if (skipped !== undefined && path.startsWith(skipped)) continue;
      skipped = firstSkippedFolder(path, previous, options);
      previous = path;
      if (skipped === undefined && !paths[i]!.endsWith('/')) files.push(path);
    }
    return files;
  }

  checkSize(entry: ZipEntry): void {
    const what = `${entry.name} in the archive ${this.path}`;
    checkSize(what, entry.size, this.limits.maxResourceBytes, 'maxResourceBytes');
  }

  read(entry: ZipEntry): Buffer {
    this.checkSize(entry);
    return withZipFile(this.path, (file) => readContent(file, entry));
  }

  forgetIndex(): void {
    this.cached = undefined;
  }

  private index(): Index {
    const stats = statOf(this.path);
    if (!stats) throw notFound(`the archive ${this.path}`);
    if (!stats.isFile()) throw unreadable(`the archive ${this.path}`, 'it is not a file');
    const fingerprint = [stats.ino, stats.size, stats.mtimeMs, stats.ctimeMs].join();
    if (this.cached?.fingerprint !== fingerprint) this.cached = this.readIndex(fingerprint);
    return this.cached;
  }

  private readIndex(fingerprint: string): Index {
    const files = new Map<string, ZipEntry>();
    const folders: string[] = [];
    for (const entry of withZipFile(this.path, (file) => readDirectory(file, this.limits))) {
      const path = fromRoot(entry.name);
      if (climbsOut(path) || path.includes('\0')) {
        throw corrupt(this.path, `its entry ${JSON.stringify(entry.name)} names no place inside the archive`);
      }
      if (path === '' || /^__MACOSX(\/|$)/.test(path)) continue;
      if (/[/\\]$/.test(entry.name)) folders.push(`${path}/`);
      // Tools update an archive by appending, so of two entries with one name the later counts.
      else files.set(path, entry);
    }
    return { fingerprint, files, paths: [...files.keys(), ...folders].sort() };
  }
}

/** Asks about each folder on the way to `path` that the previous path did not pass through. */
function firstSkippedFolder(path: string, previous: string, options: ListOptions): string | undefined {
  if (!options.skipFolder) return undefined;
  let shared = 0;
  while (shared < previous.length && previous[shared] === path[shared]) shared++;
  for (let end = path.indexOf('/', shared); end >= 0; end = path.indexOf('/', end + 1)) {
    const name = path.slice(path.lastIndexOf('/', end - 1) + 1, end);
    if (options.skipFolder(name, path.slice(0, end))) return path.slice(0, end + 1);
  }
  return undefined;
}

function firstAtOrAfter(sorted: readonly string[], value: string): number {
  let low = 0;
  for (let high = sorted.length; low < high;) {
    const middle = (low + high) >>> 1;
    if (sorted[middle]! < value) low = middle + 1;
    else high = middle;
  }
  return low;
}
