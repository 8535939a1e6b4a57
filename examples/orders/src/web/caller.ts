import type { IncomingHttpHeaders } from 'node:http';
import { Component, Scope } from 'haricot';
import { HttpError } from './http-error';

/** Who sent the current request. A singleton reaches it through `@Lazy`. */
@Component
@Scope('request')
export class Caller {
  private headers: IncomingHttpHeaders = {};

  identify(headers: IncomingHttpHeaders): void {
    this.headers = headers;
  }

  /** The header is taken on trust: it stands in for real authentication. */
  get name(): string {
    const name = this.headers['x-user'];
    if (typeof name !== 'string' || name === '') throw new HttpError(401, 'caller.unknown');
    return name;
  }

  get locale(): string {
    return localeOf(this.headers);
  }
}

export function localeOf(headers: IncomingHttpHeaders): string {
  return headers['accept-language'] ?? 'en';
}
