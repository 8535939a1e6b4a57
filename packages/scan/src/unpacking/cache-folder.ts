import { accessSync, constants, existsSync, lstatSync, mkdirSync, realpathSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { HaricotError } from '@haricot/core-io';
import { foldersUpFrom, messageOf } from '@haricot/core-io/internal';

/** Chooses the folder for unpacked archives. Code runs from it, so no other user may be able to write there. */
export function cacheFolder(archive: string, hostFile: string): string {
  const refusals: string[] = [];
  for (const folder of candidates(hostFile)) {
    try {
      return claim(folder);
    } catch (error) {
      refusals.push(`${folder}: ${messageOf(error)}`);
    }
  }
  throw new HaricotError(
    'SCAN_FAILED',
    `There is no safe folder in which to unpack ${archive}. ${refusals.join('. ')}. ` +
      'Set HARICOT_CACHE_DIR to a folder that only this user can write.',
  );
}

function candidates(hostFile: string): string[] {
  const { HARICOT_CACHE_DIR, XDG_CACHE_HOME, LOCALAPPDATA, HOME } = process.env;
  if (HARICOT_CACHE_DIR) return [resolve(HARICOT_CACHE_DIR)];
  const { tmpdir } = require('node:os') as typeof import('node:os');
  // The temp folder comes last: Node also looks for packages above the cache, where anyone can write.
  const own = XDG_CACHE_HOME || LOCALAPPDATA || (HOME && join(HOME, '.cache'));
  // Yarn Plug'n'Play has no node_modules to link to, and gives the host's packages only to files inside the host.
  const host =
    process.versions.pnp && foldersUpFrom(hostFile).find((each) => existsSync(join(each, 'package.json')));
  return [
    ...(host ? [join(host, '.yarn', 'haricot')] : []),
    ...(own ? [resolve(own, 'haricot')] : []),
    join(tmpdir(), `haricot-${process.geteuid?.() ?? 'cache'}`),
  ];
}

function claim(folder: string): string {
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const stats = lstatSync(folder);
  if (stats.isSymbolicLink()) throw new Error('it is a link');
  // Windows has neither user ids nor these mode bits.
  if (process.geteuid) {
    if (stats.uid !== process.geteuid()) throw new Error('it belongs to another user');
    if (stats.mode & 0o022) throw new Error('other users can write to it');
  }
  accessSync(folder, constants.W_OK);
  return realpathSync(folder);
}

/** Chooses the folder that caches parsed TypeScript. With no safe folder there is no cache, which only costs time. */
export function typesCacheFolder(hostFile: string): string | undefined {
  try {
    return join(cacheFolder('', hostFile), 'types');
  } catch {
    return undefined;
  }
}
