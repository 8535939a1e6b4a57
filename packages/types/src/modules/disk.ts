import { readdirSync, readFileSync, realpathSync, statSync, type Dirent } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, sep } from 'node:path';
import { codeOf, decodeText } from '@haricot/core-io/internal';
import { memo } from './memo';
import { BrokenFile } from './unresolved';

export const isDeclarationFile = (path: string): boolean => /\.d\.([cm]?|[^./\\]+\.)ts$/.test(path);

export const pathFrom = (folder: string, path: string): string =>
  (path.startsWith(folder + sep) ? path.slice(folder.length + 1) : relative(folder, path)).replaceAll(
    sep,
    '/',
  );

export function isInside(folder: string, path: string): boolean {
  const way = pathFrom(folder, path);
  return !/^\.\.($|\/)/.test(way) && !isAbsolute(way);
}

export function commonFolder(files: readonly string[]): string {
  let folder = dirname(files[0]!);
  for (const file of files)
    while (!isInside(folder, file) && folder !== dirname(folder)) folder = dirname(folder);
  return folder;
}

/** A cached view of the disk. Each question is asked only once, so the answers stay consistent. */
export class Disk {
  /** The files that have been read or looked for. */
  readonly consulted: string[] = [];

  readonly isFile = memo((path: string) => {
    this.consulted.push(path);
    return attempt(() => statSync(path, { throwIfNoEntry: false })?.isFile()) ?? false;
  });

  /** Gives a file's canonical path, whatever links or letter case lead to it. */
  readonly realPath = memo((path: string) => attempt(() => realpathSync.native(path)) ?? path);

  readonly entries = memo((folder: string): Dirent[] =>
    (attempt(() => readdirSync(folder, { withFileTypes: true })) ?? []).sort((a, b) =>
      a.name < b.name ? -1 : 1,
    ),
  );

  readonly text = memo((path: string): string => {
    this.consulted.push(path);
    try {
      const text = readFileSync(path, 'utf8');
      // The byte-order mark of UTF-16 is no valid UTF-8.
      return text.startsWith('\uFFFD') ? decodeText(readFileSync(path)) : text.replace(/^\uFEFF/, '');
    } catch (error) {
      const code = String(codeOf(error));
      const why = code === 'INVALID_FORMAT' ? 'it is neither UTF-8 nor UTF-16' : code;
      const reason = code === 'ENOENT' ? 'RESOURCE_NOT_FOUND' : 'RESOURCE_UNREADABLE';
      throw new BrokenFile(reason, path, basename(path), `cannot be read: ${why}`);
    }
  });

  /** The files of that name in a folder and above it, nearest first, up to a `node_modules`. */
  filesAbove(folder: string, name: string): string[] {
    const found: string[] = [];
    for (let at = folder; basename(at) !== 'node_modules'; at = dirname(at)) {
      if (this.isFile(join(at, name))) found.push(join(at, name));
      if (at === dirname(at)) break;
    }
    return found;
  }
}

function attempt<T>(look: () => T): T | undefined {
  try {
    return look();
  } catch {
    return undefined;
  }
}
