import {
  AnnotationContext,
  ApplicationContext,
  asIs,
  Autowired,
  Bean,
  Component,
  Configuration,
  Lazy,
  PostConstruct,
  PreDestroy,
  provider,
  Scope,
  type Provider,
} from 'haricot';
import { runScript } from '../../../test-support/processes';
import { collectWarnings, gate, rejectionOf, thrownBy, tick } from './support/helpers';

let log: string[];
beforeEach(() => (log = []));

/** Registers a bean whose factory waits for the test. */
function gated(context: AnnotationContext, name: string, options = {}) {
  const opening = gate();
  const factory = async () => {
    log.push(`begin ${name}`);
    await opening.promise;
    return { [Symbol.dispose]: () => log.push(`destroy ${name}`) };
  };
  context.registerBeanDefinition(name, { factory, ...options });
  return opening;
}

test('each bean starts as soon as its own dependencies are ready', async () => {
  const context = new AnnotationContext();
  const [app, db, mail, repo] = [
    gated(context, 'app', { inject: ['repo', 'mail'] }),
    gated(context, 'db'),
    gated(context, 'mail'),
    gated(context, 'repo', { inject: ['db'] }),
  ];
  const refreshed = context.refreshAsync();
  expect(log.splice(0)).toEqual(['begin db', 'begin mail']);
  for (const [opening, expected] of [
    [db, ['begin repo']],
    [repo, []],
    [mail, ['begin app']],
    [app, []],
  ] as const) {
    opening.open();
    await tick();
    expect(log.splice(0)).toEqual(expected);
  }
  await refreshed;
});

test('fifty look-ups build a lazy singleton once, and one that failed can be asked for again', async () => {
  let attempts = 0;
  class Config {
    @Bean @Lazy async pool() {
      await tick();
      if (++attempts === 1) throw new Error('refused');
      return { attempts };
    }
  }
  const context = new AnnotationContext(Config);
  const fifty = () => Promise.allSettled(Array.from({ length: 50 }, () => context.getBeanAsync('pool')));
  expect(await fifty()).toEqual(
    Array(50).fill({ status: 'rejected', reason: expect.objectContaining({ code: 'BEAN_CREATION' }) }),
  );
  expect(await fifty()).toEqual(Array(50).fill({ status: 'fulfilled', value: { attempts: 2 } }));
});

test('a synchronous look-up of an async bean names the twin, and its work is not lost', async () => {
  const { logger, warnings } = collectWarnings();
  const context = new AnnotationContext({ logger });
  const [pool, doomed] = [
    gated(context, 'pool', { lazyInit: true }),
    gated(context, 'doomed', { lazyInit: true }),
  ];
  context.refresh();
  expect(thrownBy(() => context.getBean('pool'))).toMatchObject({
    code: 'ASYNC_REQUIRED',
    message: expect.stringContaining("await context.getBeanAsync('pool')"),
  });
  pool.open();
  expect(await context.getBeanAsync('pool')).toBe(context.getBean('pool'));
  expect(log).toEqual(['begin pool']);

  thrownBy(() => context.getBean('doomed'));
  doomed.fail(new Error('refused'));
  await tick();
  expect(warnings).toEqual([expect.stringContaining('refused')]);
});

test('a @Bean method that calls an unready async one is told to declare it', async () => {
  @Configuration
  class Config {
    @Bean async pool() {
      return {};
    }
    @Bean repo() {
      return [this.pool()];
    }
  }
  expect(await rejectionOf(AnnotationContext.create(Config))).toMatchObject({
    code: 'ASYNC_REQUIRED',
    message: expect.stringContaining('Declare it as a parameter'),
  });
});

test('a bean with a then method is injected untouched', async () => {
  class Query {
    then() {
      log.push('then');
    }
  }
  class Config {
    @Bean plain() {
      return new Query();
    }
    @Bean async boxed() {
      return asIs(new Query());
    }
    @Bean({ inject: ['plain', 'boxed', 'query'] }) user(...queries: unknown[]) {
      return queries;
    }
  }
  const context = await AnnotationContext.create([Config, Query]);
  expect(context.getBean('user')).toStrictEqual([new Query(), new Query(), new Query()]);
  expect(await rejectionOf(context.getBeanAsync('boxed'))).toMatchObject({
    code: 'WRONG_TYPE',
    message: expect.stringContaining('call getBean'),
  });
  await context.close();
  expect(log).toEqual([]);
});

