import type { IncomingMessage } from 'node:http';
import type { Transform } from 'node:stream';
import type * as Zlib from 'node:zlib';
import { codeOf, messageOf } from '../support/errors';

type Chunks = AsyncGenerator<Uint8Array>;
type Decoder = (zlib: typeof Zlib, firstByte: number) => Transform;

export const ACCEPTED_CODINGS = 'gzip, deflate, br';

/** Each coding costs memory before the first byte of content can be counted. */
const MAX_CODINGS = 5;

// Node's zstd decoder is left out, as it is neither in every version nor asked for.
const DECODERS = new Map<string, Decoder>([
  ['gzip', (zlib) => zlib.createGunzip()],
  ['x-gzip', (zlib) => zlib.createGunzip()],
  ['br', (zlib) => zlib.createBrotliDecompress()],
  // Some servers leave out the zlib header, whose low four bits are 8.
  [
    'deflate',
    (zlib, firstByte) => ((firstByte & 0x0f) === 8 ? zlib.createInflate() : zlib.createInflateRaw()),
  ],
]);
const UNSUPPORTED = ['zstd', 'compress', 'x-compress'];

export function isEncoded(response: IncomingMessage): boolean {
  return codingsOf(response).length > 0;
}

/** The content of a body. A compressed stream that lacks its end is an error. */
export function decoded(response: IncomingMessage, body: Chunks): Chunks {
  const { headers, statusCode } = response;
  if (statusCode === 204 || headers['content-length'] === '0') return body;
  const codings = codingsOf(response);
  if (codings.length > MAX_CODINGS || codings.some((coding) => UNSUPPORTED.includes(coding))) {
    throw new Error(`the server packed it with ${codings.join(', ')}, which cannot be unpacked.`);
  }
  return codings.reduceRight((chunks, coding) => unpacked(coding, chunks, isChunked(response)), body);
}

export function isChunked({ headers }: IncomingMessage): boolean {
  return /chunked$/i.test(headers['transfer-encoding'] ?? '');
}

/** Lists the codings in the order applied. Other words, such as a charset put there by mistake, are ignored. */
function codingsOf({ headers }: IncomingMessage): string[] {
  return [headers['content-encoding'], headers['transfer-encoding']]
    .flatMap((header) => header?.toLowerCase().split(/\s*,\s*/) ?? [])
    .filter((coding) => DECODERS.has(coding) || UNSUPPORTED.includes(coding));
}

async function* unpacked(coding: string, chunks: Chunks, mayBeEmpty: boolean): Chunks {
  const first = await chunks.next();
  if (first.done && mayBeEmpty) return;
  if (first.done) throw new Error(`the download was cut off before its ${coding} stream.`);
  const { pipeline } = require('node:stream') as typeof import('node:stream');
  const decoder = DECODERS.get(coding)!(require('node:zlib') as typeof Zlib, first.value[0]!);
  decoder.write(first.value);
  try {
    // The pipeline passes every failure on to the decoder, where this reads it.
    yield* pipeline(chunks, decoder, () => undefined) as AsyncIterable<Uint8Array>;
  } catch (cause) {
    if (!/^(Z_|ERR__ERROR_)/.test(String(codeOf(cause)))) throw cause;
    throw new Error(`its ${coding} stream is cut off or damaged (${messageOf(cause)}).`, { cause });
  }
}
