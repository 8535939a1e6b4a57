import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { HaricotError } from '../support/errors';
import { reading } from '../support/error-helpers';

/** The records of the zip format (PKWARE's APPNOTE, section 4.3): signature and fixed length. */
export const LOCAL_HEADER = { signature: 0x04034b50, length: 30 };
export const DIRECTORY_HEADER = { signature: 0x02014b50, length: 46 };
export const END = { signature: 0x06054b50, length: 22 };
export const END_64 = { signature: 0x06064b50, length: 56 };
export const END_64_LOCATOR = { signature: 0x07064b50, length: 20 };

/** An open archive. Only the ranges asked for are read, so its size costs no memory. */
export interface ZipFile {
  readonly path: string;
  readonly size: number;
  read(position: number, length: number): Buffer;
}

export function withZipFile<T>(path: string, action: (file: ZipFile) => T): T {
  return reading(`the archive ${path}`, () => {
    const descriptor = openSync(path, 'r');
    try {
      const { size } = fstatSync(descriptor);
      const read = (position: number, length: number): Buffer => {
        if (position < 0 || position + length > size) throw corrupt(path, 'it points past its own ends');
        const bytes = Buffer.alloc(length);
        for (let done = 0, count; done < length; done += count) {
          count = readSync(descriptor, bytes, done, length - done, position + done);
          if (count === 0) throw corrupt(path, 'it shrank while it was being read');
        }
        return bytes;
      };
      return action({ path, size, read });
    } finally {
      closeSync(descriptor);
    }
  });
}

export function corrupt(path: string, reason: string, options?: { cause: unknown }): HaricotError {
  return new HaricotError('INVALID_FORMAT', `The archive ${path} is not a valid zip: ${reason}.`, options);
}
