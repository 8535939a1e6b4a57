import { dirname } from 'node:path';
import { hashOf, isInstalled } from '@haricot/core-io/internal';
import type { FileOutline } from '../outlines/outline';
import { cachedOutline } from '../outlines/outline-cache';
import { isDeclarationFile, pathFrom, type Disk } from './disk';
import { memo } from './memo';
import { moduleId, type Package, type PackageFinder } from './packages';
import { BrokenFile } from './unresolved';

export interface SourceFile extends FileOutline {
  readonly path: string;
  readonly package: Package;
  /** The path from the package's root, with `/`. */
  readonly name: string;
  readonly moduleId: string;
  readonly hash: string;
  readonly isDeclaration: boolean;
}

/** Reads and outlines each TypeScript file once. */
export class Sources {
  constructor(
    private readonly disk: Disk,
    private readonly packages: PackageFinder,
    private readonly cacheFolder: () => string | undefined,
  ) {}

  at(path: string): SourceFile {
    const file = this.read(path);
    if (file instanceof BrokenFile) throw file;
    return file;
  }

  private readonly read = memo((path: string): SourceFile | BrokenFile => {
    const text = this.disk.text(path);
    const home = this.packages.around(dirname(path));
    const [name, hash, isDeclaration] = [pathFrom(home.root, path), hashOf(text), isDeclarationFile(path)];
    const outline = cachedOutline(
      text,
      hash,
      { isDeclaration, hasJsx: path.endsWith('x') },
      this.cacheFolder,
    );
    if ('fault' in outline) {
      const shortName = isInstalled(path) ? `${home.name}/${name}` : name;
      const position = `:${outline.line}:${outline.column}`;
      return new BrokenFile(
        'INVALID_FORMAT',
        path,
        shortName,
        `has a syntax error: ${outline.fault}`,
        position,
      );
    }
    return { path, package: home, name, moduleId: moduleId(home, path), hash, isDeclaration, ...outline };
  });
}
