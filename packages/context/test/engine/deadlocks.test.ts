import {
  AnnotationContext,
  ApplicationContext,
  Autowired,
  Bean,
  Component,
  Configuration,
  EventListener,
  Lazy,
  PostConstruct,
  provider,
  Scope,
  type ContextOptions,
  type Provider,
} from 'haricot';
import { runScript } from '../../../../test-support/processes';
import { collectWarnings, gate, rejectionOf, thrownBy, tick } from '../support/helpers';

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

describe('a wait that can end is not refused', () => {
  test("a factory awaits another request's work, which looks up that request's own bean", async () => {
    let earlierWork: Promise<unknown> | undefined = undefined;
    const context = new AnnotationContext();
    context.registerBeanDefinition('unit', {
      scope: 'request',
      factory: async () => ({ after: await earlierWork }),
    });
    context.refresh();
    const [earlier, later] = [context.openRequestScope(), context.openRequestScope()];
    const earlierUnit = await earlier.run(() => context.getBeanAsync('unit'));
    earlierWork = earlier.run(async () => {
      await tick();
      return await context.getBeanAsync('unit');
    });
    const laterUnit = await later.run(() => context.getBeanAsync<{ after: unknown }>('unit'));
    expect(laterUnit.after).toBe(earlierUnit);
  });

  test.each([
    ['at once', false],
    ['after a pause', true],
  ])('a hook starts a look-up of its own dependent %s, and awaits something else', async (_name, pauses) => {
    const other = gate();
    @Component
    class Index {
      reader: Promise<unknown>;
      constructor(private readonly context: ApplicationContext) {}
      @PostConstruct async init() {
        if (pauses) await tick();
        this.reader = this.context.getBeanAsync('reader');
        await other.promise;
      }
    }
    @Component
    class Reader {
      constructor(readonly index: Index) {}
    }
    async function openLater() {
      for (let turn = 0; turn < 5; turn++) await tick();
      other.open();
    }
    const [context] = await Promise.all([AnnotationContext.create([Index, Reader]), openLater()]);
    expect(await context.getBean(Index).reader).toBe(context.getBean(Reader));
    expect(context.getBean(Reader).index).toBe(context.getBean(Index));
  });
});

type LookUp = () => Promise<unknown>;

/** The factory of "cache" can look up "warmer", which needs "cache". */
function cacheAndWarmer(factory: (lookUp: LookUp) => unknown, options: ContextOptions = {}) {
  const context = new AnnotationContext(options);
  context.registerBeanDefinition('cache', { factory: () => factory(() => context.getBeanAsync('warmer')) });
  context.registerBeanDefinition('warmer', { dependsOn: ['cache'], factory: () => ({}) });
  return context;
}

// The test runner keeps the event loop alive, so these errors cannot come from an idle process.
describe('a look-up that needs its own asker fails at once', () => {
  test.each<[string, (lookUp: LookUp) => unknown]>([
    ['awaited', async (lookUp) => [await lookUp()]],
    ['returned', (lookUp) => lookUp()],
    ['returned by an async function', async (lookUp) => lookUp()],
    ['returned by a then callback', (lookUp) => tick().then(lookUp)],
    [
      'chained',
      (lookUp) =>
        lookUp()
          .then((warmer) => [warmer])
          .finally(() => {}),
    ],
    [
      'awaited by a helper',
      async (lookUp) => {
        const helper = async () => [await lookUp()];
        await tick();
        return [await helper()];
      },
    ],
    [
      'kept, and awaited later',
      async (lookUp) => {
        const warmer = lookUp();
        await tick();
        return [await warmer];
      },
    ],
  ])('if it is %s', async (_name, factory) => {
    expect(await rejectionOf(cacheAndWarmer(factory).refreshAsync())).toMatchObject({
      code: 'CIRCULAR_DEPENDENCY',
      message: expect.stringContaining('"cache" → "warmer" → "cache"'),
    });
  });

  test('in a request bean', async () => {
    const context = new AnnotationContext();
    context.registerBeanDefinition('unit', {
      scope: 'request',
      factory: async () => {
        await tick();
        return [await context.getBeanAsync('unit')];
      },
    });
    context.refresh();
    expect(await rejectionOf(context.runInRequestScope(() => context.getBeanAsync('unit')))).toMatchObject({
      code: 'CIRCULAR_DEPENDENCY',
      message: expect.stringContaining('"unit" → "unit"'),
    });
  });

  test('in a hook that compiled code has started', async () => {
    let isCached = true;
    @Scope('request')
    class Session {
      afterPropertiesSet() {
        return isCached ? undefined : tick().then(() => context.getBeanAsync(User));
      }
    }
    @Component({ inject: [Session] })
    @Scope('request')
    class User {}
    const context = new AnnotationContext([Session, User]);
    const request = () => context.runInRequestScope(() => context.getBeanAsync(Session));
    for (let count = 0; count < 50; count++) await request();
    isCached = false;
    expect(await rejectionOf(request())).toMatchObject({ code: 'CIRCULAR_DEPENDENCY' });
  });

  test('through an awaited event, whose listener needs the publisher', async () => {
    class Opened {}
    @Lazy
    class Store {
      constructor(private readonly context: ApplicationContext) {}
      @PostConstruct async init() {
        await tick();
        await this.context.publishEventAsync(new Opened());
      }
    }
    @Lazy
    class Audit {
      constructor(_store: Store) {}
      @EventListener(Opened) onOpened() {}
    }
    expect(await rejectionOf(new AnnotationContext([Store, Audit]).getBeanAsync(Store))).toMatchObject({
      code: 'CIRCULAR_DEPENDENCY',
      message: expect.stringContaining('Store → Audit → Store'),
    });
  });

  test('and a factory that catches the error goes on', async () => {
    const context = cacheAndWarmer((lookUp) => lookUp().catch(({ code }) => ({ code })));
    await context.refreshAsync();
    expect(context.getBean('cache')).toEqual({ code: 'CIRCULAR_DEPENDENCY' });
    expect(context.getBean('warmer')).toEqual({});
  });
});

