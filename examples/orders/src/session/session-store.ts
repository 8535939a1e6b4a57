import { Component, PostConstruct, PreDestroy } from 'haricot';
import type { Logger } from 'pino';
import { Session } from './session';
import { SessionSettings } from './session-settings';

const MINUTE = 60_000;

/** The live sessions. One ends when it is idle, or when it is the least recently used of a full store. */
@Component
export class SessionStore {
  /** The least recently used comes first. */
  private readonly sessions = new Map<string, Session>();
  private sweeper?: NodeJS.Timeout;

  constructor(
    private readonly settings: SessionSettings,
    private readonly log: Logger,
  ) {}

  @PostConstruct
  startSweeping(): void {
    this.sweeper = setInterval(() => this.sweep(), MINUTE);
  }

  /** The session with this id, or else a new one. A client never chooses its own id. */
  open(id?: string): Session {
    const session = this.sessions.get(id ?? '') ?? new Session();
    session.lastUsed = Date.now();
    this.sessions.delete(session.id);
    this.sessions.set(session.id, session);

    const [oldest] = this.sessions.values();
    if (oldest && this.sessions.size > this.settings.limit) void this.end(oldest);
    return session;
  }

  @PreDestroy
  async endAll(): Promise<void> {
    clearInterval(this.sweeper);
    await Promise.all([...this.sessions.values()].map((session) => this.end(session)));
  }

  private sweep(): void {
    const cutoff = Date.now() - this.settings.idleMinutes * MINUTE;
    for (const session of this.sessions.values()) {
      if (session.lastUsed <= cutoff) void this.end(session);
    }
  }

  private async end(session: Session): Promise<void> {
    this.sessions.delete(session.id);
    // In reverse, so that a bean goes before those that it needs.
    for (const destroy of session.destroyers.reverse()) {
      await destroy().catch((error: unknown) => this.log.error(error));
    }
  }
}
