import { resolve } from 'node:path';
import type { Readable } from 'node:stream';
import { Archive } from '../archives/archive';
import type { HaricotError } from '../support/errors';
import { notFound, requireText, unreadable } from '../support/error-helpers';
import { statOf } from '../files/stat';
import { checkSize, withDefaults, type ResourceLimits } from '../support/limits';
import { climbsOut, fromRoot, lastSegment, namesFolder, siblingPath } from '../paths/clean-path';
import { jarUrl } from '../paths/urls';
import type { Task } from '../support/task';
import { READ, Resource, STAT, type ResourceStats } from './resource';
import { streamOf } from './streams';

/** An entry of a zip or jar. Its URL is `jar:file:///a.zip!/entry`. */
export class ArchiveResource extends Resource {
  /** @internal */
  archive: Archive;
  /** @internal */
  readonly entryPath: string;
  private readonly slash: string;

  /**
   * @param archive The archive's path, from the working directory.
   * @param entry The path inside it. Nothing lies above its root.
   */
  constructor(archive: string, entry: string, limits?: ResourceLimits) {
    super();
    requireText(archive, 'The path of an archive');
    requireText(entry, 'The path of an archive entry');
    this.archive = new Archive(resolve(archive), withDefaults(limits));
    this.entryPath = fromRoot(entry);
    this.slash = this.entryPath !== '' && namesFolder(entry) ? '/' : '';
  }

  /** @internal Shares the index that the archive already has. */
  static within(archive: Archive, entry: string): ArchiveResource {
    return Object.assign(new ArchiveResource(archive.path, entry), { archive });
  }

  override getDescription(): string {
    return `${this.entryPath || '/'} in the archive ${this.archive.path}`;
  }

  override getURL(): URL {
    return jarUrl(this.archive.path, this.entryPath + this.slash);
  }

  override getFilename(): string | undefined {
    return lastSegment(this.entryPath);
  }

  override createRelative(relativePath: string): ArchiveResource {
    return ArchiveResource.within(this.archive, siblingPath(this.entryPath + this.slash, relativePath));
  }

  override getInputStream(): Readable {
    return streamOf([this.content(Infinity)]);
  }

  /** @internal */
  // eslint-disable-next-line require-yield -- a local look-up never waits
  override *[STAT](): Task<ResourceStats | undefined> {
    if (!statOf(this.archive.path)) return undefined;
    const entry = this.archive.files().get(this.entryPath);
    if (entry) return { size: entry.size, modified: entry.modified };
    return this.archive.hasFolder(this.entryPath) ? { isFolder: true } : undefined;
  }

  /** @internal */
  // eslint-disable-next-line require-yield -- adm-zip inflates synchronously
  override *[READ](maxBytes: number): Task<Buffer> {
    return this.content(maxBytes);
  }

  /** @internal */
  override notFoundError(): HaricotError {
    return notFound(
      this.getDescription(),
      climbsOut(this.entryPath) ? 'nothing lies above its root' : undefined,
    );
  }

  private content(maxBytes: number): Buffer {
    const entry = this.archive.files().get(this.entryPath);
    if (!entry) {
      if (this.archive.hasFolder(this.entryPath)) throw unreadable(this.getDescription(), 'it is a folder');
      throw this.notFoundError();
    }
    checkSize(this.getDescription(), entry.size, maxBytes);
    return this.archive.read(entry);
  }
}
