import { existsSync, mkdirSync, realpathSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { foldersUpFrom, isPackageName, readPackageJson } from '@haricot/core-io/internal';

/** A link to make at `path`, below a folder that Node passes when it looks upwards for a package. */
export interface HostLink {
  readonly path: string;
  readonly target: string;
}

/**
 * What lets unpacked code import what `hostFile` can, outermost first. Node resolves a link to its real
 * path before it loads, so the plugin and the host get the very same modules.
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

/** Each link gets a level of its own, since a folder has room for just one node_modules. */
export function innermostLevel(top: string, links: readonly HostLink[]): string {
  return join(top, ...links.map(() => '_'));
}

export function createLinks(top: string, links: readonly HostLink[]): void {
  for (const [depth, { path, target }] of links.entries()) {
    const link = join(innermostLevel(top, links.slice(0, depth)), path);
    mkdirSync(dirname(link), { recursive: true });
    // A junction needs no privilege on Windows, and is an ordinary link elsewhere.
    symlinkSync(target, link, 'junction');
  }
}

/** A build folder may hold a package.json that only sets the module type, and has no name. */
function packageName(folder: string): string | undefined {
  if (!existsSync(join(folder, 'package.json'))) return undefined;
  const { name } = readPackageJson(folder);
  return typeof name === 'string' && isPackageName(name) ? name : undefined;
}
