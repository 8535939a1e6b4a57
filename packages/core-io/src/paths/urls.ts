import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { HaricotError } from '../support/errors';
import { withSlashes } from './clean-path';

/** Decodes the escapes that are valid, so that a hand-written `100%` survives. A `+` is no space. */
export function decodeEscapes(text: string): string {
  return text.replace(/(?:%[\da-f]{2})+/gi, (escapes) => {
    try {
      return decodeURIComponent(escapes);
    } catch {
      return escapes;
    }
  });
}

/**
 * Reads `file:` locations as people write them, which the URL parser does not: `file:conf/a.txt` is
 * relative, and `#` and `?` belong to the name. A closing slash is kept.
 */
export function pathOfFileUrl(url: string, relativeTo = '.'): string {
  const written = withSlashes(url).replace(/^file:(?:\/\/(?:localhost)?(?=\/|[a-z]:\/))?/i, '');
  const isWindows = process.platform === 'win32';
  if (!isWindows && /^\/\/[^/]/.test(written)) {
    throw invalidUrl(url, 'it names a host. Write file:///absolute/path or file:relative/path');
  }
  const path = decodeEscapes(isWindows ? written.replace(/^\/(?=[a-z]:)/i, '') : written);
  return resolve(relativeTo, path) + (/(^|\/)$/.test(path) ? '/' : '');
}

export function parseJarUrl(url: string): { archive: string; entry: string } {
  const [, archive, entry] = /^jar:(file:.*?)!\/(.*)$/is.exec(withSlashes(url)) ?? [];
  if (archive === undefined || entry === undefined) {
    throw invalidUrl(url, 'the form is jar:file:///path/archive.zip!/entry, with no wildcard before the "!"');
  }
  return { archive: pathOfFileUrl(archive), entry: decodeEscapes(entry) };
}

export function jarUrl(archive: string, entry: string): URL {
  const file = pathToFileURL(archive).href.replaceAll('!', '%21');
  return new URL(`jar:${file}!/${encodeURI(entry).replace(/[#?]/g, encodeURIComponent)}`);
}

export function hidePassword(url: string): string {
  if (/^(file|data|jar:file):/i.test(url)) return url;
  // In text that is no valid URL, a password may hold any character, up to the last @.
  const isValid = URL.canParse(url) && new URL(url).host !== '';
  if (isValid) return new URL(url).href.replace(/^([^/]*\/\/[^/:@]*):[^/@]+@/, '$1:***@');
  return url.replace(/^([^/\\]*[/\\]+[^:]*):.*@/s, '$1:***@');
}

/** A URL whose protocol nobody resolves is taken for a path, password and all. */
export function hidePasswordInPath(path: string): string {
  return path.replace(/(\w\w:[/\\]+[^/\\:@]*):[^/\\]+@/, '$1:***@');
}

export function invalidUrl(url: string, reason: string): HaricotError {
  return new HaricotError('INVALID_VALUE', `Cannot use the URL ${hidePassword(url)}: ${reason}.`);
}
