import type { Stats } from 'node:fs';
import { BoundedMap } from '../support/bounded-map';

const MAX_PATHS = 50_000;

interface Known<T> extends Pick<Stats, 'dev' | 'ino' | 'size' | 'mtimeMs' | 'ctimeMs'> {
  /** When it was first seen like this, in seconds of the process's life, which no fake timer moves. */
  readonly since: number;
  /** Set once it has been read after the tick of its last change was over. */
  settled?: { readonly value: T };
}

/**
 * What was read from files or folders, for as long as they stay as they are. Two changes within one tick of a
 * disk's clock leave the same times, so nothing is trusted until it has been read again after that tick.
 */
export class FileCache<T> {
  private readonly known = new BoundedMap<string, Known<T>>(MAX_PATHS);

  /** `stats` are the path's, taken just now. */
  get(path: string, stats: Stats, read: (path: string) => T): T {
    let known = this.known.get(path);
    if (!known || !isSame(known, stats)) {
      const { dev, ino, size, mtimeMs, ctimeMs } = stats;
      known = { dev, ino, size, mtimeMs, ctimeMs, since: process.uptime(), settled: undefined };
      this.known.set(path, known);
      return read(path);
    }
    if (known.settled) return known.settled.value;
    const isPastTick = process.uptime() - known.since > tickOf(stats);
    const value = read(path);
    if (isPastTick) known.settled = { value };
    return value;
  }
}

function isSame(a: Known<unknown>, b: Stats): boolean {
  return (
    a.ctimeMs === b.ctimeMs &&
    a.mtimeMs === b.mtimeMs &&
    a.size === b.size &&
    a.ino === b.ino &&
    a.dev === b.dev
  );
}

/** In seconds. A disk that keeps fractions ticks at most every 16 ms, and FAT every 2 s. */
function tickOf({ ctimeMs, mtimeMs }: Stats): number {
  return Math.max(ctimeMs, mtimeMs) % 1000 === 0 ? 2.1 : 0.025;
}