describe('a wait that can never end is an error with the path', () => {
  const pause = {
    'at once': async () => {},
    'after a timer': () => new Promise((resolve) => setTimeout(resolve, 1)),
  };

  test.each(Object.entries(pause))('two factories that look each other up %s', async (_name, wait) => {
    @Configuration
    class Config {
      @Bean async a(context: ApplicationContext) {
        await wait();
        return [await context.getBeanAsync('b')];
      }
      @Bean async b(context: ApplicationContext) {
        await wait();
        return [await context.getBeanAsync('a')];
      }
    }
    expect(await rejectionOf(AnnotationContext.create(Config))).toMatchObject({
      code: 'CIRCULAR_DEPENDENCY',
      message: expect.stringMatching(/Config\.(a|b)\(\) → Config\.[ab]\(\) → Config\.\1\(\)/),
    });
  });

  test('an init hook that awaits its own dependent', async () => {
    class Cache {
      @Autowired(provider('warmer')) warmer: Provider<unknown>;
      @PostConstruct async init() {
        await this.warmer.getAsync();
      }
    }
    @Component
    class Warmer {
      constructor(_cache: Cache) {}
    }
    expect((await rejectionOf(AnnotationContext.create([Cache, Warmer]))).message).toMatch(
      /Cache → Warmer → Cache|Warmer → Cache → Warmer/,
    );
  });

  test('a prototype that looks itself up', () => {
    @Scope('prototype')
    class Echo {
      constructor(context: ApplicationContext) {
        context.getBean(Echo);
      }
    }
    expect(thrownBy(() => new AnnotationContext(Echo).getBean(Echo)).code).toBe('CIRCULAR_DEPENDENCY');
  });

  test('but a look-up that a constructor only starts is none', async () => {
    @Component
    class Cache {
      warmer: Promise<unknown>;
      constructor(context: ApplicationContext) {
        this.warmer = context.getBeanAsync('warmer');
      }
      @PostConstruct init() {
        return tick();
      }
    }
    @Component
    class Warmer {
      constructor(_cache: Cache) {}
    }
    expect(await (await AnnotationContext.create([Cache, Warmer])).getBean(Cache).warmer).toBeInstanceOf(
      Warmer,
    );
  });

  test('a promise that nothing can settle', async () => {
    const { lines } = await runScript(`
      const context = new h.AnnotationContext();
      context.registerBeanDefinition('stuck', { factory: () => new Promise(() => {}) });
      context.refreshAsync().catch((error) => console.log(error.message));`);
    expect(lines[0]).toMatch(/Creating "stuck" failed in its factory: its promise can never settle/);
  });
});

describe('a failed refresh', () => {
  test('lets what is in flight settle, starts nothing new, and destroys dependents first', async () => {
    const context = new AnnotationContext();
    gated(context, 'top', { inject: ['b'] });
    const [a, b, c] = [
      gated(context, 'a'),
      gated(context, 'b', { inject: ['a'] }),
      gated(context, 'c', { inject: ['a'] }),
    ];
    gated(context, 'afterC', { inject: ['c'] });
    const failed = rejectionOf(context.refreshAsync());
    a.open();
    await tick();
    const cause = new Error('refused');
    b.fail(cause);
    await tick();
    expect(log.splice(0)).toEqual(['begin a', 'begin b', 'begin c']);
    c.open();
    const error = await failed;
    expect(error.cause).toBe(cause);
    expect(error.message).toBe('Creating "b" failed in its factory: refused\n   on the path "top" → "b"');
    expect(log).toEqual(['destroy c', 'destroy a']);
  });

  test('under the synchronous constructor, it rolls back in the background', async () => {
    const opening = gate();
    class Early {
      @PreDestroy end() {
        log.push('early');
      }
    }
    class Config {
      @Bean async pool(_early: Early) {
        await opening.promise;
        return { close: () => log.push('pool') };
      }
      @Bean later() {
        return log.push('later');
      }
    }
    const error = thrownBy(() => new AnnotationContext([Early, Config]));
    expect(error).toMatchObject({
      code: 'ASYNC_REQUIRED',
      message: expect.stringMatching(
        /Config.pool\(\) is asynchronous[^]*await AnnotationContext.create\(\[Early, Config\]\)/,
      ),
    });
    opening.open();
    await tick();
    expect(log).toEqual(['pool', 'early']);
  });

  test('stops what had started', async () => {
    const service = (name: string, phase: number) =>
      class {
        running = false;
        isAutoStartup() {
          return true;
        }
        getPhase() {
          return phase;
        }
        isRunning() {
          return this.running;
        }
        async start() {
          if (name === 'second') throw new Error('port in use');
          this.running = true;
        }
        async stop() {
          log.push(`stop ${name}`);
        }
      };
    expect(
      (await rejectionOf(AnnotationContext.create([service('second', 2), service('first', 1)]))).cause
        .message,
    ).toBe('port in use');
    expect(log).toEqual(['stop first']);
  });

  test('gives up on a bean that hangs, and destroys it if it ever arrives', async () => {
    const { logger, warnings } = collectWarnings();
    const context = new AnnotationContext({ shutdownTimeout: 5, logger });
    const slow = gated(context, 'slow');
    gated(context, 'bad').fail(new Error('refused'));
    expect((await rejectionOf(context.refreshAsync())).cause.message).toBe('refused');
    expect(warnings[0]).toContain('the start-up of "slow" did not finish within 5 ms');
    slow.open();
    await tick();
    expect(log.at(-1)).toBe('destroy slow');
  });

  test('leaves a process free to exit, with no unhandled rejection', async () => {
    const result = await runScript(`
      const context = new h.AnnotationContext();
      const server = () => require('node:net').createServer().listen(0, '127.0.0.1');
      context.registerBeanDefinition('a', { factory: server, destroyMethod: 'close' });
      context.registerBeanDefinition('b', { factory: () => Promise.reject(new Error('refused')) });
      try { context.refresh(); } catch (error) { console.log(error.code); }`);
    expect(result).toMatchObject({
      code: 0,
      lines: ['ASYNC_REQUIRED'],
      stderr: expect.stringContaining('refused'),
    });
  });
});

