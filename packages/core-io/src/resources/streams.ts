import type { Readable } from 'node:stream';
import { readFailure } from '../support/error-helpers';
import { checkSize } from '../support/limits';

export function streamOf(chunks: Iterable<Uint8Array> | AsyncIterable<Uint8Array>): Readable {
  const { Readable } = require('node:stream') as typeof import('node:stream');
  return Readable.from(chunks, { objectMode: false });
}

/** Reads a stream to its end, and destroys it as soon as it gives too much. */
export async function collect(
  what: string,
  open: () => Promise<Readable>,
  maxBytes: number,
): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  try {
    for await (const chunk of (await open()) as AsyncIterable<Uint8Array | string>) {
      const bytes = typeof chunk === 'string' ? Buffer.from(chunk) : chunk;
      checkSize(what, (size += bytes.length), maxBytes);
      chunks.push(bytes);
    }
    return Buffer.concat(chunks);
  } catch (error) {
    throw readFailure(what, error);
  }
}
