import { dirname, extname, resolve } from 'node:path';
import { isInstalled } from '@haricot/core-io/internal';
import type { Disk } from '../modules/disk';
import { isRelative, type ModuleFinder } from '../modules/module-finder';
import type { Project } from '../modules/project';
import { unlessUnresolved } from '../modules/unresolved';

const DECLARES_ELSEWHERE = /\bdeclare\s+(global\s*\{|module\s*['"])|\bexport\s+as\s+namespace\b/;
const SURELY_A_MODULE = /^(import\s[^=\n]*['"{]|export\s)/m;
const REFERENCE = /^\s*\/\/\/\s*<reference\s(?:[^>]*?\s)?(path|types)\s*=\s*['"](.+?)['"]/gm;
/** A comment that starts a line is matched too, so that an example in it is passed over. */
const IMPORT =
  /^[ \t]*\/(?:\/.*|\*[^]*?\*\/)|\b(?:from|import(?:\s*\(|\s[\w\s$]+=\s*require\s*\()?)\s*(?:\/\*.*?\*\/\s*)?['"]([^'"\n]+)['"]/gm;
const EXTENSION = /(\.d)?\.[jt]sx?$/;

/** Haricot's own types add nothing to other modules. */
export const isHaricot = (specifier: string): boolean => /^haricot($|\/)/.test(specifier);

/** A file whose text suggests that it has globals or `declare module` blocks. */
export interface AmbientFile {
  readonly path: string;
  readonly text: string;
  readonly isOwn: boolean;
}

/**
 * Finds the files that tsc reads: those that tsconfig.json names, and all that they import or refer to. It searches
 * their text, which is far cheaper than parsing them, and leaves packages alone until it is told to enter them.
 */
export class ProgramFiles {
  readonly ambient: AmbientFile[] = [];
  readonly own = new Set<string>();
  private readonly inPackages = new Set<string>();
  /** The own files without their extensions. Most imports name one of these, and so need no look at the disk. */
  private readonly stems = new Set<string>();
  /** The files of one folder and format find the same module by a specifier. */
  private readonly followed = new Set<string>();
  private readonly waysIntoPackages: (() => string | undefined)[] = [];

  constructor(
    private readonly disk: Disk,
    private readonly finder: ModuleFinder,
    project: Project | undefined,
  ) {
    for (const name of project?.types() ?? [])
      this.waysIntoPackages.push(() => finder.findTypes(name, project!.path));
    this.add(project?.files() ?? []);
  }

  /** Adds files of the project itself. */
  add(paths: readonly string[]): void {
    const queue = paths.filter((path) => !this.own.has(path));
    for (const path of queue) this.stems.add(path.replace(EXTENSION, ''));
    for (const path of queue) if (!this.own.has(path)) queue.push(...this.read(path, true));
  }

  enterPackages(): void {
    for (const way of this.waysIntoPackages) {
      const path = unlessUnresolved(way);
      if (path && !this.own.has(path) && !this.inPackages.has(path)) this.read(path, false);
    }
    this.waysIntoPackages.length = 0;
  }

  /** Notes a file, and gives the project's own files that it leads to. */
  private read(path: string, isOwn: boolean): string[] {
    (isOwn ? this.own : this.inPackages).add(path);
    const text = unlessUnresolved(() => this.disk.text(path)) ?? '';
    if (DECLARES_ELSEWHERE.test(text) || !SURELY_A_MODULE.test(text))
      this.ambient.push({ path: this.disk.realPath(path), text, isOwn });

    const next: string[] = [];
    const follow = (way: () => string | undefined, mayBeOwn: boolean): void => {
      const found = isOwn && mayBeOwn ? unlessUnresolved(way) : undefined;
      if (found && !isInstalled(found)) next.push(found);
      else this.waysIntoPackages.push(way);
    };
    for (const [, kind, name = ''] of text.matchAll(REFERENCE)) {
      if (kind === 'path') follow(() => this.finder.find(resolve(dirname(path), name), path), true);
      else follow(() => this.finder.findTypes(name, path), isRelative(name));
    }
    for (const [, specifier] of text.matchAll(IMPORT)) {
      if (!specifier || isHaricot(specifier) || specifier.startsWith('node:')) continue;
      if (isRelative(specifier) && this.stems.has(resolve(path, '..', specifier).replace(EXTENSION, '')))
        continue;
      const key = `${dirname(path)}/${extname(path)}/${specifier}`;
      if (this.followed.has(key)) continue;
      this.followed.add(key);
      follow(() => this.finder.find(specifier, path), this.finder.mayBeOwn(specifier));
    }
    return next;
  }
}
