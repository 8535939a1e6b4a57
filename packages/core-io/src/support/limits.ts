import { HaricotError } from './errors';

/** Bounds on archives and downloads. Each is checked before the memory is spent; `Infinity` lifts one. */
export interface ResourceLimits {
  /** Entries in one archive. Default: 50,000. */
  readonly maxArchiveEntries?: number;
  /** Bytes in one archive entry or one download. Default: 256 MiB. */
  readonly maxResourceBytes?: number;
  /** Bytes in all entries of an archive that is unpacked to be scanned. Default: 1 GiB. */
  readonly maxUnpackedBytes?: number;
  /** Milliseconds for which a server may stay silent. Default: 30,000. */
  readonly timeout?: number;
}

export type Limits = Required<ResourceLimits>;

const DEFAULTS: Limits = {
  maxArchiveEntries: 50_000,
  maxResourceBytes: 256 * 2 ** 20,
  maxUnpackedBytes: 2 ** 30,
  timeout: 30_000,
};

/** A longer delay overflows Node's timers, which then fire at once. */
const LONGEST_TIMER = 2 ** 31 - 1;

export function withDefaults(given: ResourceLimits = {}): Limits {
  const limits = { ...DEFAULTS };
  for (const [name, value] of Object.entries(given) as [keyof Limits, unknown][]) {
    if (!Object.hasOwn(DEFAULTS, name)) {
      const known = Object.keys(DEFAULTS).join(', ');
      throw new HaricotError('INVALID_VALUE', `There is no limit named "${name}". The limits are ${known}.`);
    }
    if (value === undefined) continue;
    if (typeof value !== 'number' || !(value > 0)) {
      throw new HaricotError('INVALID_VALUE', `The limit ${name} must be a number above 0.`);
    }
    limits[name] = value;
  }
  return { ...limits, timeout: Math.min(limits.timeout, LONGEST_TIMER) };
}

/** `setting` names the limit where the user can raise it. */
export function checkSize(what: string, size: number, limit: number, setting?: keyof Limits): void {
  if (size <= limit) return;
  const fix = setting ? ` If that is expected, raise the limit ${setting}.` : '';
  throw new HaricotError('LIMIT_EXCEEDED', `Cannot read ${what}: it holds more than ${limit} bytes.${fix}`);
}
