import {
  AnnotationContext,
  ApplicationContext,
  Autowired,
  Component,
  Lazy,
  PostConstruct,
  PreDestroy,
} from 'haricot';
import { thrownBy } from '../support/helpers';

let log: string[];
beforeEach(() => (log = []));

test('a cycle that fails destroys its members at once, an open connection among them', async () => {
  const context = new AnnotationContext();
  const closable = (name: string) => () => ({ [Symbol.dispose]: () => log.push(name) });
  const failing = () => ({ init: () => JSON.parse('{') });
  context.registerBeanDefinition('bad', {
    factory: failing,
    initMethod: 'init',
    properties: { a: 'ready' },
    lazyInit: true,
  });
  context.registerBeanDefinition('ready', {
    factory: closable('ready'),
    properties: { a: 'bad' },
    lazyInit: true,
  });
  context.registerBeanDefinition('config', {
    factory: () => ({}),
    properties: { a: 'user' },
    lazyInit: true,
  });
  context.registerBeanDefinition('pool', { factory: closable('pool'), inject: ['config'], lazyInit: true });
  context.registerBeanDefinition('user', {
    factory: () => JSON.parse('{'),
    inject: ['pool'],
    lazyInit: true,
  });
  context.refresh();
  for (const name of ['bad', 'user'])
    expect(thrownBy(() => context.getBean(name)).code).toBe('BEAN_CREATION');
  expect(log).toEqual(['ready', 'pool']);
  await context.close();
  expect(log).toEqual(['ready', 'pool']);
});

test('a dependent that took a bean which then failed is destroyed at once, and made anew with the retry', async () => {
  let attempts = 0;
  @Lazy
  class Broker {
    attempt = ++attempts;
    constructor(private readonly context: ApplicationContext) {}
    @PostConstruct connect() {
      this.context.getBean('watcher');
      if (this.attempt === 1) throw new Error('refused');
    }
  }
  @Component
  @Lazy
  class Watcher {
    constructor(readonly broker: Broker) {}
    @PreDestroy end() {
      log.push(`watcher of ${this.broker.attempt}`);
    }
  }
  const context = new AnnotationContext([Broker, Watcher]);
  expect(thrownBy(() => context.getBean(Broker)).code).toBe('BEAN_CREATION');
  expect(log).toEqual(['watcher of 1']);
  const broker = context.getBean(Broker);
  expect(context.getBean(Watcher).broker).toBe(broker);
  await context.close();
  expect(log).toEqual(['watcher of 1', 'watcher of 2']);
});

describe('a bean that was initialised and never handed out is destroyed at once', () => {
  class Connection {
    @PostConstruct open() {
      log.push('open');
    }
    @PreDestroy end() {
      log.push('end');
    }
  }
  async function expectNoneLeftOpen(context: AnnotationContext, attempt: () => unknown) {
    for (let retry = 0; retry < 3; retry++) {
      expect(thrownBy(attempt).cause.message).toBe('refused');
      expect(log.splice(0)).toEqual(['open', 'end']);
    }
    await context.close();
    expect(log).toEqual([]);
  }

  test('when a post-processor throws after its init', async () => {
    class Strict {
      postProcessAfterInitialization(bean: unknown) {
        if (bean instanceof Connection) throw new Error('refused');
        return bean;
      }
    }
    const context = new AnnotationContext();
    context.register(Strict);
    context.registerBeanDefinition('connection', { type: Connection, lazyInit: true });
    context.refresh();
    await expectNoneLeftOpen(context, () => context.getBean(Connection));
  });

  test("when its cycle, in a parent, fails during a child's refresh", async () => {
    @Lazy
    class Channel extends Connection {
      @Autowired('session') session: unknown;
    }
    @Lazy
    class Session {
      constructor(_channel: Channel) {}
      @PostConstruct init() {
        throw new Error('refused');
      }
    }
    class Client {
      @Autowired session: Session;
    }
    const parent = new AnnotationContext([Session, Channel]);
    await expectNoneLeftOpen(parent, () => new AnnotationContext(Client, { parent }));
  });
});
