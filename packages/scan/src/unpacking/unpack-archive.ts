import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join, sep } from 'node:path';
import { HaricotError, type ClassPathRoot } from '@haricot/core-io';
import { archiveOf, hashOf, messageOf, type Archive } from '@haricot/core-io/internal';
import { unpackedFolders } from '../annotations/process-state';
import { cacheFolder } from './cache-folder';
import { createLinks, hostLinks, innermostLevel, withoutLinks, type HostLink } from './host-links';

interface Unpacking {
  readonly archive: Archive;
  readonly files: ReturnType<Archive['files']>;
  readonly links: readonly HostLink[];
}

const STAGING = 'unpacking-';
const ABANDONED_AFTER_MS = 60 * 60 * 1000;

/** A root keeps the links of its first host. Other links would mean a second folder, and so every class twice. */
const linksByRoot = new WeakMap<ClassPathRoot, HostLink[]>();

/** Whether the file comes from an archive that this process has unpacked. */
export function isUnpacked(file: string): boolean {
  return [...unpackedFolders].some((folder) => file.startsWith(folder + sep));
}

/**
 * Unpacks an archive into a folder from which Node can load it and the packages of `hostFile`. The same content gives
 * the same folder in any process, and the folder appears whole or not at all.
 */
export function unpackArchive(root: ClassPathRoot, hostFile: string): string {
  const archive = archiveOf(root);
  const files = archive.files();
  checkLimits(archive, files);
  let cache = cacheFolder(root.path, hostFile);
  try {
    if (!linksByRoot.has(root)) linksByRoot.set(root, hostLinks(hostFile));
    const unpacking = { archive, files, links: linksByRoot.get(root)! };
    try {
      return unpackIn(cache, unpacking);
    } catch (error) {
      const other = (error as NodeJS.ErrnoException).syscall === 'symlink' && withoutLinks(unpacking.links);
      if (!other) throw error;
      cache = other.cache;
      mkdirSync(cache, { recursive: true });
      return unpackIn(cache, { ...unpacking, links: other.links });
    }
  } catch (cause) {
    if (cause instanceof HaricotError) throw cause;
    throw new HaricotError('SCAN_FAILED', `Cannot unpack ${root.path} in ${cache}: ${messageOf(cause)}`, {
      cause,
    });
  }
}

function unpackIn(cache: string, unpacking: Unpacking): string {
  const key = keyOf(unpacking);
  // A copy that has lost files to a cache cleaner is left alone, as another process may be running from it.
  for (let copy = 0; ; copy++) {
    const top = join(cache, `${key}-${copy}`);
    const isOurs = !existsSync(top) && publish(unpacking, top);
    if (!isOurs && !isIntact(unpacking, top)) continue;
    unpackedFolders.add(top);
    return contentFolder(unpacking, top);
  }
}

function checkLimits(archive: Archive, files: Unpacking['files']): void {
  let total = 0;
  for (const entry of files.values()) {
    archive.checkSize(entry);
    total += entry.size;
  }
  if (total <= archive.limits.maxUnpackedBytes) return;
  throw new HaricotError(
    'LIMIT_EXCEEDED',
    `The archive ${archive.path} unpacks to ${total} bytes, more than ${archive.limits.maxUnpackedBytes}. ` +
      'If that is expected, raise the limit maxUnpackedBytes.',
  );
}

/** Makes the cache key from the checksums in the archive's index, so that a later start need not read the content. */
function keyOf({ archive, files, links }: Unpacking): string {
  const content = Array.from(files, ([path, { size, crc }]) => [path, size, crc]);
  return hashOf(JSON.stringify([archive.path, links, content]));
}

/** The content's folder is named after the archive, so that stack traces and wiring errors show that name. */
function contentFolder({ archive, links }: Unpacking, top: string): string {
  return join(innermostLevel(top, links), basename(archive.path));
}

/** Unpacks into a staging folder and renames it to `top`. Returns `false` if another process got there first. */
function publish(unpacking: Unpacking, top: string): boolean {
  removeAbandoned(dirname(top));
  const staging = mkdtempSync(join(dirname(top), STAGING));
  try {
    write(unpacking, staging);
    renameSync(staging, top);
    return true;
  } catch (error) {
    if (existsSync(top)) return false;
    throw error;
  } finally {
    rmSync(staging, { recursive: true, force: true });
  }
}

function write(unpacking: Unpacking, top: string): void {
  // The links come first, so that no work is wasted if the disk refuses them.
  createLinks(top, unpacking.links);
  const content = contentFolder(unpacking, top);
  mkdirSync(content, { recursive: true });
  // The index holds no path with `..`, and no entry becomes a link, so every file lands inside the folder.
  for (const [path, entry] of unpacking.files) {
    mkdirSync(dirname(join(content, path)), { recursive: true });
    writeFileSync(join(content, path), unpacking.archive.read(entry), { flag: 'wx' });
  }
  // Without this file, a package.json above the cache would decide the module type of a plugin that has none.
  writeFileSync(join(top, 'package.json'), '{}\n');
}

function isIntact(unpacking: Unpacking, top: string): boolean {
  const content = contentFolder(unpacking, top);
  const hasFile = (path: string, size: number): boolean =>
    statSync(join(content, path), { throwIfNoEntry: false })?.size === size;
  return (
    existsSync(join(top, 'package.json')) &&
    unpacking.links.every(({ path }, depth) =>
      existsSync(join(innermostLevel(top, unpacking.links.slice(0, depth)), path)),
    ) &&
    [...unpacking.files].every(([path, { size }]) => hasFile(path, size))
  );
}

/** Removes the staging folders that killed processes have left behind. */
function removeAbandoned(cache: string): void {
  for (const name of readdirSync(cache).filter((name) => name.startsWith(STAGING))) {
    const stats = statSync(join(cache, name), { throwIfNoEntry: false });
    if (stats && Date.now() - stats.mtimeMs > ABANDONED_AFTER_MS) {
      rmSync(join(cache, name), { recursive: true, force: true });
    }
  }
}