describe('a start() that is under way', () => {
  function service(context: AnnotationContext, starting: () => Promise<void>) {
    class Web {
      running = false;
      isAutoStartup() {
        return true;
      }
      isRunning() {
        return this.running;
      }
      async start() {
        await starting();
        this.running = true;
        log.push('started');
      }
      async stop() {
        await tick();
        this.running = false;
        log.push('stopped');
      }
      @PreDestroy end() {
        log.push('destroyed');
      }
    }
    context.register(Web);
    return context;
  }

  test('settles before the rollback of a synchronous refresh stops its bean', async () => {
    const context = service(new AnnotationContext(), tick);
    expect(thrownBy(() => context.refresh()).code).toBe('ASYNC_REQUIRED');
    await context.close();
    expect(log).toEqual(['started', 'stopped', 'destroyed']);
  });

  test('is named by close() if it hangs, and the rest is destroyed', async () => {
    const { logger, warnings } = collectWarnings();
    const context = service(new AnnotationContext({ shutdownTimeout: 5, logger }), () => gate().promise);
    const failed = rejectionOf(context.refreshAsync());
    await context.close();
    expect([log, context.isActive(), (await failed).code]).toEqual([['destroyed'], false, 'ILLEGAL_STATE']);
    expect(warnings[0]).toContain('start() of Web did not finish');
  });

  test('takes its turn with other starts, stops and the close', async () => {
    const context = service(new AnnotationContext(), tick);
    await context.refreshAsync();
    await Promise.all([context.stop(), context.start(), context.start(), context.stop(), context.close()]);
    expect(log).toEqual(['started', 'stopped', 'started', 'stopped', 'destroyed']);
  });

  test('fails if nothing can ever settle it', async () => {
    const { lines } = await runScript(`
      class Web { isAutoStartup() { return true; } isRunning() {} stop() {} start() { return new Promise(() => {}); } }
      h.AnnotationContext.create(Web).catch((error) => console.log(error.message));`);
    expect(lines[0]).toMatch(/^start\(\) of Web failed: its promise can never settle/);
  });
});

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

test('a parent waits for its bean that a child asked for', async () => {
  const parent = new AnnotationContext();
  gated(parent, 'db').open();
  const cache = gated(parent, 'cache', { inject: ['db'], lazyInit: true });
  await parent.refreshAsync();
  const asked = new AnnotationContext([], { parent }).getBeanAsync('cache');
  const closed = parent.close();
  cache.open();
  await Promise.all([asked, closed]);
  expect(log.slice(2)).toEqual(['destroy cache', 'destroy db']);
});

test('close() during a refresh waits for its rollback', async () => {
  const context = new AnnotationContext();
  const a = gated(context, 'a');
  gated(context, 'b', { inject: ['a'] });
  const failed = rejectionOf(context.refreshAsync());
  const closed = context.close().then(() => log.push('closed'));
  await tick();
  a.open();
  await closed;
  expect(log).toEqual(['begin a', 'destroy a', 'closed']);
  expect(await failed).toMatchObject({
    code: 'ILLEGAL_STATE',
    message: expect.stringContaining('closed while it was starting'),
  });
});

describe('a step of a subclass', () => {
  class Slow {
    ready = false;
    @PostConstruct async init() {
      await tick();
      this.ready = true;
    }
  }
  class Mine extends AnnotationContext {
    protected override async onRefresh() {
      await tick();
      log.push('onRefresh');
    }
    protected override finishBeanFactoryInitialization(factory) {
      void super.finishBeanFactoryInitialization(factory);
    }
    protected override finishRefresh() {
      log.push(`ready: ${this.getBean(Slow).ready}`);
      return super.finishRefresh();
    }
  }

  test("may be async, and may drop the base step's promise", async () => {
    expect(await Mine.create(Slow)).toBeInstanceOf(Mine);
    expect(log).toEqual(['onRefresh', 'ready: true']);
  });

  test('that is async is named by a synchronous refresh', () => {
    expect(thrownBy(() => new Mine().refresh()).message).toBe(
      'onRefresh() returned a promise. Write: await context.refreshAsync()',
    );
  });
});
