import { appFetch } from './app-fetch';
import type { HttpResponse, Exchange, HttpMethod } from './exchange';
import { FetchExchange } from './fetch-exchange';
import { NodeExchange } from './node-exchange';
import type { Protocol } from './remote-resource';

const GONE = [404, 410];
const PARTIAL_CONTENT = 206;
const REDIRECTS = [301, 302, 303, 307, 308];
const MAX_REDIRECTS = 20;

export const http: Protocol = {
  async stat(url, timeout) {
    const exchange = openExchange(timeout);
    try {
      // Servers that do not know HEAD refuse it with all sorts of statuses, 403 and 404 among them.
      const head = await follow(exchange, url, 'HEAD');
      const response = isSuccess(head) ? head : await follow(exchange, url, 'GET');
      if (!isFound(response)) return undefined;
      const modified = Date.parse(response.header('last-modified') ?? '') || undefined;
      return { size: sizeOf(response), modified };
    } finally {
      exchange.close();
    }
  },

  async download(url, timeout) {
    const exchange = openExchange(timeout);
    let download;
    try {
      const response = await follow(exchange, url, 'GET');
      if (isFound(response)) {
        download = { size: sizeOf(response), chunks: response.content(), close: () => exchange.close() };
      }
      return download;
    } finally {
      if (!download) exchange.close();
    }
  },
};

function openExchange(timeout: number): Exchange {
  const fetch = appFetch();
  return fetch ? new FetchExchange(fetch, timeout) : new NodeExchange(timeout);
}

/** Follows redirects, and returns the last response. */
async function follow(exchange: Exchange, url: URL, method: HttpMethod): Promise<HttpResponse> {
  for (let count = 0; count <= MAX_REDIRECTS; count++) {
    const response = await exchange.send(url, method);
    const location = response.header('location');
    if (location === undefined || !REDIRECTS.includes(response.status)) return response;
    url = redirected(url, location);
  }
  throw new Error(`the server redirects more than ${MAX_REDIRECTS} times.`);
}

/** Gives the URL of a redirect. Credentials are passed on only within their own origin. */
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

function isSuccess({ status, header }: HttpResponse): boolean {
  if (status !== PARTIAL_CONTENT) return status >= 200 && status < 300;
  // No range was asked for, so only one that spans the whole content will do.
  const [, last, length] = /^bytes 0-(\d+)\/(\d+)$/.exec(header('content-range') ?? '') ?? [];
  return Number(last) + 1 === Number(length);
}

function isFound(response: HttpResponse): boolean {
  if (isSuccess(response)) return true;
  if (GONE.includes(response.status)) return false;
  throw new Error(`the server answered ${response.status} ${response.statusText}`.trimEnd() + '.');
}

function sizeOf({ header, isEncoded }: HttpResponse): number | undefined {
  const length = header('content-length');
  return length === undefined || isEncoded ? undefined : Number(length);
}
