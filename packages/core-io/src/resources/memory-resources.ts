import type { Readable } from 'node:stream';
import { HaricotError } from '../support/errors';
import { checkSize } from '../support/limits';
import type { Task } from '../support/task';
import { READ, Resource, STAT, type ResourceStats } from './resource';
import { streamOf } from './streams';

/** Content in memory, copied when the resource is made. A string is stored as UTF-8. */
export class BufferResource extends Resource {
  private readonly content: Buffer;

  constructor(
    content: Uint8Array | string,
    private readonly description = 'a buffer',
  ) {
    super();
    if (typeof content !== 'string' && !ArrayBuffer.isView(content)) {
      throw new HaricotError(
        'INVALID_VALUE',
        `A BufferResource takes bytes or a string, not ${typeof content}.`,
      );
    }
    this.content = Buffer.from(content);
  }

  override getDescription(): string {
    return this.description;
  }

  override getInputStream(): Readable {
    return streamOf([Buffer.from(this.content)]);
  }

  /** Whether the other is a `BufferResource` with the same bytes. */
  override equals(other: unknown): boolean {
    return other instanceof BufferResource && this.content.equals(other.content);
  }

  /** @internal */
  // eslint-disable-next-line require-yield -- memory never waits
  override *[STAT](): Task<ResourceStats> {
    return { size: this.content.length };
  }

  /** @internal */
  // eslint-disable-next-line require-yield -- memory never waits
  override *[READ](maxBytes: number): Task<Buffer> {
    checkSize(this.description, this.content.length, maxBytes);
    return Buffer.from(this.content);
  }
}

/** A stream that is already open. It can be read once: as a stream, or by an async method. */
export class StreamResource extends Resource {
  private isTaken = false;

  constructor(
    private readonly stream: Readable,
    private readonly description = 'a stream',
  ) {
    super();
    if (typeof (stream as Partial<Readable> | undefined)?.on !== 'function') {
      throw new HaricotError(
        'INVALID_VALUE',
        'A StreamResource takes a Readable. Readable.fromWeb() converts a web stream.',
      );
    }
    // An error before the first read would end the process. The stream keeps it for whoever reads.
    stream.on('error', () => undefined);
  }

  override getDescription(): string {
    return this.description;
  }

  override isOpen(): boolean {
    return true;
  }

  /** The stream itself. A second call throws `ILLEGAL_STATE`. */
  override getInputStream(): Readable {
    if (this.isTaken) {
      const message = `Cannot read ${this.description} twice. For content that is read again, use a BufferResource.`;
      throw new HaricotError('ILLEGAL_STATE', message);
    }
    this.isTaken = true;
    return this.stream;
  }

  /** @internal */
  // eslint-disable-next-line require-yield -- memory never waits
  override *[STAT](): Task<ResourceStats> {
    return { isDenied: this.isTaken };
  }
}
