import type { Readable } from 'node:stream';
import { codeOf, type HaricotError } from '../support/errors';
import { isMissing, notFound, readFailure, unreadable } from '../support/error-helpers';
import { checkSize } from '../support/limits';
import { canWait, runAsync, runSync, wait, type Task } from '../support/task';
import { decodeText, type GuessListener } from '../support/decode-text';
import { canonicalUrl } from '../files/canonical-url';
import { collect } from './streams';

// Each kind of resource supplies these two tasks, and every sync method and its async twin follow from them. They are
// symbols so that no method of a user's subclass can collide with them.
/** @internal */
export const STAT = Symbol('stat');
/** @internal */
export const READ = Symbol('read');

export interface ResourceStats {
  readonly size?: number;
  readonly modified?: number;
  readonly isFolder?: boolean;
  readonly isDenied?: boolean;
}

/**
 * A handle on content that may not exist. Reading what is not there throws `RESOURCE_NOT_FOUND`, and a
 * synchronous method that would have to wait throws `ASYNC_REQUIRED`.
 *
 * A kind of your own needs `getDescription` and `getInputStream`, which serve the async methods.
 * Override `getContentAsBuffer` too, and the synchronous ones work as well.
 */
export abstract class Resource {
  /** Names the resource in messages. It never holds a password. */
  abstract getDescription(): string;

  /** A fresh stream of the content, which the caller must read to its end or destroy. */
  abstract getInputStream(): Readable;

  /** The twin of `getInputStream`. */
  getInputStreamAsync(): Promise<Readable> {
    return new Promise((resolve) => resolve(this.getInputStream()));
  }

  /** Whether a file or a folder is there. Being unable to find out is an error, not `false`. */
  exists(): boolean {
    return runSync(exists(this), 'Call existsAsync().');
  }

  /** The twin of `exists`. */
  existsAsync(): Promise<boolean> {
    return runAsync(viaSyncOverride(this, 'exists', exists(this)));
  }

  /** Whether there is content that this process may read. A folder has none. */
  isReadable(): boolean {
    return runSync(isReadable(this), 'Call isReadableAsync().');
  }

  /** The twin of `isReadable`. */
  isReadableAsync(): Promise<boolean> {
    return runAsync(viaSyncOverride(this, 'isReadable', isReadable(this)));
  }

  /** The length of the content in bytes. */
  contentLength(): number {
    return runSync(contentLength(this), 'Call contentLengthAsync().');
  }

  /** The twin of `contentLength`. */
  contentLengthAsync(): Promise<number> {
    return runAsync(viaSyncOverride(this, 'contentLength', contentLength(this)));
  }

  /** Milliseconds since 1970, or 0 where the source records no time. */
  lastModified(): number {
    return runSync(lastModified(this), 'Call lastModifiedAsync().');
  }

  /** The twin of `lastModified`. */
  lastModifiedAsync(): Promise<number> {
    return runAsync(viaSyncOverride(this, 'lastModified', lastModified(this)));
  }

  /** The whole content, in a buffer that is the caller's to change. */
  getContentAsBuffer(): Buffer {
    return runSync(this[READ](Infinity), 'Call getContentAsBufferAsync().');
  }

  /** The twin of `getContentAsBuffer`. */
  getContentAsBufferAsync(): Promise<Buffer> {
    return runAsync(viaSyncOverride(this, 'getContentAsBuffer', this[READ](Infinity)));
  }

  /** Decodes by the byte-order mark, else by `encoding`, else as UTF-8 if valid, else as windows-1252. */
  getContentAsString(encoding?: string): string {
    return runSync(readText(this, { encoding }), 'Call getContentAsStringAsync().');
  }

  /** The twin of `getContentAsString`. */
  getContentAsStringAsync(encoding?: string): Promise<string> {
    return runAsync(readText(this, { encoding }));
  }

  /** Whether this wraps an open stream, which can be read only once. */
  isOpen(): boolean {
    return false;
  }

  /** Whether it lies in the file system, so that `getFile` works. */
  isFile(): boolean {
    return false;
  }

  /** The absolute path. Throws `RESOURCE_NOT_FOUND` unless `isFile()`. */
  getFile(): string {
    throw notFound(
      `a path for ${this.getDescription()}`,
      'it is not in the file system. Read its content instead',
    );
  }

  /** Throws `RESOURCE_NOT_FOUND` where there is none, as for a buffer. */
  getURL(): URL {
    throw notFound(`a URL for ${this.getDescription()}`, 'it has no location');
  }

  /** The last part of the path, if there is one. */
  getFilename(): string | undefined {
    return undefined;
  }

  /** The resource at a path from this one's folder, or from this one if its location ends in a slash. */
  createRelative(relativePath: string): Resource {
    throw notFound(`${relativePath} beside ${this.getDescription()}`, 'that has no location');
  }

