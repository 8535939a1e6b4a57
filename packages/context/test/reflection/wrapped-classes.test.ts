/* eslint-disable @typescript-eslint/no-explicit-any -- the decorators stand for other people's */
import {
  AnnotationContext,
  Autowired,
  Bean,
  Component,
  Configuration,
  createAnnotation,
  EventListener,
  findAnnotatedMethods,
  findAnnotation,
  PostConstruct,
  PreDestroy,
  Scope,
  Value,
} from 'haricot';
import { IMPORTS, tempApp } from '../../../../test-support/apps';
import { problemsOf, thrownBy } from '../support/helpers';

let log: string[];
beforeEach(() => (log = []));

const wrapperFunction = (type: any) =>
  function wrapper(...args: unknown[]) {
    log.push('wrapper');
    return new type(...args);
  };

const WRAPPERS: Record<string, (type: any) => any> = {
  'a Proxy': (type) =>
    new Proxy(type, { construct: (target, args) => (log.push('wrapper'), new target(...args)) }),
  'a function': (type) => Object.assign(wrapperFunction(type), { prototype: type.prototype }),
  'a function that claims the prototype': (type) =>
    (type.prototype.constructor = Object.assign(wrapperFunction(type), { prototype: type.prototype })),
  'a subclass': (type) =>
    class extends type {
      constructor(...args: unknown[]) {
        log.push('wrapper');
        super(...args);
      }
    },
};

class Db {}
class Missing {}
class Ping {}
const Route = createAnnotation<{ path: string }>('Route');

class Members {
  @Autowired field: Db;
  @PostConstruct open() {
    log.push('open');
  }
  @PreDestroy close() {
    log.push('close');
  }
}

describe.each(Object.entries(WRAPPERS))('a class that is wrapped in %s', (_name, Wrapped) => {
  const placings = {
    'above it': (type) => (Component('shop')((type = Wrapped(type))), Scope('request')(type), type),
    'below it': (type) => (Component('shop')(type), Scope('request')(type), Wrapped(type)),
    'on both sides': (type) => Reflect.decorate([Component('shop'), Wrapped, Scope('request')] as any, type),
  };

  test.each(Object.entries(placings))('keeps every annotation, with ours %s', (_where, decorate) => {
    class Shop extends Members {
      constructor(
        readonly db: Db,
        @Value('${name:corner}') readonly name: string,
      ) {
        super();
      }
      @EventListener hear(_ping: Ping) {
        log.push('ping');
      }
    }
    const Final: typeof Shop = decorate(Shop);
    const context = new AnnotationContext([Db, Final]);
    // Past 32 requests, the look-up is compiled.
    for (let request = 0; request < 40; request++) {
      context.runInRequestScope(() => {
        const shop = context.getBean(Final);
        expect({ ...shop }).toStrictEqual({ db: new Db(), field: new Db(), name: 'corner' });
        expect([context.getBean('shop'), context.getBean(Members)]).toEqual([shop, shop]);
        context.publishEvent(new Ping());
      });
      expect(log.splice(0)).toEqual(['wrapper', 'open', 'ping', 'close']);
    }
  });

  test('has its dependencies checked, however it is registered', () => {
    @Component
    @Wrapped
    class Shop {
      @Autowired field: Missing;
      constructor(_missing: Missing) {}
    }
    const registrations = [
      (context) => context.register(Shop),
      (context) => context.registerBean(Shop),
      (context) => context.registerBeanDefinition('shop', { type: Shop }),
    ];
    for (const register of registrations) {
      const context = new AnnotationContext();
      register(context);
      expect(thrownBy(() => context.refresh()).problems).toMatchObject([
        { code: 'NO_SUCH_BEAN', bean: 'shop', message: expect.stringContaining('constructor parameter 1') },
        { code: 'NO_SUCH_BEAN', bean: 'shop', message: expect.stringContaining('field field') },
      ]);
    }
  });

  test('keeps its @Bean methods, and shows your own annotations', () => {
    @Configuration
    @Route({ path: '/shop' })
    @Wrapped
    class Config {
      @Bean @Route({ path: '/db' }) db(): Db {
        return new Db();
      }
      @Bean same() {
        return this.db();
      }
    }
    const context = new AnnotationContext(Config);
    const config = context.getBean(Config);
    expect(context.getBean('same')).toBe(context.getBean('db'));
    expect([findAnnotation(config, Route), findAnnotation(Config, Route, 'db')]).toEqual([
      { path: '/shop' },
      { path: '/db' },
    ]);
    expect(findAnnotatedMethods(config, Route)).toMatchObject([{ name: 'db' }]);
  });
});

