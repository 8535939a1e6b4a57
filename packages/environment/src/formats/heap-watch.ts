import { HaricotError } from '@haricot/core-io';

/** Of the heap that is free when its reading starts, a file may take this share. */
const SHARE = 0.9;
const MIB = 2 ** 20;
/** A need below this size is never refused. */
const SMALL = 2 * MIB;
/** The bytes that a setting will need in its source's table, at the moment when that table doubles. */
export const TABLE_BYTES = 84;
/** The bytes that a document will need to become a source. */
export const DOCUMENT_BYTES = 400;

/**
 * Stops the reading of a file before it fills the heap, which would abort the process. A file's size says
 * little about that: a byte may cost one byte of memory, or several hundred.
 */
export class HeapWatch {
  private lastCheckTime = Date.now();
  private leastUsed = Infinity;
  private reserved = 0;
  /** The error is kept to be thrown again, since a parser may catch it and go on. */
  private refusal: HaricotError | undefined;

  constructor(private readonly file: string) {}

  /**
   * Throws if the heap is nearly full. It is cheap enough for every step of a parser. `needed` is the number of bytes
   * that the next step will take, if that is large.
   */
  check(needed = 0): void {
    if (this.refusal) throw this.refusal;
    const now = Date.now();
    if (now - this.lastCheckTime < 5 && needed < SMALL) return;
    this.lastCheckTime = now;
    const v8 = require('node:v8') as typeof import('node:v8');
    const spaces = v8.getHeapSpaceStatistics().filter(({ space_name }) => space_name !== 'new_space');
    const used = spaces.reduce((sum, space) => sum + space.space_used_size, 0);
    // What was in use at the start may have been garbage.
    this.leastUsed = Math.min(this.leastUsed, used);
    const free = lastingHeapSize(v8.getHeapStatistics().heap_size_limit) - this.leastUsed;
    if (used - this.leastUsed + this.reserved + needed <= Math.max(SHARE * free, SMALL)) return;
    this.refusal = new HaricotError(
      'LIMIT_EXCEEDED',
      `${this.file} cannot be read: it needs more memory than the process has left. ` +
        "Make it smaller, or raise Node's --max-old-space-size.",
    );
    throw this.refusal;
  }

  /** Works like {@link check}, and also sets aside bytes that will be needed after the reading. */
  reserve(bytes: number): void {
    this.reserved += bytes;
    this.check();
  }
}

/** V8's limit includes the young generation, where nothing can stay: under 5% of it, unless the heap was sized by hand. */
function lastingHeapSize(limit: number): number {
  const { resourceLimits } = require('node:worker_threads') as typeof import('node:worker_threads');
  const flags = [process.env.NODE_OPTIONS, ...process.execArgv].join(' ');
  const flag = [...flags.matchAll(/--max[-_]old[-_]space[-_]size=(\d+)/g)].at(-1)?.[1];
  const sizedByHand = Number(flag) || resourceLimits.maxOldGenerationSizeMb;
  return Math.min(0.95 * limit, (sizedByHand ?? Infinity) * MIB);
}
