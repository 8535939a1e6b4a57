import type { FastifyReply, FastifyRequest } from 'fastify';
import { ApplicationContext, Component } from 'haricot';
import { SessionCookie } from '../session/session-cookie';
import { SessionScope } from '../session/session-scope';
import { Caller } from './caller';
import type { Handler } from './routes';

/** Runs each handler inside its request and its session. */
@Component
export class Dispatcher {
  private readonly running = new Set<Promise<unknown>>();

  constructor(
    private readonly context: ApplicationContext,
    private readonly sessionScope: SessionScope,
    private readonly sessionCookie: SessionCookie,
  ) {}

  async dispatch(handler: Handler, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
    const result = this.context.runInRequestScope(async () => {
      this.context.getBean(Caller).identify(request.headers);
      return this.sessionScope.run(
        () => this.sessionCookie.resume(request, reply),
        () => handler(request, reply),
      );
    });
    this.running.add(result);
    return result.finally(() => this.running.delete(result));
  }

  /** Waits for every handler, also one whose client has hung up. */
  async drain(): Promise<void> {
    await Promise.allSettled(this.running);
  }
}
