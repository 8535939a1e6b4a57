/** A character of UTF-8 beyond ASCII, or else (captured) a stray byte, in text of one character for each byte. */
const SEQUENCE_OR_STRAY = new RegExp(
  [
    '[\xc2-\xdf][\x80-\xbf]',
    '(?:\xe0[\xa0-\xbf]|\xed[\x80-\x9f]|[\xe1-\xec\xee\xef][\x80-\xbf])[\x80-\xbf]',
    '(?:\xf0[\x90-\xbf]|\xf4[\x80-\x8f]|[\xf1-\xf3][\x80-\xbf])[\x80-\xbf]{2}',
    '([\x80-\xff])',
  ].join('|'),
  'g',
);

/** In windows-1252, a letter and punctuation, as in „Gruß“ or « café », are valid UTF-8 by accident. */
const VALID_BY_ACCIDENT = /^[\xc4-\xf4][\x85\x91-\x94\x96\x97\x99\xa0\xab\xae\xbb]+$/;

/** The line of the first byte that is not UTF-8. */
export function lineOfStrayByte(bytes: Uint8Array): number {
  let line = 1;
  for (const { 1: stray, index } of sequencesOf(bytes)) {
    if (!stray) continue;
    for (let i = 0; i < index; i++) if (bytes[i] === 10 || (bytes[i] === 13 && bytes[i + 1] !== 10)) line++;
    break;
  }
  return line;
}

/** The text as UTF-8 with its stray bytes as windows-1252, unless they outnumber the signs of UTF-8. */
export function decodeMostlyUtf8(bytes: Uint8Array): string | undefined {
  let strays = 0;
  let signs = 0;
  for (const [sequence, stray] of sequencesOf(bytes)) {
    if (stray) strays++;
    else if (!VALID_BY_ACCIDENT.test(sequence)) signs++;
  }
  if (strays > signs) return undefined;
  const windows1252 = new TextDecoder('windows-1252');
  const mended = Buffer.alloc(bytes.length + 2 * strays);
  let read = 0;
  let written = 0;
  for (const { 1: stray, index } of sequencesOf(bytes)) {
    if (!stray) continue;
    mended.set(bytes.subarray(read, index), written);
    written += index - read;
    read = index + 1;
    written += mended.write(windows1252.decode(bytes.subarray(index, read), { stream: true }), written);
  }
  mended.set(bytes.subarray(read), written);
  return mended.toString('utf8', 0, written + bytes.length - read);
}

function sequencesOf(bytes: Uint8Array): Iterable<RegExpExecArray> {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length)
    .toString('latin1')
    .matchAll(SEQUENCE_OR_STRAY);
}
