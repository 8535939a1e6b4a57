import type { Stats } from 'node:fs';
import { BoundedMap } from '../support/bounded-map';

const MAX_PATHS = 50_000;

interface Known<T> extends Pick<Stats, 'dev' | 'ino' | 'size' | 'mtimeMs' | 'ctimeMs'> {
  /** When these stats were first seen, in seconds of uptime, which no fake timer moves. */
  readonly since: number;
  /** The cached value. It is set once the path has been read after the clock tick of its last change. */
  settled?: { readonly value: T };
}

/**
 * Caches what was read from files or folders, for as long as they are unchanged. Two changes within one tick of a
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

/** Gives the disk's clock tick in seconds. A disk that keeps fractions ticks at most every 16 ms, and FAT every 2 s. */
function tickOf({ ctimeMs, mtimeMs }: Stats): number {
  return Math.max(ctimeMs, mtimeMs) % 1000 === 0 ? 2.1 : 0.025;
}
