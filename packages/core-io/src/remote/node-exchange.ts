import type * as Http from 'node:http';
import { codeOf } from '../support/errors';
import {
  credentialsOf,
  cutOff,
  timeoutError,
  withoutCredentials,
  type HttpResponse,
  type Exchange,
  type HttpMethod,
} from './exchange';
import { ACCEPTED_CODINGS, decoded, isChunked, isEncoded } from './http-codings';

const HEADERS = { accept: '*/*', 'accept-encoding': ACCEPTED_CODINGS, 'user-agent': 'node' };
const SIGNS_OF_LIFE = ['connect', 'secureConnect', 'data'];

/**
 * Sends requests through `node:http`. Unlike `fetch`, it sees a body break off inside a chunk or a compressed stream.
 */
export class NodeExchange implements Exchange {
  private request?: Http.ClientRequest;
  /** What broke the latest request, before or after its headers came. */
  private failure?: Error;

  constructor(private readonly timeout: number) {}

  async send(url: URL, method: HttpMethod): Promise<HttpResponse> {
    const response = await this.ask(url, method);
    return {
      status: response.statusCode!,
      statusText: response.statusMessage ?? '',
      isEncoded: isEncoded(response),
      header: (name) => response.headers[name] as string | undefined,
      content: () => decoded(response, this.body(response)),
    };
  }

  /** The bytes as they were sent. */
  private async *body(response: Http.IncomingMessage): AsyncGenerator<Uint8Array> {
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

  private async ask(url: URL, method: HttpMethod): Promise<Http.IncomingMessage> {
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
    return setTimeout(() => fail(timeoutError(this.timeout)), this.timeout);
  }
}

function requestTo(url: URL, method: HttpMethod): Http.ClientRequest {
  const { request } = (
    url.protocol === 'https:' ? require('node:https') : require('node:http')
  ) as typeof Http;
  // Node would refuse a password with a % that starts no escape.
  return request(withoutCredentials(url), { method, auth: credentialsOf(url), headers: HEADERS });
}
