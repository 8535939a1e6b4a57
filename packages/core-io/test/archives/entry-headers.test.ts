import { execFileSync } from 'node:child_process';
import { utimesSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { ArchiveResource } from 'haricot/core-io';
import { writeZip, type RawEntry } from '../../../../test-support/archives';
import { tempFolder } from '../../../../test-support/files';
import { resolverOf } from '../support/helpers';

function only(entry: Partial<RawEntry>) {
  const archive = writeZip(join(tempFolder(), 'a.zip'), [{ name: 'plain', ...entry }]);
  return resolverOf(archive).getResources('*')[0]!;
}

/** A number in little-endian order. */
const bytes = (count: number, value: number | bigint) =>
  Buffer.from(Array.from({ length: count }, (_, i) => Number((BigInt(value) >> BigInt(8 * i)) & 0xffn)));

function field(id: number, ...parts: Buffer[]): Buffer {
  const content = Buffer.concat(parts);
  return Buffer.concat([bytes(2, id), bytes(2, content.length), content]);
}

const unicode = (version: number, of: string, name = Buffer.from('春')) =>
  field(0x7075, bytes(1, version), bytes(4, crc32(of)), name);

test.each<[string, Partial<RawEntry>, string]>([
  ['fits', { extra: unicode(1, 'plain') }, '春'],
  ['is stale', { extra: unicode(1, 'old') }, 'plain'],
  ['has another version', { extra: unicode(2, 'plain') }, 'plain'],
  ['is not UTF-8', { extra: unicode(1, 'plain', Buffer.from([0xff])) }, 'plain'],
  ['stands beside the UTF-8 flag', { extra: unicode(1, 'plain'), flags: 0x800 }, 'plain'],
])('the name, where the Unicode field %s', (_, entry, name) => {
  expect(only(entry).getFilename()).toBe(name);
});

const extended = (seconds: number, flags = 1) => field(0x5455, bytes(1, flags), bytes(4, seconds));
const ntfs = field(0xa, bytes(4, 0), bytes(2, 1), bytes(2, 24), bytes(24, 116444736012340000n));

test.each<[string, Partial<RawEntry>, number]>([
  ['no date', { dosTime: 0 }, 0],
  ['an hour without a date', { dosTime: 0x6000 }, 0],
  ['an extended timestamp', { extra: extended(1001) }, 1_001_000],
  ['one before 1970', { extra: extended(-5) }, -5000],
  ['one after 2038', { extra: extended(2 ** 31), dosTime: 0x74330000 }, 2 ** 31 * 1000],
  ['a time of access only', { extra: extended(1001, 2) }, new Date(2020, 0, 1).getTime()],
  ['an empty field', { extra: field(0x5455) }, new Date(2020, 0, 1).getTime()],
  ['NTFS times', { extra: ntfs }, 1234],
  ['Unix times', { extra: field(0x5855, bytes(4, 1), bytes(4, 7)) }, 7000],
])('the time of an entry with %s', (_, entry, time) => {
  expect(only(entry).lastModified()).toBe(time);
});

test('the time of a file that zip packed in another time zone', () => {
  const cwd = tempFolder({ a: '' });
  const time = new Date('2021-06-01T12:00:01Z');
  utimesSync(join(cwd, 'a'), time, time);
  execFileSync('zip', ['a.zip', 'a'], { cwd, env: { ...process.env, TZ: 'XXX-11' } });
  expect(new ArchiveResource(join(cwd, 'a.zip'), 'a').lastModified()).toBe(time.getTime());
});
