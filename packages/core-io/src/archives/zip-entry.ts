import { unreadable } from '../support/error-helpers';
import type { ZipEntry } from './zip-directory';
import { corrupt, DIRECTORY_HEADER, END, LOCAL_HEADER, type ZipFile } from './zip-file';

const STORED = 0;
const DEFLATED = 8;
/** With this flag, adm-zip takes the checksum from the directory, where it is always present. */
const HAS_DATA_DESCRIPTOR = 8;

/** Inflates no more than the declared size, and checks the length and the checksum. */
export function readContent(file: ZipFile, entry: ZipEntry): Buffer {
  if (entry.method !== STORED && entry.method !== DEFLATED) {
    throw unreadable(
      `${entry.name} in the archive ${file.path}`,
      `it uses compression method ${entry.method}. Pack it with deflate, the usual method`,
    );
  }
  const damaged = `its entry ${entry.name} is damaged`;
  const header = file.read(entry.position, LOCAL_HEADER.length);
  // Deflate adds little even to noise, so the limit on the size also bounds what is read here.
  const isPlausible = entry.compressedSize <= entry.size * 2 + 1024;
  if (header.readUInt32LE(0) !== LOCAL_HEADER.signature || !isPlausible) throw corrupt(file.path, damaged);
  const headerLength = LOCAL_HEADER.length + header.readUInt16LE(26) + header.readUInt16LE(28);
  const record = file.read(entry.position, headerLength + entry.compressedSize);

  const AdmZip = require('adm-zip') as typeof import('adm-zip');
  let content;
  try {
    content = new AdmZip(zipOfOne(record, entry)).getEntries()[0]!.getData();
  } catch (cause) {
    throw corrupt(file.path, damaged, { cause });
  }
  if (content.length !== entry.size) throw corrupt(file.path, damaged);
  return content;
}

/** Builds a zip of this one entry, so that adm-zip never holds the whole archive. */
function zipOfOne(record: Buffer, entry: ZipEntry): Buffer {
  const directory = Buffer.alloc(DIRECTORY_HEADER.length + 1);
  directory.writeUInt32LE(DIRECTORY_HEADER.signature, 0);
  directory.writeUInt16LE(HAS_DATA_DESCRIPTOR, 8);
  directory.writeUInt16LE(entry.method, 10);
  directory.writeUInt32LE(entry.crc, 16);
  directory.writeUInt32LE(entry.compressedSize, 20);
  directory.writeUInt32LE(entry.size, 24);
  directory.writeUInt16LE(directory.write('x', DIRECTORY_HEADER.length), 28);

  const end = Buffer.alloc(END.length);
  end.writeUInt32LE(END.signature, 0);
  end.writeUInt16LE(1, 8);
  end.writeUInt16LE(1, 10);
  end.writeUInt32LE(directory.length, 12);
  end.writeUInt32LE(record.length, 16);
  return Buffer.concat([record, directory, end]);
}
