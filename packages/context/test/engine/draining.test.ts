import { once } from 'node:events';
import { createServer, get, type IncomingMessage, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import {
  AnnotationContext,
  ApplicationContext,
  ApplicationEventPublisher,
  Autowired,
  Bean,
  Component,
  EventListener,
  Lazy,
  PreDestroy,
  Scope,
  type Class,
  type ContextOptions,
} from 'haricot';
import { collectWarnings, gate, rejectionOf, tick } from '../support/helpers';

let log: string[];
let server: Server;
beforeEach(() => (log = []));
afterEach(() => server?.closeAllConnections());

class Logged {
  @PreDestroy end() {
    log.push(this.constructor.name);
  }
}
class Pool extends Logged {}
@Lazy
class Mailer extends Logged {}
@Scope('request')
class Transaction extends Logged {
  @Autowired pool: Pool;
}
@Scope('request')
class Receipt extends Logged {
  @Autowired mailer: Mailer;
}

const closed = (each: Server) =>
  new Promise((resolve) => each.close(resolve)).then(() => log.push('drained'));

class AsBean {
  @Bean({ destroyMethod: 'drain' }) server() {
    return Object.assign(server, { drain: () => closed(server) });
  }
}
class InAField {
  private readonly own = server;
  @PreDestroy stop() {
    return closed(this.own);
  }
  @Bean @Scope('request') caller() {
    return {};
  }
}
class InAnApp {
  private readonly app = { server };
  @PreDestroy stop() {
    return closed(this.app.server);
  }
  @Bean @Scope('request') caller() {
    return {};
  }
}
class WithTheContext {
  @Autowired context: ApplicationContext;
  @PreDestroy stop() {
    return closed(server);
  }
}
class InAClosure {
  @PreDestroy stop() {
    return closed(server);
  }
}

/** Gives a context with one request in flight, which uses more beans and is answered once `proceed` opens. */
async function serving(Web: Class, options?: ContextOptions) {
  const proceed = gate();
  server = createServer((_request, response) => {
    const handle = async () => {
      const transaction = context.getBean(Transaction);
      await proceed.promise;
      context.getBean(Receipt);
      return context.getBean(Transaction) === transaction ? `answered; destroyed: ${log.length}` : 'swapped';
    };
    void context
      .runInRequestScope(() => handle().catch(({ code }) => code))
      .then((body) => response.end(body));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  // The pool comes last, so the usual order would destroy it first.
  const context = new AnnotationContext([Web, Transaction, Receipt, Mailer, Pool], options);
  const request = get({ host: '127.0.0.1', port: (server.address() as AddressInfo).port, agent: false });
  const answer = once(request, 'response').then(([response]) => text(response as IncomingMessage));
  await once(server, 'request');
  return { context, proceed, answer };
}

test.each([AsBean, InAField, InAnApp, WithTheContext, InAClosure])(
  'a request in flight is answered: %p',
  async (Web) => {
    const { context, proceed, answer } = await serving(Web);
    const closing = context.close();
    await tick();
    expect(() => context.getBean(Mailer)).toThrow('its context is closed');
    proceed.open();
    expect(await answer).toBe('answered; destroyed: 0');
    await closing;
    expect(log).toEqual(['Receipt', 'Transaction', 'drained', 'Mailer', 'Pool']);
  },
);

test('a request that outlasts shutdownTimeout is ended before the singletons that it needs', async () => {
  const { logger } = collectWarnings();
  const { context, proceed, answer } = await serving(AsBean, { shutdownTimeout: 5, logger });
  expect((await rejectionOf(context.close())).message).toMatch(
    /drain\(\) of AsBean.* did not finish within 5 ms/,
  );
  expect(log).toEqual(['Transaction', 'Pool']);
  proceed.open();
  expect(await answer).toBe('ILLEGAL_STATE');
});

test('a request that opens only while the server drains gets its beans', async () => {
  server = createServer();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const context = new AnnotationContext([AsBean, Transaction, Pool]);
  get({ host: '127.0.0.1', port: (server.address() as AddressInfo).port, agent: false }, (reply) =>
    reply.resume(),
  );
  const [, response] = await once(server, 'request');
  const closing = context.close();
  await tick();
  context.runInRequestScope(() => context.getBean(Transaction));
  response.end();
  await closing;
  expect(log).toEqual(['Transaction', 'drained', 'Pool']);
});

describe('with no server, an open request ends before', () => {
  async function closeDuring(Request: Class, Singleton: Class) {
    const context = new AnnotationContext([Singleton, Request]);
    await context.openRequestScope().run(() => context.getBeanAsync(Request));
    await context.close();
  }

  test('a listener that publishes events itself', async () => {
    class Outbox extends Logged {
      @Autowired events: ApplicationEventPublisher;
      @EventListener hear(_event: Date) {
        log.push('heard');
      }
    }
    @Scope('request')
    class Unit {
      @Autowired events: ApplicationEventPublisher;
      @PreDestroy end() {
        this.events.publishEvent(new Date());
      }
    }
    await closeDuring(Unit, Outbox);
    expect(log).toEqual(['heard', 'Outbox']);
  });

  test('a singleton that its bean has looked up after an await', async () => {
    @Scope('request')
    class Unit extends Logged {
      @Autowired context: ApplicationContext;
      async afterPropertiesSet() {
        await tick();
        this.context.getBean(Pool);
      }
    }
    await closeDuring(Unit, Pool);
    expect(log).toEqual(['Unit', 'Pool']);
  });
});

describe.each(['the request', 'its context'])('when %s closes', (closer) => {
  class Committed {}
  class Hearing extends Logged {
    @EventListener(Committed) hear() {
      log.push(`${this.constructor.name} hears`);
    }
  }
  @Scope('request')
  class Audit extends Hearing {}
  @Scope('request')
  class Gone extends Hearing {}
  @Scope('request')
  class NeverMade extends Hearing {}
  class Metrics extends Hearing {}
  @Component({ inject: [ApplicationEventPublisher, Audit] })
  @Scope('request')
  class Unit {
    constructor(private readonly events: ApplicationEventPublisher) {}
    @PreDestroy commit() {
      this.events.publishEvent(new Committed());
    }
  }

  test('the beans that are not destroyed yet hear its events', async () => {
    const context = new AnnotationContext([Audit, Gone, NeverMade, Unit, Metrics]);
    const request = context.openRequestScope();
    request.run(() => [context.getBean(Unit), context.getBean(Gone)]);
    if (closer === 'the request') await request.close();
    await context.close();
    expect(log).toEqual(['Gone', 'Audit hears', 'Metrics hears', 'Audit', 'Metrics']);
  });
});
