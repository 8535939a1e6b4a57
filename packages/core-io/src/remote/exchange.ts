import { decodeEscapes } from '../paths/urls';
import { messageOf } from '../support/errors';

export type HttpMethod = 'HEAD' | 'GET';

export interface HttpResponse {
  readonly status: number;
  readonly statusText: string;
  /** Whether the body is compressed, so that its length is not that of the content. */
  readonly isEncoded: boolean;
  header(name: string): string | undefined;
  content(): AsyncIterable<Uint8Array>;
}

/** HTTP requests, one at a time. Only waiting for the server counts towards the time-out, not a slow reader. */
export interface Exchange {
  /** Aborts the previous request and sends a new one. It follows no redirect. */
  send(url: URL, method: HttpMethod): Promise<HttpResponse>;
  close(): void;
}

export function credentialsOf({ username, password }: URL): string | undefined {
  return username || password ? `${decodeEscapes(username)}:${decodeEscapes(password)}` : undefined;
}

export function withoutCredentials(url: URL): URL {
  return Object.assign(new URL(url), { username: '', password: '' });
}

export function timeoutError(timeout: number): Error {
  return new Error(`the server was silent for ${timeout} ms. If that is expected, raise the limit timeout.`);
}

export function cutOff(cause: unknown): Error {
  return new Error(`the download was cut off (${messageOf(cause)}).`, { cause });
}
