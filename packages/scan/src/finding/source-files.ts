import { lstatSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { join, sep } from 'node:path';
import { HaricotError } from '@haricot/core-io';
import { decodeText, messageOf } from '@haricot/core-io/internal';
import { prefilterResults } from '../annotations/process-state';
import { mayUseDecorators } from './prefilter';

/** Prefilters the files of one scan, and resolves their links. */
export class SourceFiles {
  private readonly realFolders = new Map<string, string>();

  constructor(private readonly prefilters: boolean) {}

  /** Gives a file's path with links resolved, as Node knows it, or `undefined` if the file shows no decorators. */
  realPathIfDecorated(file: string): string | undefined {
    try {
      const own = lstatSync(file);
      const isLink = own.isSymbolicLink();
      if (this.prefilters && !prefilterResults.get(file, isLink ? statSync(file) : own, showsDecorators))
        return undefined;
      return isLink ? realpathSync.native(file) : this.inRealFolder(file);
    } catch (cause) {
      throw cause instanceof HaricotError ? cause : unreadable(file, cause);
    }
  }

  private inRealFolder(file: string): string {
    const folder = file.slice(0, file.lastIndexOf(sep) + 1);
    let real = this.realFolders.get(folder);
    if (real === undefined) this.realFolders.set(folder, (real = join(realpathSync.native(folder), sep)));
    return real === folder ? file : real + file.slice(folder.length);
  }
}

function showsDecorators(file: string): boolean {
  return mayUseDecorators(readSource(file), file.endsWith('x'));
}

export function readSource(file: string): string {
  try {
    const text = readFileSync(file, 'utf8');
    // tsc reads UTF-16 as well, whose byte-order mark is no valid UTF-8.
    return text.startsWith('\uFFFD') ? decodeText(readFileSync(file)) : text;
  } catch (cause) {
    throw unreadable(file, cause);
  }
}

function unreadable(file: string, cause: unknown): HaricotError {
  return new HaricotError('SCAN_FAILED', `The scan cannot read ${file}: ${messageOf(cause)}`, { cause });
}
