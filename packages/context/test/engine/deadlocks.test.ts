import {
  AnnotationContext,
  ApplicationContext,
  Autowired,
  Bean,
  Component,
  Configuration,
  PostConstruct,
  provider,
  Scope,
  type Provider,
} from 'haricot';
import { runScript } from '../../../../test-support/processes';
import { gate, rejectionOf, thrownBy, tick } from '../support/helpers';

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
