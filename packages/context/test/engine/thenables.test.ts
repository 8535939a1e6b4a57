import { AnnotationContext, EventListener, PostConstruct, PreDestroy, Scope } from 'haricot';
import { collectWarnings, rejectionOf, tick } from '../support/helpers';

let log: string[];
beforeEach(() => (log = []));

/** Like a query builder, it does its work only when it is awaited. */
const later = (what: string): PromiseLike<void> => ({
  then: (done, failed) =>
    tick()
      .then(() => void log.push(what))
      .then(done, failed),
});

class Service {
  isOn = false;
  setBeanName() {
    return later('name');
  }
  @PostConstruct open() {
    return later('open');
  }
  afterSingletonsInstantiated() {
    return later('all');
  }
  isAutoStartup() {
    return true;
  }
  isRunning() {
    return this.isOn;
  }
  start() {
    this.isOn = true;
    return later('start');
  }
  @EventListener(Date) hear() {
    return later('heard');
  }
  stop() {
    return later('stop');
  }
  @PreDestroy close() {
    return later('close');
  }
}

test('every kind of hook may return a thenable', async () => {
  const context = await AnnotationContext.create(Service);
  expect(log.splice(0)).toEqual(['name', 'open', 'all', 'start']);
  await context.publishEventAsync(new Date());
  expect(log.splice(0)).toEqual(['heard']);
  await context.close();
  expect(log).toEqual(['stop', 'close']);
});

test('a synchronous start goes on without them, and warns of each', () => {
  const { warnings, logger } = collectWarnings();
  new AnnotationContext(Service, { logger });
  expect(warnings.map((text) => /^THENABLE_NOT_AWAITED: (\w+)\(\) of Service/.exec(text)?.[1])).toEqual([
    'setBeanName',
    'open',
    'afterSingletonsInstantiated',
    'start',
  ]);
});

test('so does a hot look-up, once, and its async twin waits each time', async () => {
  @Scope('prototype')
  class Job {
    @PostConstruct open() {
      return later('open');
    }
  }
  const { warnings, logger } = collectWarnings();
  const context = new AnnotationContext(Job, { logger });
  for (let count = 1; count <= 40; count++) {
    context.getBean(Job);
    await context.getBeanAsync(Job);
    expect(log).toHaveLength(count);
  }
  expect(warnings).toHaveLength(1);
});

test("a thenable's rejection fails the bean", async () => {
  class Db {
    @PostConstruct open() {
      return { then: (_done, failed) => failed(new Error('refused')) };
    }
  }
  expect((await rejectionOf(AnnotationContext.create(Db))).message).toContain('failed in open(): refused');
});

test('a hook that returns its own bean, or a client that answers to every name, is not awaited', async () => {
  class Query {
    then() {
      log.push('then');
    }
    @PostConstruct @PreDestroy chain() {
      return this;
    }
    @PostConstruct connect() {
      return new Proxy({}, { get: (_, name) => () => log.push(String(name)) });
    }
  }
  await (await AnnotationContext.create(Query)).close();
  expect(log).toEqual([]);
});
