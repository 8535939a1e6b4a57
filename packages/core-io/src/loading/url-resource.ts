import type { Readable } from 'node:stream';
import type { HaricotError } from '../support/errors';
import { requireText } from '../support/error-helpers';
import { withDefaults, type Limits, type ResourceLimits } from '../support/limits';
import { decodeEscapes, invalidUrl, parseJarUrl, pathOfFileUrl } from '../paths/urls';
import { RemoteResource } from '../remote/remote-resource';
import type { Task } from '../support/task';
import { ArchiveResource } from '../resources/archive-resource';
import { FileSystemResource } from '../resources/file-system-resource';
import { BufferResource } from '../resources/memory-resources';
import { READ, Resource, STAT, type ResourceStats } from '../resources/resource';

export function isUrl(location: string): boolean {
  return /^(file|jar|data|https?|ftp):/i.test(location);
}

/**
 * What a URL names. `file:`, `jar:` and `data:` work with every method. `http:`, `https:` and `ftp:` need
 * the async twins, and `ftp:` also the package basic-ftp.
 */
export class UrlResource extends Resource {
  /** @internal The resource of the URL's protocol, to which this one delegates. */
  readonly target: Resource;
  private readonly url: string;
  private readonly limits: ResourceLimits;

  /** Throws `INVALID_VALUE` for a malformed URL or another protocol. It contacts no server. */
  constructor(url: string | URL, limits?: ResourceLimits) {
    super();
    const text = url instanceof URL ? url.href : url;
    requireText(text, 'A URL');
    this.url = text;
    this.target = targetOf(text, (this.limits = withDefaults(limits)));
  }

  override getDescription(): string {
    return this.target.getDescription();
  }

  override getInputStream(): Readable {
    return this.target.getInputStream();
  }

  override getInputStreamAsync(): Promise<Readable> {
    return this.target.getInputStreamAsync();
  }

  override isFile(): boolean {
    return this.target.isFile();
  }

  override getFile(): string {
    return this.target.getFile();
  }

  override getURL(): URL {
    return this.target instanceof BufferResource ? new URL(this.url) : this.target.getURL();
  }

  override getFilename(): string | undefined {
    return this.target.getFilename();
  }

  /** The argument is a path, not a URL: it cannot name another server, and `#` and `?` are part of it. */
  override createRelative(relativePath: string): UrlResource {
    return new UrlResource(this.target.createRelative(relativePath).getURL(), this.limits);
  }

  /** @internal */
  override [STAT](): Task<ResourceStats | undefined> {
    return this.target[STAT]();
  }

  /** @internal */
  override [READ](maxBytes: number): Task<Buffer> {
    return this.target[READ](maxBytes);
  }

  /** @internal */
  override notFoundError(): HaricotError {
    return this.target.notFoundError();
  }
}

function targetOf(url: string, limits: Limits): Resource {
  if (!isUrl(url)) throw invalidUrl(url, 'it must begin with file:, jar:, data:, http:, https: or ftp:');
  if (/^file:/i.test(url)) return new FileSystemResource(pathOfFileUrl(url));
  if (/^data:/i.test(url)) return dataOf(url);
  if (/^jar:/i.test(url)) {
    const { archive, entry } = parseJarUrl(url);
    return new ArchiveResource(archive, entry, limits);
  }
  // The parser's own error is not passed on, as it carries the password.
  if (!URL.canParse(url)) throw invalidUrl(url, 'it is malformed');
  const protocol = /^ftp:/i.test(url)
    ? (require('../remote/ftp') as typeof import('../remote/ftp')).ftp
    : (require('../remote/http') as typeof import('../remote/http')).http;
  return new RemoteResource(new URL(url), protocol, limits);
}

function dataOf(url: string): BufferResource {
  const [, type, data] = /^data:([^,]*),(.*)$/is.exec(url) ?? [];
  // The content may be a secret, so messages leave it out.
  if (type === undefined || data === undefined)
    throw invalidUrl('data:…', 'it has no comma before its content');
  const shown = `data:${type},…`;
  if (!/;\s*base64\s*$/i.test(type)) {
    const pieces = data.split(/%([\da-f]{2})/i).map((piece, i) => Buffer.from(piece, i % 2 ? 'hex' : 'utf8'));
    return new BufferResource(Buffer.concat(pieces), `the URL ${shown}`);
  }
  const base64 = decodeEscapes(data)
    .replace(/\s/g, '')
    .replace(/={1,2}$/, '');
  if (/[^\w+/-]/.test(base64) || base64.length % 4 === 1)
    throw invalidUrl(shown, 'its content is not base64');
  return new BufferResource(Buffer.from(base64, 'base64'), `the URL ${shown}`);
}
