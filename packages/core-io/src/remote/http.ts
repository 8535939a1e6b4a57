// fetch is not used: it takes a body that breaks off inside a chunk or a compressed stream for a whole one.
import type { IncomingMessage } from 'node:http';
import { decoded, isEncoded } from './http-codings';
import { Exchange } from './http-exchange';
import type { Protocol } from './remote-resource';

const GONE = [404, 410];
const PARTIAL_CONTENT = 206;

export const http: Protocol = {
  async stat(url, timeout) {
    const exchange = new Exchange(url, timeout);
    try {
      // Servers that do not know HEAD refuse it with all sorts of statuses, 403 and 404 among them.
      const head = await exchange.send('HEAD');
      const response = isSuccess(head) ? head : await exchange.send('GET');
      if (!isFound(response)) return undefined;
      const modified = Date.parse(response.headers['last-modified'] ?? '') || undefined;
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
        const chunks = decoded(response, exchange.body(response));
        download = { size: sizeOf(response), chunks, close: () => exchange.close() };
      }
      return download;
    } finally {
      if (!download) exchange.close();
    }
  },
};

function isSuccess({ statusCode = 0, headers }: IncomingMessage): boolean {
  if (statusCode !== PARTIAL_CONTENT) return statusCode >= 200 && statusCode < 300;
  // No range was asked for, so only one that spans the whole content will do.
  const [, last, length] = /^bytes 0-(\d+)\/(\d+)$/.exec(headers['content-range'] ?? '') ?? [];
  return Number(last) + 1 === Number(length);
}

function isFound(response: IncomingMessage): boolean {
  const { statusCode = 0, statusMessage = '' } = response;
  if (isSuccess(response)) return true;
  if (GONE.includes(statusCode)) return false;
  throw new Error(`the server answered ${statusCode} ${statusMessage}`.trimEnd() + '.');
}

function sizeOf(response: IncomingMessage): number | undefined {
  const length = response.headers['content-length'];
  return length === undefined || isEncoded(response) ? undefined : Number(length);
}
