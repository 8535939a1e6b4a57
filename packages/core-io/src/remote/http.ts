import { messageOf } from '../support/errors';
import { decodeEscapes } from '../paths/urls';
import type { Protocol } from './remote-resource';

const GONE = [404, 410];

export const http: Protocol = {
  async stat(url, timeout) {
    const exchange = new Exchange(url, timeout);
    try {
      // Servers that do not know HEAD refuse it with all sorts of statuses, 403 and 404 among them.
      const head = await exchange.send('HEAD');
      const response = head.ok ? head : await exchange.send('GET');
      if (!isFound(response)) return undefined;
      const modified = Date.parse(response.headers.get('last-modified') ?? '') || undefined;
      return { size: sizeOf(response), modified };
    } finally {
      exchange.close();
    }
  },

  async download(url, timeout) {
    const exchange = new Exchange(url, timeout);
    let download;
    try {
      const response = await exchange.send('GET');
      if (isFound(response)) {
        download = { size: sizeOf(response), chunks: exchange.body(response), close: () => exchange.close() };
      }
      return download;
    } finally {
      if (!download) exchange.close();
    }
  },
};

function isFound({ ok, status, statusText }: Response): boolean {
  if (ok || GONE.includes(status)) return ok;
  throw new Error(`the server answered ${status} ${statusText}`.trimEnd() + '.');
}

function sizeOf({ headers }: Response): number | undefined {
  const length = headers.get('content-length');
  const isEncoded = (headers.get('content-encoding') ?? 'identity') !== 'identity';
  return length === null || isEncoded ? undefined : Number(length);
}

/** Requests to one URL. Only waiting for the server counts towards the time-out, not a slow reader. */
class Exchange {
  private readonly controller = new AbortController();

  constructor(
    private readonly url: URL,
    private readonly timeout: number,
  ) {}

  send(method: 'HEAD' | 'GET'): Promise<Response> {
    // fetch refuses credentials in a URL. It drops the header on a redirect to another origin.
    const url = new URL(this.url);
    const headers = new Headers();
    if (url.username || url.password) {
      const credentials = Buffer.from(`${decodeEscapes(url.username)}:${decodeEscapes(url.password)}`);
      headers.set('authorization', `Basic ${credentials.toString('base64')}`);
      url.username = url.password = '';
    }
    return this.inTime(fetch(url, { method, headers, signal: this.controller.signal }));
  }

  async *body(response: Response): AsyncGenerator<Uint8Array> {
    const reader = (response.body as ReadableStream<Uint8Array> | null)?.getReader();
    while (reader) {
      const { done, value } = await this.inTime(reader.read());
      if (done) return;
      yield value;
    }
  }

  close(): void {
    this.controller.abort();
  }

  private async inTime<T>(answer: Promise<T>): Promise<T> {
    const late = `the server was silent for ${this.timeout} ms. If that is expected, raise the limit timeout.`;
    const timer = setTimeout(() => this.controller.abort(new Error(late)), this.timeout);
    try {
      return await answer;
    } catch (error) {
      // fetch says only "fetch failed", and keeps the reason as the cause.
      const { cause } = error as { cause?: { errors?: unknown[] } };
      throw cause ? new Error(messageOf(cause.errors?.[0] ?? cause), { cause: error }) : error;
    } finally {
      clearTimeout(timer);
    }
  }
}
