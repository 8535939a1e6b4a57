import { closeSync, openSync, readFileSync, readSync } from 'node:fs';
import { join } from 'node:path';
import { hashOf, isInstalled } from '@haricot/core-io/internal';
import type { StampData } from '@haricot/types';
import { NOTHING } from '../support/lists';

const MARK_BYTES = 400;

/** A build may rewrite one file or one package, and leave the stamps that were made from it. */
export class Staleness {
  /** What holds each file's hash, by where its path starts and by that path. */
  private readonly proofs = new Map<string, Map<string, string | undefined>>();

  /** The first of the files behind a stamp that has been compiled again since. */
  changedBehind({ reads = NOTHING }: StampData, base: string): string | undefined {
    // Nobody compiles an installed package, and its neighbours there may be of other versions.
    if (isInstalled(base)) return undefined;
    if (!this.proofs.has(base)) this.proofs.set(base, new Map());
    const proofs = this.proofs.get(base)!;
    return reads.find(({ 0: file, 1: hash }) => {
      if (!proofs.has(file)) proofs.set(file, proofOf(join(base, file)));
      return proofs.get(file)?.includes(hash) === false;
    })?.[0];
  }
}

/** A declaration file has no mark, so its hash is that of its bytes. */
function proofOf(file: string): string | undefined {
  try {
    return /\.[cm]?ts$/.test(file) ? hashOf(readFileSync(file)) : startOf(file);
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
