import {
  AnnotationContext,
  ApplicationContext,
  Autowired,
  Bean,
  Component,
  EventListener,
  FactoryBean,
  Lazy,
  lazy,
  PreDestroy,
  provider,
  type Provider,
} from 'haricot';
import { collectWarnings, rejectionOf, tick } from '../support/helpers';

let log: string[];
beforeEach(() => (log = []));

class Slow {
  @PreDestroy async end() {
    log.push(`${this.constructor.name} begins`);
    await tick();
    log.push(`${this.constructor.name} ends`);
  }
}
const inTurn = (...names: string[]) => names.flatMap((name) => [`${name} begins`, `${name} ends`]);

describe('dependents are destroyed first', () => {
  @Lazy
  class File extends Slow {
    write() {}
  }

  test.each([
    ['a provider', provider(File), (got: Provider<File>) => got.get()],
    ['a proxy', lazy(File), (got: File) => got.write()],
  ])('when they hold %s', async (_name, key, use) => {
    class Writer extends Slow {
      @Autowired(key) file: never;
    }
    const context = new AnnotationContext([Writer, File]);
    use(context.getBean(Writer).file);
    await context.close();
    expect(log).toEqual(inTurn('Writer', 'File'));
  });

  test('when they looked a bean up, and a direct need beats a provider that points back', async () => {
    class First extends Slow {
      @Autowired(provider('looker')) looker: unknown;
    }
    class Found extends Slow {
      @Autowired(provider('looker')) looker: unknown;
    }
    @Component
    class Looker extends Slow {
      constructor(context: ApplicationContext) {
        super();
        context.getBean(Found);
      }
    }
    await new AnnotationContext([First, Found, Looker]).close();
    expect(log).toEqual(inTurn('First', 'Looker', 'Found'));
  });
});

test('every hook is tried, all errors are reported, and a second close is harmless', async () => {
  const failing = (name: string) => {
    class Failing {
      @PreDestroy end() {
        throw new Error(name);
      }
    }
    return Failing;
  };
  const context = new AnnotationContext([failing('first'), Slow, failing('last')]);
  const [error] = await Promise.all([
    rejectionOf(context.close()),
    context.close().then(() => log.push('second close')),
  ]);
  expect(error).toMatchObject({
    code: 'SHUTDOWN_FAILED',
    errors: [{ message: 'last' }, { message: 'first' }],
  });
  expect(error.message).toMatch(/2 steps[^]*1\) end\(\) of Failing.*failed: last\n2\).*failed: first/);
  expect(log).toEqual([...inTurn('Slow'), 'second close']);
});

test('a hook that hangs is named, and the rest go on', async () => {
  class Stuck {
    @PreDestroy end() {
      return new Promise(() => {});
    }
  }
  class Quick {
    @PreDestroy async end() {
      log.push('quick');
    }
  }
  const error = await rejectionOf(
    new AnnotationContext([Quick, Stuck], {
      shutdownTimeout: 5,
      ...{ logger: collectWarnings().logger },
    }).close(),
  );
  expect(error.message).toMatch(/end\(\) of Stuck .* did not finish within 5 ms/);
  expect(log).toEqual(['quick']);
});

test('a bean is closed once, by the first means that applies', async () => {
  const having = (name: string, ...methods: PropertyKey[]) =>
    Object.fromEntries(
      methods.map((method) => [method, () => log.push(`${name} ${String(method).replace(/.*\.|\)/g, '')}`)]),
    );
  const shared = having('shared', 'close');
  class Config {
    @Bean({ destroyMethod: 'quit' }) named() {
      return having('named', 'quit', Symbol.asyncDispose, 'close');
    }
    @Bean both() {
      return having('both', Symbol.asyncDispose, Symbol.dispose, 'close');
    }
    @Bean sync() {
      return having('sync', Symbol.dispose, 'close', 'destroy');
    }
    @Bean one() {
      return shared;
    }
    @Bean same() {
      return shared;
    }
    close() {
      log.push('a component has no inferred close');
    }
  }
  const closed = new AnnotationContext(Config).close();
  expect(log).toEqual(['shared close', 'sync dispose', 'both asyncDispose', 'named quit']);
  await closed;
});

test('an object that two beans give is closed after the dependents of both', async () => {
  class Config {
    @Bean pool() {
      return { close: () => log.push('pool') };
    }
    @Bean({ inject: ['pool'] }) repo(_pool: unknown) {
      return { close: () => log.push('repo') };
    }
    @Bean({ inject: ['pool'] }) dataSource(pool: unknown) {
      return pool;
    }
  }
  await new AnnotationContext(Config).close();
  expect(log).toEqual(['repo', 'pool']);
});

test("a destroy hook still gets a FactoryBean's product, and no destroyed bean hears its events", async () => {
  class Names extends FactoryBean<string> {
    getObject() {
      return 'product';
    }
  }
  class User {
    @Autowired(provider('names')) names: Provider<string>;
    @Autowired context: ApplicationContext;
    @PreDestroy end() {
      log.push(this.names.get());
      this.context.publishEvent(new Date());
    }
  }
  class Ear {
    @EventListener(Date) hear() {
      log.push('heard');
    }
    @PreDestroy end() {}
  }
  const context = new AnnotationContext([Names, User, Ear]);
  context.getBean('names');
  await context.close();
  expect(log).toEqual(['product']);
});
