import { basename, dirname, join } from 'node:path';
import { isInside, pathFrom, type Disk } from './disk';
import { memo } from './memo';
import { BrokenFile } from './unresolved';

/** A package.json, whose fields may hold anything. */
export type Manifest = Readonly<Record<string, unknown>>;

export interface Package {
  readonly root: string;
  /** The name as it appears in ids: `x` for `@types/x`, and empty if the package has no name. */
  readonly name: string;
}

const OMITTED_FOLDERS = /:((dist|lib|build|out|types|typings|esm|cjs|commonjs|src|source)\/)+/;

/** Finds the package that a file belongs to. The ids of its declarations begin with the name of that package. */
export class PackageFinder {
  /** The root of files that have neither a package.json nor a tsconfig.json above them. */
  private looseRoot?: string;

  constructor(
    private readonly disk: Disk,
    private readonly tsconfig?: string,
  ) {}

  readonly manifestIn = memo((folder: string): Manifest | undefined => {
    const path = join(folder, 'package.json');
    if (!this.disk.isFile(path)) return undefined;
    const text = this.disk.text(path);
    try {
      return { ...(JSON.parse(text) as object) };
    } catch {
      throw new BrokenFile('INVALID_FORMAT', path, `${basename(folder)}/package.json`, 'is no valid JSON');
    }
  });

  /** The folders with a package.json, nearest first. */
  readonly above = memo((folder: string) =>
    this.disk.filesAbove(folder, 'package.json').map((path) => dirname(path)),
  );

  /**
   * Finds a folder's package. A package.json with a name is preferred, since `dist/esm/package.json` often has only a
   * "type".
   */
  readonly around = memo((folder: string): Package => {
    for (const root of this.above(folder)) {
      const { name } = this.manifestIn(root)!;
      if (typeof name !== 'string' || name === '') continue;
      return { root, name: name.replace(/^@types\/(.+)__/, '@$1/').replace(/^@types\//, '') };
    }
    return { root: this.above(folder)[0] ?? this.rootWithoutManifest(folder), name: '' };
  });

  private rootWithoutManifest(folder: string): string {
    const tsconfig = this.tsconfig ?? this.disk.filesAbove(folder, 'tsconfig.json')[0];
    if (tsconfig) return dirname(tsconfig);
    const working = this.disk.realPath(process.cwd());
    return (this.looseRoot ??= working !== dirname(working) && isInside(working, folder) ? working : folder);
  }
}

/** Gives the part before `#` in the ids of a file's declarations. */
export function moduleId({ root, name }: Package, file: string): string {
  const path = pathFrom(root, file).replace(/\.[cm]?[jt]sx?$/, '');
  return `${name}:${path}`;
}

/** Spells a module's id as version 1 of the stamps does. Two files may be spelled alike, so this is no identity. */
export function storedId(module: string): string {
  return /\.d(\.[^./]+)?$/.test(module) ? module.replace(OMITTED_FOLDERS, ':') : module;
}
