import { fastify } from 'fastify';
import { all, Autowired, Component, type Lifecycle } from 'haricot';
import type { Logger } from 'pino';
import { RestController } from './annotations';
import { Dispatcher } from './dispatcher';
import { ErrorHandler } from './error-handler';
import { HttpError } from './http-error';
import { routesOf } from './routes';
import { ServerSettings } from './server-settings';

/** As a `Lifecycle`, it listens once every bean is ready, and stops before any is destroyed. */
@Component
export class HttpServer implements Lifecycle {
  private readonly app;
  private stopping = false;

  constructor(
    @Autowired(all(RestController)) private readonly controllers: object[],
    private readonly settings: ServerSettings,
    private readonly dispatcher: Dispatcher,
    errors: ErrorHandler,
    log: Logger,
  ) {
    this.app = fastify({ loggerInstance: log });
    this.app.setErrorHandler((error, request, reply) => errors.handle(error, request, reply));
    this.app.setNotFoundHandler(() => {
      throw new HttpError(404, 'not-found');
    });
    this.app.addHook('onSend', async (_request, reply) => {
      // A connection that is kept alive after its last answer would hold up the stop.
      if (this.stopping) reply.header('connection', 'close');
    });
  }

  get url(): string {
    return this.app.listeningOrigin;
  }

  isAutoStartup(): boolean {
    return true;
  }

  isRunning(): boolean {
    return this.app.server.listening;
  }

  async start(): Promise<void> {
    for (const { method, url, handler } of this.controllers.flatMap(routesOf)) {
      this.app.route({
        method,
        url,
        handler: (request, reply) => this.dispatcher.dispatch(handler, request, reply),
      });
    }
    await this.app.listen({ host: this.settings.host, port: this.settings.port });
    this.app.log.info({ url: this.url }, 'Started');
  }

  async stop(): Promise<void> {
    this.stopping = true;
    this.app.log.info('Stopping');
    await this.app.close();
    await this.dispatcher.drain();
    this.app.log.info('Stopped');
  }
}
