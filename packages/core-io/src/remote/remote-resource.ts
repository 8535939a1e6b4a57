import type { Readable } from 'node:stream';
import { notFound, readFailure, unreadable } from '../support/error-helpers';
import { checkSize, type Limits } from '../support/limits';
import { lastSegment, withSlashes } from '../paths/clean-path';
import { decodeEscapes, hidePassword } from '../paths/urls';
import { Resource, STAT, type ResourceStats } from '../resources/resource';
import { streamOf } from '../resources/streams';
import { runAsync, runSync, wait, type Task } from '../support/task';

export interface Download {
  /** What the server announced, which it may not keep to. */
  readonly size?: number;
  readonly chunks: AsyncIterable<Uint8Array>;
  /** Frees the connection. It may be called twice. */
  close(): void;
}

/** Reaches a server. Both methods give `undefined` if the server says that nothing is there. */
export interface Protocol {
  stat(url: URL, timeout: number): Promise<ResourceStats | undefined>;
  download(url: URL, timeout: number): Promise<Download | undefined>;
}

/** What a `UrlResource` reads through when a server is involved. */
export class RemoteResource extends Resource {
  constructor(
    private readonly url: URL,
    private readonly protocol: Protocol,
    private readonly limits: Limits,
  ) {
    super();
  }

  override getDescription(): string {
    return `the URL ${hidePassword(this.url.href)}`;
  }

  override getURL(): URL {
    return new URL(this.url);
  }

  override getFilename(): string | undefined {
    const name = lastSegment(this.url.pathname);
    return name && decodeEscapes(name);
  }

  override createRelative(relativePath: string): Resource {
    const path = withSlashes(relativePath)
      .replace(/^\/+/, '')
      .replace(/[%#?\s]/g, encodeURIComponent);
    return new RemoteResource(new URL(`./${path}`, this.url), this.protocol, this.limits);
  }

  override getInputStream(): Readable {
    return runSync(this.open(), 'Call getInputStreamAsync().');
  }

  override getInputStreamAsync(): Promise<Readable> {
    return runAsync(this.open());
  }

  override [STAT](): Task<ResourceStats | undefined> {
    return this.ask(() => this.protocol.stat(this.url, this.limits.timeout));
  }

  private *open(): Task<Readable> {
    const download = yield* this.ask(() => this.protocol.download(this.url, this.limits.timeout));
    if (!download) throw notFound(this.getDescription());
    try {
      this.checkSize(download.size ?? 0);
    } catch (error) {
      download.close();
      throw error;
    }
    const stream = streamOf(this.counted(download));
    // The stream's own clean-up waits for the pending chunk, which a silent server would hold up.
    const destroy = stream._destroy.bind(stream);
    stream._destroy = (error, done) => {
      download.close();
      destroy(error, done);
    };
    return stream;
  }

  private async *counted(download: Download): AsyncGenerator<Uint8Array> {
    let size = 0;
    try {
      for await (const chunk of download.chunks) {
        this.checkSize((size += chunk.length));
        yield chunk;
      }
    } catch (error) {
      throw readFailure(this.getDescription(), error);
    }
    // An FTP server may report success for a transfer that broke off.
    if (size < (download.size ?? 0)) {
      throw unreadable(
        this.getDescription(),
        `the download was cut off after ${size} of ${download.size} bytes`,
      );
    }
  }

  private checkSize(size: number): void {
    checkSize(this.getDescription(), size, this.limits.maxResourceBytes, 'maxResourceBytes');
  }

  private *ask<T>(request: () => Promise<T>): Task<T> {
    try {
      return yield* wait(`Reaching ${this.getDescription()} takes waiting.`, request);
    } catch (error) {
      throw readFailure(this.getDescription(), error);
    }
  }
}
