// Finds the files through which a package offers its types.
import { dirname, join, resolve } from 'node:path';
import { foldersUpFrom } from '@haricot/core-io/internal';
import { commonFolder, isInside, pathFrom, type Disk } from './disk';
import type { Manifest } from './packages';
import type { Project } from './project';

export interface EntryPoint {
  /** A key of `exports`, such as `.` or `./rules`. */
  readonly subpath: string;
  readonly file: string;
}

/** Lists the entry points under all conditions, the main one first. `filesFor` says where a target's types may be. */
export function entryPointsOf(
  { exports, types, typings, main }: Manifest,
  filesFor: (target: string) => string[],
  disk: Disk,
): EntryPoint[] {
  const targetsIn = (value: unknown): string[] =>
    typeof value === 'string' ? [value] : Object.values(value ?? {}).flatMap(targetsIn);
  const subpaths = Object.entries(exports ?? {}).filter(([key]) => key.startsWith('.'));
  if (subpaths.length === 0) subpaths.push(['.', exports ?? main ?? 'index']);
  return subpaths
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .flatMap(([subpath, value]) => {
      const stems = targetsIn([subpath === '.' && (types ?? typings), value]).flatMap((target) => [
        target,
        `${target}/index`,
      ]);
      const files = stems.flatMap((target) => {
        const [, stem, format = ''] = /^(.*?)(?:(?:\.d)?\.([cm]?)[jt]sx?)?$/s.exec(target)!;
        return filesFor(`${stem}.${format}ts`).find(disk.isFile) ?? [];
      });
      return [...new Set(files)].map((file) => ({ subpath, file: disk.realPath(file) }));
    });
}

/** Where tsc puts a project's declaration files and scripts, and the folders that it may take as the sources' root. */
export function foldersOf(project: Project): { built: string[]; roots: string[] } {
  const { declarationDir, outDir, rootDir, composite } = project.config.compilerOptions ?? {};
  const built = [declarationDir, outDir].flatMap((each) => (each ? resolve(project.folder, each) : []));
  if (rootDir ?? composite) return { built, roots: [resolve(project.folder, rootDir ?? '.')] };
  const sources = project.files(/(?<!\.d)\.[cm]?tsx?$/);
  const common = sources.length > 0 ? commonFolder(sources) : project.folder;
  return { built, roots: foldersUpFrom(common).filter((each) => isInside(dirname(project.folder), each)) };
}

/** Lists where the source of an output may be. A package may also name its sources as entry points. */
export function sourcesFor(output: string, { built, roots }: ReturnType<typeof foldersOf>): string[] {
  const folders = built.filter((folder) => isInside(folder, output));
  const paths = folders.flatMap((folder) => roots.map((root) => join(root, pathFrom(folder, output))));
  return [...paths, output].flatMap((path) => [path, `${path}x`]);
}
