import { writeFileSync } from 'node:fs';
import { crc32, deflateRawSync } from 'node:zlib';

/** An entry as it is written, so that a test can make an archive that no honest tool would. */
export interface RawEntry {
  name: string | Buffer;
  content?: string | Uint8Array;
  /** The size that the headers claim. */
  size?: number;
  stored?: boolean;
  extra?: Buffer;
  flags?: number;
  dosTime?: number;
  /** Unix file mode. */
  mode?: number;
}

export type ZipContent = Record<string, string | Uint8Array> | RawEntry[];

function record(...fields: [bytes: 2 | 4, value: number][]): Buffer {
  const buffer = Buffer.alloc(fields.reduce((length, [bytes]) => length + bytes, 0));
  fields.reduce((at, [bytes, value]) => buffer.writeUIntLE(value, at, bytes), 0);
  return buffer;
}

/** A zip with exactly these entries: it has directory entries only if names ending in `/` are given. */
export function zipBytes(files: ZipContent): Buffer {
  const entries: RawEntry[] = Array.isArray(files)
    ? files
    : Object.entries(files).map(([name, content]) => ({ name, content }));
  const body: Buffer[] = [];
  const headers: Buffer[] = [];
  let offset = 0;
  for (const { name, content = '', size, stored, extra = Buffer.alloc(0), mode = 0, ...header } of entries) {
    const { flags = 0, dosTime = 0x50210000 } = header;
    const [nameBytes, bytes] = [Buffer.from(name), Buffer.from(content)];
    const isStored = stored || bytes.length === 0;
    const data = isStored ? bytes : deflateRawSync(bytes);
    const common = Buffer.concat([
      record([2, 20], [2, flags], [2, isStored ? 0 : 8], [4, dosTime], [4, crc32(bytes)]),
      record([4, data.length], [4, size ?? bytes.length], [2, nameBytes.length], [2, extra.length]),
    ]);
    body.push(Buffer.concat([record([4, 0x04034b50]), common, nameBytes, extra, data]));
    const place = record([2, 0], [2, 0], [2, 0], [2, 0], [2, mode], [4, offset]);
    headers.push(Buffer.concat([record([4, 0x02014b50], [2, 0x0314]), common, place, nameBytes, extra]));
    offset += body.at(-1)!.length;
  }
  const directory = Buffer.concat(headers);
  const count = entries.length % 0x10000;
  const end = record(
    [4, 0x06054b50],
    [4, 0],
    [2, count],
    [2, count],
    [4, directory.length],
    [4, offset],
    [2, 0],
  );
  return Buffer.concat([...body, directory, end]);
}

export function writeZip(path: string, files: ZipContent): string {
  writeFileSync(path, zipBytes(files));
  return path;
}

/** The same files, and an entry for each of their folders. */
export function withFolderEntries(files: Record<string, string>): Record<string, string> {
  const folders = Object.keys(files).flatMap((path) =>
    [...path.matchAll(/\//g)].map(({ index }) => [path.slice(0, index + 1), '']),
  );
  return { ...Object.fromEntries(folders), ...files };
}
