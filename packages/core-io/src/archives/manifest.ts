import { dirname, resolve } from 'node:path';
import { statOf } from '../files/stat';
import { withSlashes } from '../paths/clean-path';
import { decodeEscapes, pathOfFileUrl } from '../paths/urls';
import { decodeText } from '../support/decode-text';
import type { Archive } from './archive';

/** The paths in the manifest's `Class-Path`. As in Java, one that is missing or remote is passed over. */
export function manifestClassPath(archive: Archive): string[] {
  const folder = dirname(archive.path);
  return classPathAttribute(archive)
    .split(/[ \t]+/)
    .filter(Boolean)
    .flatMap((entry) => candidates(entry, folder).find((path) => statOf(path)) ?? []);
}

function classPathAttribute(archive: Archive): string {
  const files = archive.files();
  const name = [...files.keys()].find((path) => /^META-INF\/MANIFEST\.MF$/i.test(path));
  if (name === undefined) return '';
  const what = `${name} in the archive ${archive.path}`;
  const bytes = archive.read(files.get(name)!);
  // Lines wrap at 72 bytes, even inside a character, so they are joined before they are decoded.
  const unwrap = (text: string): string => text.replace(/(?:\r\n|\r|\n) /g, '');
  const text = unwrap(decodeText(Buffer.from(unwrap(bytes.toString('latin1')), 'latin1'), undefined, what));
  const [mainSection = ''] = text.replace(/\r\n?/g, '\n').trimStart().split('\n\n', 1);
  return /^Class-Path:(.*)$/im.exec(mainSection)?.[1] ?? '';
}

/** An entry should be a URL, but build tools also write plain paths, in which a `%` is just that. */
function candidates(entry: string, folder: string): string[] {
  if (/^file:/i.test(entry)) {
    const isRemote = /^file:\/\/(?!\/|localhost\/)/i.test(entry) && process.platform !== 'win32';
    return isRemote ? [] : [pathOfFileUrl(entry, folder)];
  }
  const path = withSlashes(entry).replace(/^\/(?=[a-z]:\/)/i, '');
  return [resolve(folder, decodeEscapes(path)), resolve(folder, path)];
}
