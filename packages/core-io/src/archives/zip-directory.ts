// adm-zip loads the whole file and spends about 10 KB on each entry before any limit can be checked, and
// it refuses launcher scripts and repeated names. So the directory is read here, and it only inflates.
import { codeOf, HaricotError } from '../support/errors';
import { unreadable } from '../support/error-helpers';
import { checkSize, type Limits } from '../support/limits';
import { entryName } from './entry-name';
import { entryTime } from './entry-time';
import {
  corrupt,
  DIRECTORY_HEADER,
  END,
  END_64,
  END_64_LOCATOR,
  LOCAL_HEADER,
  type ZipFile,
} from './zip-file';

export interface ZipEntry {
  /** The name as it is written, which may have backslashes and dot segments. */
  readonly name: string;
  readonly method: number;
  readonly crc: number;
  readonly size: number;
  readonly compressedSize: number;
  /** Where its local header lies in the file. */
  readonly position: number;
  readonly modified: number;
}

interface Directory {
  readonly count: number;
  readonly length: number;
  readonly position: number;
  /** The length of a script in front of the zip, which the recorded offsets may not count. */
  readonly shift: number;
}

const LONGEST_COMMENT = 0xffff;
const SEE_ZIP64_FIELD = 0xffffffff;
const ZIP64_FIELD = 0x0001;
const UNICODE_NAME_FIELD = 0x7075;
const ENCRYPTED = 1;
const NAME_IS_UTF8 = 0x800;
const SPACE = 0x20;

export function readDirectory(file: ZipFile, limits: Limits): ZipEntry[] {
  const { count, length, position, shift } = findDirectory(file);
  checkCount(file, count, limits);
  checkSize(
    `the directory of the archive ${file.path}`,
    length,
    Math.max(limits.maxResourceBytes, 2 ** 26),
    'maxResourceBytes',
  );
  const bytes = file.read(position, length);
  const entries: ZipEntry[] = [];
  try {
    for (let at = 0; at < length;) {
      const header = bytes.subarray(at);
      checkCount(file, entries.push(readEntry(file, header, shift)), limits);
      at +=
        DIRECTORY_HEADER.length + header.readUInt16LE(28) + header.readUInt16LE(30) + header.readUInt16LE(32);
    }
  } catch (cause) {
    const isOverrun = /^ERR_(BUFFER_)?OUT_OF_/.test(String(codeOf(cause)));
    throw isOverrun ? corrupt(file.path, 'its directory is cut short', { cause }) : cause;
  }
  // Writers without zip64 let the count wrap around.
  if (entries.length % 0x10000 !== count % 0x10000) {
    throw corrupt(file.path, `it announces ${count} entries and lists ${entries.length}`);
  }
  return entries;
}

function checkCount(file: ZipFile, count: number, { maxArchiveEntries }: Limits): void {
  if (count <= maxArchiveEntries) return;
  throw new HaricotError(
    'LIMIT_EXCEEDED',
    `The archive ${file.path} has more than ${maxArchiveEntries} entries. If that is expected, raise the limit maxArchiveEntries.`,
  );
}

function findDirectory(file: ZipFile): Directory {
  const tailStart = Math.max(0, file.size - END.length - LONGEST_COMMENT);
  const tail = file.read(tailStart, file.size - tailStart);
  for (let at = tail.length - END.length; at >= 0; at--) {
    if (tail.readUInt32LE(at) !== END.signature) continue;
    const directory = directoryBefore(file, tailStart + at, tail.subarray(at));
    const rest = tail.subarray(at + END.length + tail.readUInt16LE(at + 20));
    // The signature also turns up in comments, and in a stored inner zip when the outer one is cut short.
    // So a zip that does not start the file must at least end it, padding aside.
    const fillsFile = directory.shift === 0 || (directory.shift > 0 && rest.every((byte) => byte <= SPACE));
    const isThere =
      directory.length === 0
        ? !hasSignature(file, 0, LOCAL_HEADER.signature)
        : hasSignature(file, directory.position, DIRECTORY_HEADER.signature);
    if (fillsFile && isThere) return directory;
  }
  throw corrupt(
    file.path,
    'it has no directory at its end, so it is truncated, damaged or another kind of file',
  );
}

function directoryBefore(file: ZipFile, endPosition: number, end: Buffer): Directory {
  const locator = endPosition - END_64_LOCATOR.length;
  const end64 = locator - END_64.length;
  if (hasSignature(file, locator, END_64_LOCATOR.signature) && hasSignature(file, end64, END_64.signature)) {
    const record = file.read(end64, END_64.length);
    const length = uint64(record, 40);
    const position = end64 - length;
    return { count: uint64(record, 32), length, position, shift: position - uint64(record, 48) };
  }
  const length = end.readUInt32LE(12);
  const position = endPosition - length;
  return { count: end.readUInt16LE(10), length, position, shift: position - end.readUInt32LE(16) };
}

function readEntry(file: ZipFile, header: Buffer, shift: number): ZipEntry {
  if (header.readUInt32LE(0) !== DIRECTORY_HEADER.signature)
    throw corrupt(file.path, 'its directory is damaged');
  const nameEnd = DIRECTORY_HEADER.length + header.readUInt16LE(28);
  const extra = header.subarray(nameEnd, nameEnd + header.readUInt16LE(30));
  const name = entryName(
    header.subarray(DIRECTORY_HEADER.length, nameEnd),
    header.readUInt16LE(8) & NAME_IS_UTF8 ? undefined : extraField(extra, UNICODE_NAME_FIELD),
  );
  if (header.readUInt16LE(8) & ENCRYPTED) {
    throw unreadable(
      `the archive ${file.path}`,
      `its entry ${name} is encrypted. Pack it without a password`,
    );
  }
  // The zip64 field holds just the numbers that overflowed, in this order.
  let wide = 0;
  const number = (at: number): number => {
    const value = header.readUInt32LE(at);
    if (value !== SEE_ZIP64_FIELD) return value;
    return uint64(extraField(extra, ZIP64_FIELD) ?? Buffer.alloc(0), 8 * wide++);
  };
  return {
    name,
    size: number(24),
    compressedSize: number(20),
    position: number(42) + shift,
    method: header.readUInt16LE(10),
    modified: entryTime(header.readUInt32LE(12), (id) => extraField(extra, id)),
    crc: header.readUInt32LE(16),
  };
}

function extraField(extra: Buffer, id: number): Buffer | undefined {
  for (let at = 0; at + 4 <= extra.length; at += 4 + extra.readUInt16LE(at + 2)) {
    if (extra.readUInt16LE(at) === id) return extra.subarray(at + 4, at + 4 + extra.readUInt16LE(at + 2));
  }
  return undefined;
}

function hasSignature(file: ZipFile, position: number, signature: number): boolean {
  return position >= 0 && file.read(position, 4).readUInt32LE(0) === signature;
}

function uint64(bytes: Buffer, at: number): number {
  return Number(bytes.readBigUInt64LE(at));
}