describe('a look-up that its asker can do without gets its bean', () => {
  test.each<[string, (warmer: Promise<unknown>) => unknown]>([
    ['raced with a timer', (warmer) => Promise.race([warmer, tick()])],
    ['chained, and not awaited', (warmer) => void warmer.then(() => {})],
    ['awaited in the background', (warmer) => void (async () => void (await warmer))()],
    ['given to a Promise.all that is not awaited', (warmer) => void Promise.all([warmer])],
  ])('if it is %s', async (_name, use) => {
    const context = cacheAndWarmer(async (lookUp) => {
      const warmer = lookUp();
      await use(warmer);
      await tick();
      return { warmer };
    });
    await context.refreshAsync();
    expect(await context.getBean<{ warmer: unknown }>('cache').warmer).toBe(context.getBean('warmer'));
  });
});

describe('a wait that cannot be traced', () => {
  test.each([
    ['Promise.all', '() => Promise.all([lookUp()])'],
    ['a callback', '() => new Promise((resolve, reject) => lookUp().then(resolve, reject))'],
    ['a helper that had paused', 'async () => [await (async () => (await null, [await lookUp()]))()]'],
  ])('through %s fails when the process has nothing else to do', async (_name, factory) => {
    const { lines, code } = await runScript(`
      const context = new h.AnnotationContext();
      const lookUp = () => context.getBeanAsync('warmer');
      context.registerBeanDefinition('cache', { factory: ${factory} });
      context.registerBeanDefinition('warmer', { dependsOn: ['cache'], factory: () => ({}) });
      context.refreshAsync().catch((error) => console.log(error.code, error.message));`);
    expect(lines[0]).toMatch(/^CIRCULAR_DEPENDENCY .*"cache"/);
    expect(lines[0]).toContain('"warmer"');
    expect(code).toBe(0);
  });

  describe('while something keeps the process alive', () => {
    beforeEach(() => jest.useFakeTimers({ doNotFake: ['setImmediate', 'queueMicrotask', 'nextTick'] }));
    afterEach(() => jest.useRealTimers());

    function startRacing() {
      const { warnings, logger } = collectWarnings();
      const release = gate<object>();
      const context = cacheAndWarmer((lookUp) => Promise.race([lookUp(), release.promise]), { logger });
      const started = context.refreshAsync();
      const finish = () => (release.open({}), started.then(tick));
      return { warnings, finish };
    }

    test('is named by the logger after 10 seconds, once, and may still end', async () => {
      const { warnings, finish } = startRacing();
      await tick();
      jest.advanceTimersByTime(9_999);
      expect(warnings).toEqual([]);
      jest.advanceTimersByTime(1);
      expect(warnings).toEqual([expect.stringContaining('has waited 10 s for its factory of "cache"')]);
      jest.advanceTimersByTime(60_000);
      await finish();
      expect(warnings).toHaveLength(1);
    });

    test('leaves no warning and no timer if it ends in time', async () => {
      const { warnings, finish } = startRacing();
      await tick();
      expect(jest.getTimerCount()).toBe(1);
      await finish();
      expect(jest.getTimerCount()).toBe(0);
      expect(warnings).toEqual([]);
    });
  });
});

test('a look-up that is chained to an earlier one is not taken for that one', async () => {
  const context = new AnnotationContext();
  let later: Promise<unknown>;
  context.registerBeanDefinition('db', { lazyInit: true, factory: () => tick().then(() => ({})) });
  context.registerBeanDefinition('warmer', { dependsOn: ['cache'], factory: () => 'warm' });
  context.registerBeanDefinition('cache', {
    async factory() {
      const db = context.getBeanAsync('db');
      later = db.then(() => context.getBeanAsync('warmer'));
      await db;
      await tick();
      return {};
    },
  });
  await context.refreshAsync();
  expect(await later!).toBe('warm');
});

test("a custom-scoped bean's wait for itself fails at once, also through Promise.resolve", async () => {
  const context = new AnnotationContext();
  let kept: unknown;
  context.registerScope('tenant', { get: (_name, create) => (kept ??= create()) });
  context.registerBeanDefinition('cart', {
    scope: 'tenant',
    factory: async () => (await tick(), [await Promise.resolve(context.getBeanAsync('cart'))]),
  });
  context.refresh();
  await expect(context.getBeanAsync('cart')).rejects.toMatchObject({ code: 'CIRCULAR_DEPENDENCY' });
});
