import { existsSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { foldersUpFrom, readPackageJson } from '@haricot/core-io/internal';
import { identityOf } from '../annotations/file-identity';

/** The nearest folder with a package.json, from `folder` upwards. */
export function packageRootOf(folder: string): string | undefined {
  return foldersUpFrom(folder).find((each) => existsSync(join(each, 'package.json')));
}

/** Gives the nearest package root. If that is only the build folder of an outer package, the outer root follows. */
export function projectRootsOf(folder: string): string[] {
  const root = packageRootOf(folder);
  if (root === undefined) return [];
  const outer = root === dirname(root) ? undefined : packageRootOf(dirname(root));
  return outer !== undefined && isBuildOf(root, outer) ? [root, ...projectRootsOf(outer)] : [root];
}

/** A build folder may get a copy of package.json, perhaps trimmed, or one that only sets the module type. */
function isBuildOf(inner: string, outer: string): boolean {
  if (relative(outer, inner).split(sep).includes('node_modules')) return false;
  try {
    const [own, project] = [readPackageJson(inner), readPackageJson(outer)];
    if (own.name !== undefined) return own.name === project.name;
    return Object.keys(own).join() === 'type' || JSON.stringify(own) === JSON.stringify(project);
  } catch {
    // A package.json that cannot be read is no copy of one that can.
    return false;
  }
}

export function isTypeScript(file: string): boolean {
  return /\.[cm]?tsx?$/.test(file);
}

/** What the nearest package.json says of a file. One instance serves one scan, so it is never stale. */
export class Packages {
  private readonly byFolder = new Map<string, { root: string | undefined; isModule: boolean }>();

  rootOf(file: string): string | undefined {
    return this.describe(dirname(file)).root;
  }

  isModule(file: string): boolean {
    return /\.m[jt]s$/.test(file) || (!/\.c[jt]s$/.test(file) && this.describe(dirname(file)).isModule);
  }

  private describe(folder: string): { root: string | undefined; isModule: boolean } {
    let found = this.byFolder.get(folder);
    if (found) return found;
    if (existsSync(join(folder, 'package.json'))) {
      const root = identityOf(folder);
      found = { root, isModule: declaresModules(root) };
    } else if (dirname(folder) === folder) found = { root: undefined, isModule: false };
    else found = this.describe(dirname(folder));
    this.byFolder.set(folder, found);
    return found;
  }
}

function declaresModules(root: string): boolean {
  try {
    return readPackageJson(root).type === 'module';
  } catch {
    // Node reports a broken package.json, with its path, when a file beside it is loaded.
    return false;
  }
}
