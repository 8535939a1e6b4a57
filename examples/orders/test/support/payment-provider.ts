import { once } from 'node:events';
import { createServer, type ServerResponse } from 'node:http';
import { listen } from './listen';

/** Answers only when told to, so that a test decides which orders are in flight. */
export class PaymentProvider {
  private readonly waiting: ServerResponse[] = [];
  private readonly server = createServer((_request, response) => this.waiting.push(response));

  /** Returns the variables that make the service use it. */
  async start(): Promise<Record<string, string>> {
    const port = await listen(this.server);
    return {
      HARICOT_PROFILES_ACTIVE: 'prod',
      PAYMENTS_URL: `http://127.0.0.1:${port}`,
      DATABASE_LOCATION: 'memory://',
    };
  }

  async holding(count: number): Promise<void> {
    while (this.waiting.length < count) await once(this.server, 'request');
  }

  answerAll(status: number): void {
    for (const response of this.waiting.splice(0)) response.writeHead(status).end();
  }

  close(): void {
    this.server.close();
    this.server.closeAllConnections();
  }
}
