import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { foldersUpFrom, readPackageJson } from '@haricot/core-io/internal';

/** The nearest folder with a package.json, from `folder` upwards. */
export function packageRootOf(folder: string): string | undefined {
  return foldersUpFrom(folder).find((each) => existsSync(join(each, 'package.json')));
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
    if (!found) {
      const root = packageRootOf(folder);
      found = { root, isModule: root !== undefined && declaresModules(root) };
      this.byFolder.set(folder, found);
    }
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
