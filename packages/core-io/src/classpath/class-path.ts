import { accessSync, constants } from 'node:fs';
import { join, resolve } from 'node:path';
import { manifestClassPath } from '../archives/manifest';
import { HaricotError } from '../support/errors';
import { notFound, reading, requireText } from '../support/error-helpers';
import { checkedEntries, warnOfMisnamed } from '../files/misnamed';
import { packageFolder, splitNpmLocation } from '../files/package-folder';
import { realPath, statOf } from '../files/stat';
import { withDefaults, type ResourceLimits } from '../support/limits';
import { withSlashes } from '../paths/clean-path';
import { pathOfFileUrl } from '../paths/urls';
import { archiveOf, type ClassPathRoot } from './roots';

/** The ordered roots in which resources and components are looked for, like Java's class loader. */
export class ClassPath {
  /** In search order, each once. The roots that a manifest's `Class-Path` names follow their archive. */
  readonly roots: readonly ClassPathRoot[];
  /** @internal */
  readonly limits: Required<ResourceLimits>;

  /**
   * Throws if an entry is missing or unreadable, or is a damaged archive.
   *
   * @param entries Each is a folder, a `.zip` or `.jar`, `folder/*` for the archives in a folder, or
   *   `npm:name[/folder]`. Relative paths start at the working directory.
   * @param limits For its archives, and for the URLs of a loader that uses this classpath.
   */
  constructor(entries: readonly string[], limits?: ResourceLimits) {
    if (!Array.isArray(entries)) {
      throw new HaricotError(
        'INVALID_VALUE',
        `A classpath is an array of entries, such as ['dist', 'plugins/*'].`,
      );
    }
    this.limits = withDefaults(limits);
    const roots = new Map<string, ClassPathRoot>();
    const pending = entries.flatMap(pathsOf).reverse();
    while (pending.length > 0) {
      const path = realPath(pending.pop()!);
      if (roots.has(path)) continue;
      const root = rootAt(path);
      roots.set(path, root);
      if (root.kind === 'archive') pending.push(...manifestClassPath(archiveOf(root, this.limits)).reverse());
    }
    this.roots = Object.freeze([...roots.values()]);
  }
}

function rootAt(path: string): ClassPathRoot {
  if (!statOf(path)?.isDirectory()) return Object.freeze({ kind: 'archive', path });
  reading(`the classpath root ${path}`, () => accessSync(path, constants.R_OK | constants.X_OK));
  return Object.freeze({ kind: 'folder', path });
}

function pathsOf(entry: string): string[] {
  requireText(entry, 'A classpath entry');
  if (entry === '') {
    throw new HaricotError(
      'INVALID_VALUE',
      `A classpath entry is empty. For the working directory, write '.'.`,
    );
  }
  if (!/(^|[/\\])\*$/.test(entry)) return [locate(entry, entry)];
  const folder = locate(entry.slice(0, -1), entry);
  // macOS leaves a ._name.zip, which is no archive, beside each file on a foreign disk.
  const archives = reading(`the folder of the classpath entry "${entry}"`, () =>
    checkedEntries(folder),
  ).filter(({ name }) => /\.(zip|jar)$/i.test(name) && !name.startsWith('.'));
  const paths = [];
  for (const { name, isMisnamed } of archives) {
    if (isMisnamed) warnOfMisnamed(join(folder, name));
    else paths.push(join(folder, name));
  }
  return paths.sort();
}

function locate(location: string, entry: string): string {
  const what = `the classpath entry "${entry}"`;
  let paths;
  if (location.startsWith('npm:')) {
    const [name, path] = splitNpmLocation(location);
    const folder = packageFolder(name);
    if (!folder)
      throw notFound(what, `no package "${name}" is installed for ${process.cwd()} or the main module`);
    paths = [join(folder, path)];
  } else if (/^file:/i.test(location)) paths = [pathOfFileUrl(location)];
  // Outside Windows a backslash may be part of a name, or come from a setting written on Windows.
  else paths = [resolve(location), resolve(withSlashes(location))];

  const found = paths.find((path) => statOf(path));
  if (found !== undefined) return found;
  const hint = location.includes('*')
    ? '. The only wildcard is a closing /*, for the archives of a folder'
    : '';
  throw notFound(what, `there is nothing at ${paths[0]}${hint}`);
}
