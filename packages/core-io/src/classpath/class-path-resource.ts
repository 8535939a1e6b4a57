import type { Readable } from 'node:stream';
import type { HaricotError } from '../support/errors';
import { notFound, requireText } from '../support/error-helpers';
import { climbsOut, fromRoot, lastSegment, namesFolder, siblingPath } from '../paths/clean-path';
import { hidePasswordInPath } from '../paths/urls';
import { READ, Resource, STAT, type ResourceStats } from '../resources/resource';
import { runSync, type Task } from '../support/task';
import { ClassPath } from './class-path';
import { resourceIn } from './roots';

/** The file at a path in the first root that has it, looked up at each use. Nothing lies above a root. */
export class ClassPathResource extends Resource {
  /** @internal */
  readonly pathFromRoot: string;
  /** @internal */
  readonly classPath: ClassPath;
  private readonly slash: string;

  /** @param classPath By default, the working directory. */
  constructor(path: string, classPath: ClassPath = new ClassPath(['.'])) {
    super();
    requireText(path, 'The path of a classpath resource');
    this.pathFromRoot = fromRoot(path);
    this.classPath = classPath;
    this.slash = this.pathFromRoot !== '' && namesFolder(path) ? '/' : '';
  }

  override getDescription(): string {
    return `classpath:${hidePasswordInPath(this.pathFromRoot)}`;
  }

  override getInputStream(): Readable {
    return this.target().getInputStream();
  }

  override isFile(): boolean {
    return this.find()?.resource.isFile() ?? false;
  }

  override getFile(): string {
    return this.target().getFile();
  }

  /** The `file:` or `jar:` URL of what it finds. Throws `RESOURCE_NOT_FOUND` if no root has the path. */
  override getURL(): URL {
    return this.target().getURL();
  }

  override getFilename(): string | undefined {
    return lastSegment(this.pathFromRoot);
  }

  /** The result is looked up in every root again, not just in the one that holds this resource. */
  override createRelative(relativePath: string): ClassPathResource {
    return new ClassPathResource(siblingPath(this.pathFromRoot + this.slash, relativePath), this.classPath);
  }

  override equals(other: unknown): boolean {
    const isSameLookUp =
      other instanceof ClassPathResource &&
      other.classPath === this.classPath &&
      other.pathFromRoot === this.pathFromRoot;
    return isSameLookUp || super.equals(other);
  }

  /** @internal */
  // eslint-disable-next-line require-yield -- a local look-up never waits
  override *[STAT](): Task<ResourceStats | undefined> {
    return this.find()?.stats;
  }

  /** @internal */
  override *[READ](maxBytes: number): Task<Buffer> {
    return yield* this.target()[READ](maxBytes);
  }

  /** @internal */
  override notFoundError(): HaricotError {
    if (climbsOut(this.pathFromRoot))
      return notFound(this.getDescription(), 'nothing lies above a classpath root');
    const roots = this.classPath.roots.map((root) => root.path).join(', ');
    return notFound(this.getDescription(), roots ? `looked in ${roots}` : 'the classpath is empty');
  }

  private target(): Resource {
    const found = this.find();
    if (!found) throw this.notFoundError();
    return found.resource;
  }

  /** A folder never hides a file of the same name in a later root. */
  private find(): { resource: Resource; stats: ResourceStats } | undefined {
    let folder;
    for (const root of this.classPath.roots) {
      const resource = resourceIn(root, this.pathFromRoot + this.slash);
      const stats = runSync(resource[STAT](), '');
      if (stats && !stats.isFolder) return { resource, stats };
      if (stats) folder ??= { resource, stats };
    }
    return folder;
  }
}
