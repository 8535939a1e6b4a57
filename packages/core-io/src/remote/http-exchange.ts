import type * as Http from 'node:http';
import { codeOf, messageOf } from '../support/errors';
import { decodeEscapes } from '../paths/urls';
import { ACCEPTED_CODINGS, isChunked } from './http-codings';

type Method = 'HEAD' | 'GET';

const REDIRECTS = [301, 302, 303, 307, 308];
const MAX_REDIRECTS = 20;
const HEADERS = { accept: '*/*', 'accept-encoding': ACCEPTED_CODINGS, 'user-agent': 'node' };
const SIGNS_OF_LIFE = ['connect', 'secureConnect', 'data'];

/** Requests to one URL, one at a time. Only waiting for the server counts towards the time-out, not a slow reader. */
export class Exchange {
  private request?: Http.ClientRequest;
  /** What broke the latest request, before or after its headers came. */
  private failure?: Error;

  constructor(
    private readonly url: URL,
    private readonly timeout: number,
  ) {}

  /** The answer at the end of the redirects. */
  async send(method: Method): Promise<Http.IncomingMessage> {
    let url = this.url;
    for (let count = 0; count <= MAX_REDIRECTS; count++) {
      const response = await this.ask(url, method);
      const { location } = response.headers;
      if (location === undefined || !REDIRECTS.includes(response.statusCode!)) return response;
      url = redirected(url, location);
    }
    throw new Error(`the server redirects more than ${MAX_REDIRECTS} times.`);
  }

  /** The bytes as they were sent. */
  async *body(response: Http.IncomingMessage): AsyncGenerator<Uint8Array> {
    const chunks = response[Symbol.asyncIterator]() as AsyncIterator<Uint8Array>;
    for (;;) {
      const timer = this.startTimer((error) => response.destroy(error));
      const next = await chunks
        .next()
        .catch((error: Error) => Promise.reject(codeOf(error) ? cutOff(this.failure ?? error) : error))
        .finally(() => clearTimeout(timer));
      if (next.done) break;
      yield next.value;
    }
    // Where only the end of the connection ends the body, Node takes a broken one for that end.
    const isFramed = isChunked(response) || 'content-length' in response.headers;
    if (this.failure && !isFramed) throw cutOff(this.failure);
  }

  close(): void {
    this.request?.destroy();
  }

  private async ask(url: URL, method: Method): Promise<Http.IncomingMessage> {
    this.close();
    const request = (this.request = requestTo(url, method));
    this.failure = undefined;
    const timer = this.startTimer((error) => request.destroy(error));
    const restart = (): void => void timer.refresh();
    request.once('socket', (socket) => SIGNS_OF_LIFE.forEach((event) => socket.on(event, restart)));
    try {
      return await new Promise((resolve, reject) => {
        request.on('error', (error) => {
          if (this.request === request) this.failure = error;
          reject(error);
        });
        request.on('close', () => reject(new Error('the server gave no answer.')));
        request.on('response', resolve).end();
      });
    } catch (error) {
      // The server may have closed an idle connection just as it was used again.
      if (request.reusedSocket && codeOf(error) === 'ECONNRESET') return this.ask(url, method);
      // A host with several addresses gives an error for each, and no message of its own.
      throw (error as Partial<AggregateError>).errors?.[0] ?? error;
    } finally {
      clearTimeout(timer);
      for (const event of SIGNS_OF_LIFE) request.socket?.off(event, restart);
    }
  }

  private startTimer(fail: (error: Error) => void): NodeJS.Timeout {
    const late = `the server was silent for ${this.timeout} ms. If that is expected, raise the limit timeout.`;
    return setTimeout(() => fail(new Error(late)), this.timeout);
  }
}

function requestTo(url: URL, method: Method): Http.ClientRequest {
  const { request } = (
    url.protocol === 'https:' ? require('node:https') : require('node:http')
  ) as typeof Http;
  // Node would refuse a password with a % that starts no escape.
  const { username, password } = url;
  const auth = username || password ? `${decodeEscapes(username)}:${decodeEscapes(password)}` : undefined;
  return request(Object.assign(new URL(url), { username: '', password: '' }), {
    method,
    auth,
    headers: HEADERS,
  });
}

/** Credentials go on to their own origin only. */
function redirected(from: URL, header: string): URL {
  // Node reads a header as Latin-1, but servers write UTF-8.
  const location = header.replace(
    /[\x80-\xff]/g,
    (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase()}`,
  );
  const url = URL.canParse(location, from.href) ? new URL(location, from) : undefined;
  if (!url || !/^https?:$/.test(url.protocol))
    throw new Error('the server redirects to no http: or https: URL.');
  const { username, password } = url.origin === from.origin ? from : { username: '', password: '' };
  return Object.assign(url, { username, password });
}

function cutOff(cause: unknown): Error {
  return new Error(`the download was cut off (${messageOf(cause)}).`, { cause });
}
