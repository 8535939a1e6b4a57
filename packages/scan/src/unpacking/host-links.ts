// An unpacked archive lies outside the app that loads it, its "host". These links let it import the host's packages.
import { existsSync, mkdirSync, realpathSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { foldersUpFrom, isPackageName, nodeModule, readPackageJson } from '@haricot/core-io/internal';

/** A link to make at `path`, below a folder that Node passes when it looks upwards for a package. */
export interface HostLink {
  readonly path: string;
  readonly target: string;
  /** If set, a small package whose `main` is the file `target` is written in place of a link. */
  readonly isStandIn?: boolean;
}

/**
 * Lists the links that let unpacked code import what `hostFile` can, outermost first. Node resolves a link to its real
 * path before it loads, so the plugin and the host get the same modules.
 */
export function hostLinks(hostFile: string): HostLink[] {
  const folders = foldersUpFrom(dirname(existsSync(hostFile) ? realpathSync(hostFile) : hostFile));
  const levels = folders
    .map((folder) => ({ path: 'node_modules', target: join(folder, 'node_modules') }))
    .filter(({ target }) => existsSync(target))
    .reverse();
  for (const folder of folders) {
    const name = packageName(folder);
    if (name !== undefined) return [...levels, { path: join('node_modules', name), target: folder }];
  }
  return levels;
}

/**
 * Plans the unpacking for a disk that does not support links. The cache moves into the host's nearest node_modules,
 * where Node finds the host's packages by itself. Only the host's own package needs a stand-in.
 */
export function withoutLinks(links: readonly HostLink[]): { cache: string; links: HostLink[] } | undefined {
  const nearest = links.findLast(({ path }) => path === 'node_modules');
  const standIns = links.flatMap(({ path, target }) => {
    const entry = path === 'node_modules' ? undefined : entryOf(target);
    return entry ? { path, target: entry, isStandIn: true } : [];
  });
  return nearest && { cache: join(nearest.target, '.cache', 'haricot'), links: standIns };
}

/** Finds a package's entry file: the one that its `exports` name, or else its `main`. */
function entryOf(folder: string): string | undefined {
  const { resolve } = nodeModule().createRequire(join(folder, 'package.json'));
  try {
    return resolve(readPackageJson(folder).exports ? packageName(folder)! : './');
  } catch {
    // A host need not be importable.
    return undefined;
  }
}

/** Each link gets a level of its own, since a folder has room for just one node_modules. */
export function innermostLevel(top: string, links: readonly HostLink[]): string {
  return join(top, ...links.map(() => '_'));
}

export function createLinks(top: string, links: readonly HostLink[]): void {
  for (const [depth, { path, target, isStandIn }] of links.entries()) {
    const link = join(innermostLevel(top, links.slice(0, depth)), path);
    mkdirSync(dirname(link), { recursive: true });
    // A junction needs no privilege on Windows, and is an ordinary link elsewhere.
    if (!isStandIn) symlinkSync(target, link, 'junction');
    else writeStandIn(link, target);
  }
}

function writeStandIn(folder: string, entry: string): void {
  mkdirSync(folder);
  const main = relative(folder, entry).replaceAll(sep, '/');
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ main }));
}

/** A build folder may hold a package.json that only sets the module type, and has no name. */
function packageName(folder: string): string | undefined {
  if (!existsSync(join(folder, 'package.json'))) return undefined;
  const { name } = readPackageJson(folder);
  return typeof name === 'string' && isPackageName(name) ? name : undefined;
}
