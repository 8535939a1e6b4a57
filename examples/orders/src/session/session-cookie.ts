import { parseCookie, stringifySetCookie } from 'cookie';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Component } from 'haricot';
import type { Session } from './session';
import { SessionSettings } from './session-settings';
import { SessionStore } from './session-store';

/** Ties a browser to its session. */
@Component
export class SessionCookie {
  constructor(
    private readonly store: SessionStore,
    private readonly settings: SessionSettings,
  ) {}

  resume(request: FastifyRequest, reply: FastifyReply): Session {
    const id = parseCookie(request.headers.cookie ?? '').session;
    const session = this.store.open(id);
    if (session.id !== id) {
      const cookie = stringifySetCookie({
        name: 'session',
        value: session.id,
        path: '/',
        httpOnly: true,
        sameSite: 'lax',
        secure: this.settings.secureCookie,
      });
      reply.header('set-cookie', cookie);
    }
    return session;
  }
}
