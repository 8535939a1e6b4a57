import {
  AnnotationContext,
  ApplicationEventPublisher,
  Autowired,
  Bean,
  Component,
  ContextRefreshedEvent,
  EventListener,
  Lazy,
  Order,
  PostConstruct,
  Scope,
  type ApplicationListener,
} from 'haricot';
import { collectWarnings, problemsOf, rejectionOf, thrownBy, tick } from '../support/helpers';

class Ping {}
class LoudPing extends Ping {}
class Other {}

let log: unknown[];
beforeEach(() => (log = []));

test('listeners hear subclasses, in order, and can be removed', () => {
  class Ears {
    @EventListener(Ping) @Order(2) second() {
      log.push('second');
    }
    @EventListener @Order(1) first(_event: LoudPing) {
      log.push('first');
    }
    @EventListener(Other, LoudPing) last() {
      log.push('last');
    }
  }
  const context = new AnnotationContext(Ears);
  const added = () => log.push('added');
  context.addApplicationListener(Ping, added);
  context.publishEvent(new LoudPing());
  context.removeApplicationListener(added);
  context.publishEvent(new Ping());
  expect(log).toEqual(['first', 'second', 'last', 'added', 'second']);
});

test('events are kept until their listeners exist, even a listener that needs the publisher', () => {
  @Component
  class Publisher {
    constructor(events: ApplicationEventPublisher) {
      events.publishEvent(new LoudPing());
    }
  }
  @Component
  class Ear {
    constructor(_publisher: Publisher) {}
    onApplicationEvent(event: object) {
      log.push(event.constructor);
    }
  }
  const context = new AnnotationContext();
  context.register(Publisher, Ear);
  context.publishEvent(new Ping());
  context.refresh();
  expect(log).toEqual([Ping, LoudPing, ContextRefreshedEvent]);
});

test('publishEventAsync awaits each listener, and publishEvent logs a rejection', async () => {
  const { logger, warnings } = collectWarnings();
  const context = new AnnotationContext([], { logger });
  context.addApplicationListener(Ping, () => tick().then(() => log.push('slow')));
  context.addApplicationListener(Ping, () => log.push('quick'));
  context.addApplicationListener(Other, () => Promise.reject(new Error('no mail')));
  await context.publishEventAsync(new Ping());
  expect(log).toEqual(['slow', 'quick']);
  expect((await rejectionOf(context.publishEventAsync(new Other()))).message).toBe('no mail');
  context.publishEvent(new Other());
  await tick();
  expect(warnings).toEqual(['A listener of Other failed: no mail']);
});

test('a lazy async listener is made for its first event', async () => {
  @Lazy
  class Ear {
    @PostConstruct async init() {
      log.push('init');
    }
    @EventListener(Ping) hear() {
      log.push('ping');
    }
  }
  const context = new AnnotationContext(Ear);
  expect(log).toEqual([]);
  await context.publishEventAsync(new Ping());
  expect(log).toEqual(['init', 'ping']);
});

test('a listener that fails on ContextRefreshedEvent fails the refresh', async () => {
  class Ear {
    @EventListener(ContextRefreshedEvent) async hear() {
      throw new Error('no cache');
    }
    [Symbol.dispose]() {
      log.push('disposed');
    }
  }
  expect(await rejectionOf(AnnotationContext.create(Ear))).toMatchObject({
    code: 'BEAN_CREATION',
    cause: { message: 'no cache' },
  });
  expect(log).toEqual(['disposed']);
});

test('a listener that only shows on the result of a @Bean method hears too', () => {
  abstract class Mailer {}
  class Smtp extends Mailer {
    @EventListener(Ping) hear() {
      log.push('heard');
    }
  }
  class Config {
    @Bean mailer(): Mailer {
      return new Smtp();
    }
  }
  new AnnotationContext(Config).publishEvent(new Ping());
  expect(log).toEqual(['heard']);
});

