import { join } from 'node:path';
import { Archive } from '../archives/archive';
import { notFound } from '../support/error-helpers';
import { listFiles, type ListOptions } from '../files/list-files';
import { statOf } from '../files/stat';
import { withDefaults, type Limits } from '../support/limits';
import { childPath, climbsOut, fromRoot } from '../paths/clean-path';
import { ArchiveResource } from '../resources/archive-resource';
import { FileSystemResource } from '../resources/file-system-resource';

/** One place in which a `ClassPath` looks. */
export interface ClassPathRoot {
  readonly kind: 'folder' | 'archive';
  /** The real path, with links resolved. */
  readonly path: string;
}

/** An index lives as long as its root, so a new classpath starts afresh and roots stay plain data. */
const archives = new WeakMap<ClassPathRoot, Archive>();

/** `limits` count only on the first call for a root, which its `ClassPath` makes. */
export function archiveOf(root: ClassPathRoot, limits?: Limits): Archive {
  if (!archives.has(root)) archives.set(root, new Archive(root.path, limits ?? withDefaults()));
  return archives.get(root)!;
}

export function resourceIn(root: ClassPathRoot, path: string): FileSystemResource | ArchiveResource {
  if (root.kind === 'folder') return new FileSystemResource(path, root.path);
  return ArchiveResource.within(archiveOf(root), path);
}

/** The files below a folder of the root, by their path from the root; undefined without that folder. */
export function listRoot(
  root: ClassPathRoot,
  folder: string,
  options: ListOptions = {},
): string[] | undefined {
  const start = fromRoot(folder);
  if (climbsOut(start)) return undefined;
  const fromStart: ListOptions = {
    ...options,
    skipFolder: (name, path) => options.skipFolder?.(name, childPath(start, path)) ?? false,
    onMisnamed: (path, isFolder) => options.onMisnamed?.(childPath(start, path), isFolder),
  };
  if (root.kind === 'archive') {
    const archive = archiveOf(root);
    if (!archive.hasFolder(start)) return undefined;
    return archive.list(start, fromStart).map((path) => childPath(start, path));
  }
  if (statOf(join(root.path, start))?.isDirectory()) {
    return listFiles(join(root.path, start), fromStart).map((path) => childPath(start, path));
  }
  if (!statOf(root.path)) throw notFound(`the classpath root ${root.path}`, 'it has been removed');
  return undefined;
}