test('a subclass that is written out is no wrapper, and inherits no annotation of the class', () => {
  @Component('real')
  @Scope('prototype')
  class Real {}
  const context = new AnnotationContext(class Fake extends Real {});
  expect([context.getBeanDefinitionNames(), context.isSingleton('fake')]).toEqual([['fake'], true]);
});

describe('a function that leaves no link to its class', () => {
  const Hidden: (type: any) => any = wrapperFunction;

  test("still gets the class's members and hooks, and the arguments that are listed", async () => {
    @Component({ name: 'shop', inject: [Db] })
    @Hidden
    class Shop extends Members {
      constructor(readonly db: Db) {
        super();
      }
    }
    const context = new AnnotationContext([Db, Shop]);
    expect({ ...context.getBean<Shop>('shop') }).toStrictEqual({ db: new Db(), field: new Db() });
    await context.close();
    expect(log).toEqual(['wrapper', 'open', 'close']);
  });

  test('is refused if it hides parameters or annotations', () => {
    @Component
    @Hidden
    class Above {
      constructor(_db: Db) {}
    }
    @Hidden
    @Scope('prototype')
    class Below {}
    expect(thrownBy(() => new AnnotationContext([Db, Above])).message).toContain(
      'Above with a function that hides its parameters',
    );
    expect(thrownBy(() => new AnnotationContext(Below)).message).toContain(
      'Below with a function that hides its annotations',
    );
  });
});

describe('a scan', () => {
  const start = (source: string) => {
    const app = tempApp({
      'src/config.ts': `${IMPORTS}@h.Configuration @h.ComponentScan export class Config {}`,
      'src/a.ts': `${IMPORTS}
        const Proxied = (type) => new Proxy(type, { construct: (target) => Object.assign(new target(), { isWrapped: true }) });
        const Extended = (type) => class extends type { isWrapped = true; };
        ${source}`,
    });
    return new AnnotationContext(app.load('src/config.ts').Config);
  };

  test.each([
    '@Proxied @h.Component export class Mailer {}',
    '@h.Component @Proxied class Mailer {}',
    "@h.Scope('prototype') @Extended @h.Component class Mailer {}",
  ])('takes the class that an import gives, once: %s', (source) => {
    const context = start(source);
    expect(context.getBeanDefinitionNames()).toEqual(['config', 'mailer']);
    expect(context.getBean('mailer')).toEqual({ isWrapped: true });
  });

  test('says why a class that is replaced and not exported is no bean', () => {
    const error = thrownBy(() =>
      start(
        '@Proxied @h.Component class Mailer {} @h.Component class User { constructor(mailer: Mailer) {} }',
      ),
    );
    expect(error.problems[0].message).toContain('a decorator has replaced its class since');
  });

  test('of given modules takes a replacing subclass, and no mixin of a class that is there too', () => {
    const Extended = WRAPPERS['a subclass']!;
    @Extended
    @Component
    class Mailer {}
    @Component
    class Plain {}
    const context = new AnnotationContext({ modules: [{ Mailer, Plain }, { Special: Extended(Plain) }] });
    context.scan();
    context.refresh();
    expect([context.getBeanDefinitionNames().sort(), log]).toEqual([['mailer', 'plain'], ['wrapper']]);
  });
});

test('when a configuration and its subclass collide, the error names both', () => {
  @Configuration
  class Base {
    @Bean('pool') pool() {
      return {};
    }
  }
  @Configuration
  class Special extends Base {}
  expect(problemsOf([Base, Special])[0]!.message).toMatch(/Base\.pool\(\) {2}[^]*Base\.pool\(\) in Special/);
});
