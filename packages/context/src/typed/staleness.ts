import { closeSync, openSync, readFileSync, readSync } from 'node:fs';
import { normalize } from 'node:path';
import { hashOf, isInstalled } from '@haricot/core-io/internal';
import type { StampData } from '@haricot/types';
import { NOTHING } from '../support/lists';

const MARK_BYTES = 400;

/** A file that has run stays as it was in this process, so its stamp is checked once. */
const freshStamps = new WeakSet<StampData>();

/** Detects stale stamps. A build may rewrite one file or package and leave the stamps that were made from it. */
export class Staleness {
  /** These hold the text in which each file's hash is looked for, by its path. */
  private readonly starts = new Map<string, string | undefined>();
  private readonly wholes = new Map<string, string | undefined>();

  /** Returns the first file that a stamp was made from and that has been compiled again since. */
  changedBehind(stamp: StampData, base: string): string | undefined {
    if (freshStamps.has(stamp)) return undefined;
    // Nobody compiles an installed package, and its neighbours there may be of other versions.
    const changed = isInstalled(base) ? undefined : this.firstChanged(stamp, base);
    if (!changed) freshStamps.add(stamp);
    return changed;
  }

  private firstChanged({ reads = NOTHING }: StampData, base: string): string | undefined {
    return reads.find(({ 0: file, 1: hash }) => {
      const path = `${base}/${file}`;
      // A banner moves the mark down, and a minifier leaves only the hash in the stamp.
      return this.lacksHash(path, hash, false) && this.lacksHash(path, hash, true);
    })?.[0];
  }

  private lacksHash(path: string, hash: string, isWhole: boolean): boolean {
    const texts = isWhole ? this.wholes : this.starts;
    if (!texts.has(path)) texts.set(path, hashTextOf(normalize(path), isWhole));
    return texts.get(path)?.includes(hash) === false;
  }
}

/** Returns a text that contains a file's hash: its start or the whole of it, or for a declaration file a fresh hash. */
function hashTextOf(file: string, isWhole: boolean): string | undefined {
  try {
    if (/\.[cm]?ts$/.test(file)) return hashOf(readFileSync(file));
    return isWhole ? readFileSync(file, 'latin1') : startOf(file);
  } catch {
    // A deployment may leave out the files that hold only types.
    return undefined;
  }
}

function startOf(file: string): string {
  const descriptor = openSync(file, 'r');
  try {
    const bytes = Buffer.allocUnsafe(MARK_BYTES);
    return bytes.toString('latin1', 0, readSync(descriptor, bytes, 0, MARK_BYTES, 0));
  } finally {
    closeSync(descriptor);
  }
}
