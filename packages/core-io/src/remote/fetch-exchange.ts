import { messageOf } from '../support/errors';
import {
  credentialsOf,
  cutOff,
  timeoutError,
  withoutCredentials,
  type HttpResponse,
  type Exchange,
  type HttpMethod,
} from './exchange';

/** Sends requests through the `fetch` that the app has set up. */
export class FetchExchange implements Exchange {
  private request?: AbortController;

  constructor(
    private readonly appFetch: typeof fetch,
    private readonly timeout: number,
  ) {}

  async send(url: URL, method: HttpMethod): Promise<HttpResponse> {
    this.close();
    const { signal } = (this.request = new AbortController());
    // fetch takes a compressed stream that lacks its end for a whole one, so none is asked for.
    // The headers are a plain object, since a wrapper around fetch may spread them.
    const headers: Record<string, string> = { 'accept-encoding': 'identity' };
    const credentials = credentialsOf(url);
    if (credentials) headers.authorization = `Basic ${Buffer.from(credentials).toString('base64')}`;
    const response = await this.withTimeout(
      this.appFetch.call(globalThis, withoutCredentials(url), {
        method,
        headers,
        signal,
        redirect: 'manual',
      }),
      reasonOf,
    );
    return {
      status: response.status,
      statusText: response.statusText ?? '',
      isEncoded: /gzip|deflate|br|zstd/i.test(response.headers.get('content-encoding') ?? ''),
      header: (name) => response.headers.get(name) ?? undefined,
      content: () => this.content(response, signal),
    };
  }

  close(): void {
    this.request?.abort();
  }

  private async *content(response: Response, signal: AbortSignal): AsyncGenerator<Uint8Array> {
    const chunks = chunksOf(response, signal);
    for (;;) {
      signal.throwIfAborted();
      const next = await this.withTimeout(chunks.next(), (error) => cutOff(reasonOf(error)));
      if (next.done) return;
      yield next.value;
    }
  }

  /** A mock may ignore the signal, so the wait ends here whether it does or not. */
  private withTimeout<T>(pending: Promise<T>, explain: (error: unknown) => Error): Promise<T> {
    const request = this.request!;
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => request.abort(timeoutError(this.timeout)), this.timeout);
      const stop = (): void => {
        clearTimeout(timer);
        request.signal.removeEventListener('abort', onAbort);
      };
      const onAbort = (): void => {
        stop();
        reject(request.signal.reason as Error);
      };
      request.signal.addEventListener('abort', onAbort);
      Promise.resolve(pending)
        .finally(stop)
        .then(resolve, (error) => reject(explain(error)));
    });
  }
}

async function* chunksOf(response: Response, signal: AbortSignal): AsyncGenerator<Uint8Array> {
  const body = response.body as ReadableStream<Uint8Array> | null | undefined;
  if (body === null) return;
  // The response of a polyfill may have no stream, or one of Node's.
  if (!body) yield new Uint8Array(await response.arrayBuffer());
  else if (!body.getReader) yield* body;
  else yield* readUntilAborted(body.getReader(), signal);
}

async function* readUntilAborted(
  reader: ReadableStreamDefaultReader<Uint8Array>,
  signal: AbortSignal,
): AsyncGenerator<Uint8Array> {
  signal.addEventListener('abort', () => void reader.cancel().catch(() => undefined));
  for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
}

/** fetch says only "fetch failed" or "terminated", and keeps the reason as the cause. */
function reasonOf(error: unknown): Error {
  const cause = (error as { cause?: { errors?: unknown[] } } | undefined)?.cause;
  return new Error(messageOf(cause?.errors?.[0] ?? cause ?? error), { cause: error });
}
