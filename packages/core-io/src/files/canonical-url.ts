import { existsSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { jarUrl, parseJarUrl, pathOfFileUrl } from '../paths/urls';
import { realPath } from './stat';

/** Windows lets one file be spelled in many ways. This gives one URL for them all. */
export function canonicalUrl(url: string): string {
  if (process.platform !== 'win32') return url;
  if (url.startsWith('file:')) return pathToFileURL(asOnDisk(pathOfFileUrl(url))).href;
  if (!url.startsWith('jar:file:')) return url;
  const { archive, entry } = parseJarUrl(url);
  return jarUrl(asOnDisk(archive), entry).href;
}

function asOnDisk(path: string): string {
  return existsSync(path) ? realPath(path) : path.toLowerCase();
}
