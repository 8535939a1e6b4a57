/** The extra fields that hold a time in UTC. */
const EXTENDED_TIMESTAMP = 0x5455;
const NTFS = 0x000a;
const UNIX = [0x000d, 0x5855];

const NTFS_TIMES_TAG = 1;
const MILLISECONDS_FROM_1601_TO_1970 = 11_644_473_600_000;

/** Milliseconds since 1970, or 0 where no time is recorded. A time in UTC beats the header's local one. */
export function entryTime(dosTime: number, field: (id: number) => Buffer | undefined): number {
  const local = localTime(dosTime);
  const fromSeconds = (bytes: Buffer, at: number): number =>
    // The number is signed, but tools let it run on past 2038.
    1000 * (local >= Date.UTC(2038, 0) ? bytes.readUInt32LE(at) : bytes.readInt32LE(at));

  const extended = field(EXTENDED_TIMESTAMP);
  // The first bit says whether the time of the last change is there.
  if (extended && extended.length >= 5 && extended[0]! & 1) return fromSeconds(extended, 1);
  const ntfs = field(NTFS);
  if (ntfs && ntfs.length >= 16 && ntfs.readUInt16LE(4) === NTFS_TIMES_TAG) {
    const ticks = ntfs.readBigInt64LE(8);
    if (ticks > 0n) return Number(ticks / 10_000n) - MILLISECONDS_FROM_1601_TO_1970;
  }
  const unix = UNIX.map(field).find((each) => each && each.length >= 8);
  return unix ? fromSeconds(unix, 4) : local;
}

/** Decodes a DOS time, which has steps of two seconds. A month or day of 0 means that there is no date. */
function localTime(dosTime: number): number {
  const bits = (from: number, count: number): number => (dosTime >>> from) & (2 ** count - 1);
  const [month, day] = [bits(21, 4), bits(16, 5)];
  if (month === 0 || day === 0) return 0;
  return new Date(1980 + bits(25, 7), month - 1, day, bits(11, 5), bits(5, 6), bits(0, 5) * 2).getTime();
}
