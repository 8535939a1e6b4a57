import {
  accessSync,
  constants,
  createReadStream,
  createWriteStream,
  openSync,
  promises,
  readFileSync,
} from 'node:fs';
import { basename, dirname, join, resolve, sep } from 'node:path';
import type { Readable, Writable } from 'node:stream';
import { pathToFileURL } from 'node:url';
import { HaricotError, messageOf } from '../support/errors';
import { isMissing, notFound, readFailure, reading, requireText, unreadable } from '../support/error-helpers';
import { statOf } from '../files/stat';
import { checkSize } from '../support/limits';
import { childPath, climbsOut, fromRoot, namesFolder, siblingPath, withSlashes } from '../paths/clean-path';
import { hidePasswordInPath, pathOfFileUrl } from '../paths/urls';
import { canWait, wait, type Task } from '../support/task';
import { READ, Resource, STAT, type ResourceStats } from './resource';

/** A file or folder on disk. It is the one kind that can be written. */
export class FileSystemResource extends Resource {
  private path: string;
  private pathFromBase: string;
  private readonly base?: string;
  private readonly endsInSlash: boolean;

  /**
   * @param path From the working directory, or a `file:` URL object.
   * @param base Confines the resource: `path` is taken from this folder, even with a leading slash, and
   *   whatever it or `createRelative` names outside the folder does not exist.
   */
  constructor(path: string | URL, base?: string) {
    super();
    const text = path instanceof URL && path.protocol === 'file:' ? pathOfFileUrl(path.href) : path;
    requireText(text, 'The path of a file');
    this.base = base === undefined ? undefined : resolve(base);
    this.pathFromBase = base === undefined ? '' : fromRoot(text);
    this.path = this.base === undefined ? resolve(text) : join(this.base, this.pathFromBase);
    this.endsInSlash = namesFolder(text);
  }

  override getDescription(): string {
    return `the file ${hidePasswordInPath(this.path)}`;
  }

  override isFile(): boolean {
    return !climbsOut(this.pathFromBase);
  }

  override getFile(): string {
    if (!this.isFile()) throw this.notFoundError();
    return this.path;
  }

  override getURL(): URL {
    return pathToFileURL(this.endsInSlash ? join(this.getFile(), sep) : this.getFile());
  }

  override getFilename(): string | undefined {
    return basename(this.path) || undefined;
  }

  override createRelative(relativePath: string): FileSystemResource {
    const relative = withSlashes(relativePath);
    if (this.base !== undefined) {
      const from = this.endsInSlash || !this.isFile() ? `${this.pathFromBase}/` : this.pathFromBase;
      return new FileSystemResource(siblingPath(from, relative), this.base);
    }
    return new FileSystemResource(`${this.endsInSlash ? this.path : dirname(this.path)}/${relative}`);
  }

  override getInputStream(): Readable {
    this.checkReadable(Infinity);
    const fd = reading(this.getDescription(), () => openSync(this.path, 'r'));
    return createReadStream(this.path, { fd });
  }

  /** Whether this process may replace the file, or create it in its folder. */
  isWritable(): boolean {
    if (!this.isFile()) return false;
    const stats = statOf(this.path);
    if (stats) return !stats.isDirectory() && allows(this.path, constants.W_OK);
    const folder = dirname(this.path);
    return statOf(folder)?.isDirectory() === true && allows(folder, constants.W_OK);
  }

  /** A stream that creates or replaces the file. Its folder must exist. */
  getOutputStream(): Writable {
    const path = this.getFile();
    try {
      return createWriteStream(path, { fd: openSync(path, 'w') });
    } catch (cause) {
      const code = isMissing(cause) ? 'RESOURCE_NOT_FOUND' : 'RESOURCE_UNREADABLE';
      throw new HaricotError(code, `Cannot write ${this.getDescription()}: ${messageOf(cause)}`, { cause });
    }
  }

  /** @internal A file that a listing of this folder gave. Its name is exact, even with a backslash in it. */
  child(listedPath: string): FileSystemResource {
    const child = new FileSystemResource('child', this.base);
    child.path = join(this.path, listedPath);
    if (this.base !== undefined) child.pathFromBase = childPath(this.pathFromBase, listedPath);
    return child;
  }

  /** @internal */
  // eslint-disable-next-line require-yield -- a local look-up never waits
  override *[STAT](): Task<ResourceStats | undefined> {
    const stats = this.isFile() ? statOf(this.path) : undefined;
    if (!stats) return undefined;
    const isFolder = stats.isDirectory();
    const isDenied = !stats.isFile() || !allows(this.path, constants.R_OK);
    return { size: stats.size, modified: stats.mtime.getTime(), isFolder, isDenied };
  }

  /** @internal */
  override *[READ](maxBytes: number): Task<Buffer> {
    this.checkReadable(maxBytes);
    try {
      if (!(yield* canWait())) return readFileSync(this.path);
      return yield* wait('', () => promises.readFile(this.path));
    } catch (error) {
      throw readFailure(this.getDescription(), error);
    }
  }

  /** @internal */
  override notFoundError(): HaricotError {
    return notFound(
      this.getDescription(),
      this.isFile() ? undefined : `it lies outside the base folder ${this.base}`,
    );
  }

  private checkReadable(maxBytes: number): void {
    const stats = statOf(this.getFile());
    if (!stats) throw this.notFoundError();
    // A pipe or a device may block for ever, or never end.
    if (!stats.isFile()) {
      throw unreadable(
        this.getDescription(),
        stats.isDirectory() ? 'it is a folder' : 'it is not a regular file',
      );
    }
    checkSize(this.getDescription(), stats.size, maxBytes);
  }
}

function allows(path: string, mode: number): boolean {
  try {
    accessSync(path, mode);
    return true;
  } catch {
    return false;
  }
}
