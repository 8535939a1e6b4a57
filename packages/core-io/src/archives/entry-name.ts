import { isUtf8 } from 'node:buffer';

/** The upper half of code page 437, the zip format's default, which TextDecoder lacks. */
const CP437 =
  'ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐' +
  '└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u00a0';

/** Many tools write UTF-8 without setting the flag for it, so the bytes decide. */
export function entryName(bytes: Buffer, unicodeField: Buffer | undefined): string {
  // Windows tools put the true name there, after a version and a checksum.
  if (unicodeField && unicodeField.length > 5) return unicodeField.toString('utf8', 5);
  if (isUtf8(bytes)) return bytes.toString('utf8');
  return Array.from(bytes, (byte) => (byte < 0x80 ? String.fromCharCode(byte) : CP437[byte - 0x80])).join('');
}