test('an init hook that awaits a listener which needs it is a cycle, and one that does not wait is none', async () => {
  const start = (publish: (events: ApplicationEventPublisher) => unknown) => {
    @Lazy
    class Cache {
      @Autowired events: ApplicationEventPublisher;
      @PostConstruct async init() {
        await tick();
        await publish(this.events);
        await tick();
      }
    }
    @Lazy
    class Stats {
      constructor(_cache: Cache) {}
      @EventListener(Ping) hear() {
        log.push('heard');
      }
    }
    return new AnnotationContext([Cache, Stats]).getBeanAsync(Cache);
  };
  expect((await rejectionOf(start((events) => events.publishEventAsync(new Ping())))).code).toBe(
    'CIRCULAR_DEPENDENCY',
  );
  await start((events) => events.publishEvent(new Ping()));
  await tick();
  expect(log).toEqual(['heard']);
});

test('what a listener throws for a kept event is wrapped', () => {
  class Ear {
    @EventListener(Ping) hear() {
      throw new RangeError('deaf');
    }
  }
  const context = new AnnotationContext();
  context.register(Ear);
  context.publishEvent(new Ping());
  expect(thrownBy(() => context.refresh())).toMatchObject({
    code: 'BEAN_CREATION',
    cause: { message: 'deaf' },
  });
});

test('a batch job can do its work on ContextRefreshedEvent, and await close()', async () => {
  class Batch {
    @EventListener(ContextRefreshedEvent) async run({ context }: ContextRefreshedEvent) {
      await tick();
      await context.close();
    }
  }
  expect((await AnnotationContext.create(Batch)).isActive()).toBe(false);
});

test('the beans applicationEventMulticaster and lifecycleProcessor take over', async () => {
  @Component('applicationEventMulticaster')
  class Caster {
    listeners: ApplicationListener[] = [];
    addApplicationListener(listener: ApplicationListener) {
      this.listeners.push(listener);
    }
    multicastEvent(event: object) {
      log.push(event.constructor.name);
      for (const listener of this.listeners) listener.onApplicationEvent(event);
    }
  }
  @Component('lifecycleProcessor')
  class Processor {
    @Autowired caster: Caster;
    onRefresh = () => log.push('onRefresh');
    onClose = () => log.push('onClose');
    @EventListener(Ping) hear() {
      log.push('heard');
    }
  }
  const context = new AnnotationContext([Caster, Processor]);
  context.publishEvent(new Ping());
  await context.close();
  expect(log).toEqual([
    'onRefresh',
    'ContextRefreshedEvent',
    'Ping',
    'heard',
    'ContextClosedEvent',
    'onClose',
  ]);
});

test('mistakes are named', async () => {
  class Vague {
    @EventListener hear(_event: object) {}
  }
  @Component('messageSource')
  class Wrong {}
  expect(problemsOf(Vague)).toMatchObject([
    { code: 'UNKNOWN_TYPE', message: expect.stringContaining('@EventListener(EventClass)') },
  ]);
  expect(thrownBy(() => new AnnotationContext(Wrong)).message).toContain('has no getMessage() method');
  const context = new AnnotationContext([]);
  expect(thrownBy(() => context.publishEvent(Ping)).code).toBe('INVALID_VALUE');
  await context.close();
  expect(thrownBy(() => context.publishEvent(new Ping())).code).toBe('ILLEGAL_STATE');
});

test.each([
  ['lazy singleton', Lazy],
  ['request bean', Scope('request')],
])('a %s hears what its dependency publishes while it is made', async (_name, Scoped) => {
  @Scoped
  class Source {
    constructor(events: ApplicationEventPublisher) {
      events.publishEvent(new Ping());
    }
  }
  @Scoped
  class Ear {
    constructor(_source: Source) {}
    @EventListener(Ping) hear() {
      log.push(this);
    }
  }
  const { logger, warnings } = collectWarnings();
  const context = new AnnotationContext([Source, Ear], { logger });
  await context.runInRequestScope(async () => {
    const ear = await context.getBeanAsync(Ear);
    await tick();
    expect(log.map((hearer) => hearer === ear)).toEqual([true]);
  });
  expect(warnings).toEqual([]);
});
