import { isUtf8 } from 'node:buffer';

/** The upper half of code page 437, the zip format's default, which TextDecoder lacks. */
const CP437 =
  'ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐' +
  '└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u00a0';

/** Many tools write UTF-8 without setting the flag for it, so the bytes decide. */
export function entryName(bytes: Buffer, unicodeField: Buffer | undefined): string {
  if (unicodeField && holdsNameFor(bytes, unicodeField)) return unicodeField.toString('utf8', 5);
  if (isUtf8(bytes)) return bytes.toString('utf8');
  return Array.from(bytes, (byte) => (byte < 0x80 ? String.fromCharCode(byte) : CP437[byte - 0x80])).join('');
}

/**
 * Windows tools put the true name in the field, after a version and the checksum of the plain name. A tool that
 * renames the entry leaves the field stale (APPNOTE 4.6.9). A checksum of 0 was never filled in, and proves nothing.
 */
function holdsNameFor(bytes: Buffer, field: Buffer): boolean {
  if (field.length <= 5 || field[0] !== 1 || !isUtf8(field.subarray(5))) return false;
  const { crc32 } = require('node:zlib') as typeof import('node:zlib');
  return [0, crc32(bytes)].includes(field.readUInt32LE(1));
}
