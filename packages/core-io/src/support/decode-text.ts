import { HaricotError } from './errors';
import { decodeMostlyUtf8, lineOfStrayByte } from './stray-bytes';

/** UTF-32 comes first, because its little-endian mark begins with that of UTF-16. */
const BYTE_ORDER_MARKS: [encoding: string, mark: number[]][] = [
  ['utf-32le', [0xff, 0xfe, 0, 0]],
  ['utf-32be', [0, 0, 0xfe, 0xff]],
  ['utf-8', [0xef, 0xbb, 0xbf]],
  ['utf-16le', [0xff, 0xfe]],
  ['utf-16be', [0xfe, 0xff]],
];

/** Receives the first line that is not UTF-8, and what was read as windows-1252 instead. */
export type GuessListener = (line: number, extent: 'stray bytes' | 'whole text') => void;

/** Decodes by the byte-order mark, else by `encoding`, else as UTF-8, with windows-1252 for what is not. */
export function decodeText(
  bytes: Uint8Array,
  encoding?: string,
  what = 'the text',
  onGuess?: GuessListener,
): string {
  const marked = BYTE_ORDER_MARKS.find(([, mark]) => mark.every((byte, i) => bytes[i] === byte))?.[0];
  if (marked?.startsWith('utf-32')) {
    throw new HaricotError('INVALID_FORMAT', `Cannot decode ${what}: it is UTF-32. Save it as UTF-8.`);
  }
  const known = marked ?? encoding;
  const text = decode(bytes, known ?? 'utf-8', what);
  if (text !== undefined) return text;
  if (known !== undefined) {
    const where = /^utf-?8$/i.test(known) ? ` in line ${lineOfStrayByte(bytes)}` : '';
    throw new HaricotError('INVALID_FORMAT', `Cannot decode ${what}: it is not valid ${known}${where}.`);
  }
  const mended = decodeMostlyUtf8(bytes);
  onGuess?.(lineOfStrayByte(bytes), mended === undefined ? 'whole text' : 'stray bytes');
  return mended ?? decodeText(bytes, 'windows-1252', what);
}

function decode(bytes: Uint8Array, encoding: string, what: string): string | undefined {
  let decoder;
  try {
    // Buffer's spellings of UTF-16 are no labels of the Encoding standard.
    decoder = new TextDecoder(encoding.replace(/^(utf16le|ucs2)$/i, 'utf-16le'), { fatal: true });
  } catch (cause) {
    const message = `Cannot decode ${what}: "${encoding}" is not a known text encoding.`;
    throw new HaricotError('INVALID_VALUE', message, { cause });
  }
  try {
    if (decoder.encoding === 'utf-8') return decoder.decode(bytes);
    // Without `stream`, some versions of Node read windows-1252 as Latin-1 and lose € and the quotes.
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    return undefined;
  }
}