  /** Whether both handles name the same thing. It reads no content from a file or a server. */
  equals(other: unknown): boolean {
    if (other === this) return true;
    const url = hrefOf(this);
    return url !== undefined && other instanceof Resource && url === hrefOf(other);
  }

  /** The description. */
  toString(): string {
    return this.getDescription();
  }

  /** @internal Gives the resource's stats, or `undefined` if nothing is there. */
  *[STAT](): Task<ResourceStats | undefined> {
    if (this.isOpen()) return {};
    try {
      // One byte shows that the resource exists, so the read is cut off there.
      yield* viaOverride(this, 'getContentAsBuffer', this[READ](0));
    } catch (error) {
      if (isMissing(error)) return undefined;
      if (codeOf(error) !== 'LIMIT_EXCEEDED') throw readFailure(this.getDescription(), error);
    }
    return {};
  }

  /** @internal */
  *[READ](maxBytes: number): Task<Buffer> {
    const what = this.getDescription();
    return yield* wait(`Reading ${what} takes waiting.`, () =>
      collect(what, () => this.getInputStreamAsync(), maxBytes),
    );
  }

  /** @internal The error for reading this when nothing is there. */
  notFoundError(): HaricotError {
    return notFound(this.getDescription());
  }
}

export function resourceExists(resource: Resource): Task<boolean> {
  return viaOverride(resource, 'exists', exists(resource));
}

/** True for what exists and is no folder, whether or not it may be read. */
export function* resourceHasContent(resource: Resource): Task<boolean> {
  if (overrides(resource, 'exists') || overrides(resource, 'existsAsync'))
    return yield* resourceExists(resource);
  const stats = yield* resource[STAT]();
  return stats !== undefined && !stats.isFolder;
}

export function* readText(
  resource: Resource,
  options: { encoding?: string; maxBytes?: number; onGuess?: GuessListener } = {},
): Task<string> {
  const bytes = yield* readBytes(resource, options.maxBytes ?? Infinity);
  return decodeText(bytes, options.encoding, resource.getDescription(), options.onGuess);
}

function* readBytes(resource: Resource, maxBytes: number): Task<Buffer> {
  try {
    // An override reads all or nothing, so the length that it reports is the only early check there is.
    if (maxBytes < Infinity && overrides(resource, 'contentLength')) {
      const size = yield* viaOverride(resource, 'contentLength', contentLength(resource));
      checkSize(resource.getDescription(), size, maxBytes);
    }
    const bytes = yield* viaOverride(resource, 'getContentAsBuffer', resource[READ](maxBytes));
    checkSize(resource.getDescription(), bytes.length, maxBytes);
    return bytes;
  } catch (error) {
    throw readFailure(resource.getDescription(), error);
  }
}

function* exists(resource: Resource): Task<boolean> {
  return (yield* resource[STAT]()) !== undefined;
}

function* isReadable(resource: Resource): Task<boolean> {
  const stats = yield* resource[STAT]();
  return stats !== undefined && !stats.isFolder && !stats.isDenied;
}

function* contentLength(resource: Resource): Task<number> {
  const { size, isFolder } = yield* requireStats(resource);
  if (isFolder) throw unreadable(resource.getDescription(), 'it is a folder');
  if (size !== undefined) return size;
  if (resource.isOpen())
    throw unreadable(`the length of ${resource.getDescription()}`, 'that would use it up');
  return (yield* readBytes(resource, Infinity)).length;
}

function* lastModified(resource: Resource): Task<number> {
  return (yield* requireStats(resource)).modified ?? 0;
}

function* requireStats(resource: Resource): Task<ResourceStats> {
  const stats = yield* resource[STAT]();
  if (!stats) throw resource.notFoundError();
  return stats;
}

type Twinned = 'exists' | 'isReadable' | 'contentLength' | 'lastModified' | 'getContentAsBuffer';

function overrides(resource: Resource, method: Twinned | `${Twinned}Async`): boolean {
  return resource[method] !== Resource.prototype[method];
}

/** A subclass's own method, where it has one, knows better than the built-in task. */
function* viaOverride<T>(resource: Resource, method: Twinned, builtIn: Task<T>): Task<T> {
  if (!overrides(resource, `${method}Async`) || !(yield* canWait())) {
    return yield* viaSyncOverride(resource, method, builtIn);
  }
  return yield* wait('', () => resource[`${method}Async`]() as Promise<T>);
}

function* viaSyncOverride<T>(resource: Resource, method: Twinned, builtIn: Task<T>): Task<T> {
  return overrides(resource, method) ? (resource[method]() as T) : yield* builtIn;
}

function hrefOf(resource: Resource): string | undefined {
  try {
    return canonicalUrl(resource.getURL().href);
  } catch (error) {
    if (isMissing(error)) return undefined;
    throw error;
  }
}
