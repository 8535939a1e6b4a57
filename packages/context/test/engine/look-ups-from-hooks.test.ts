import { AnnotationContext, Autowired, Component, Lazy, PostConstruct, Scope } from 'haricot';
import { collectWarnings, tick } from '../support/helpers';

test('a singleton may start a look-up of the prototype that first asked for it', async () => {
  let started: Promise<unknown> | undefined;
  @Component('pool')
  @Lazy
  class Pool {
    @PostConstruct warmUp() {
      started = context.getBeanAsync(Job);
    }
  }
  @Scope('prototype')
  class Job {
    @Autowired('pool') pool: unknown;
  }
  const context = new AnnotationContext([Pool, Job]);
  context.getBean(Job);
  await expect(started).resolves.toBeInstanceOf(Job);
});

test('a dependent that took a bean early can be looked up at once, and falls with that bean', async () => {
  @Component('pool')
  @Lazy
  class Pool {
    @PostConstruct async open() {
      context.getBean(Client);
      await tick();
      throw new Error('no connection');
    }
  }
  @Lazy
  class Client {
    @Autowired('pool') pool: unknown;
    isClosed = false;
    [Symbol.dispose]() {
      this.isClosed = true;
    }
  }
  const context = new AnnotationContext([Pool, Client]);
  const outcomes = await Promise.allSettled([context.getBeanAsync(Pool), context.getBeanAsync(Client)]);
  expect(outcomes).toMatchObject([
    { status: 'rejected' },
    { status: 'fulfilled', value: { isClosed: true } },
  ]);
});

test("a factory's result gets the bean itself when its field widens a cycle", async () => {
  class Base {}
  class A extends Base {
    @Autowired('c') c: unknown;
  }
  class B extends Base {
    @Autowired('a') a: unknown;
  }
  class C extends Base {
    @Autowired('b') b: unknown;
  }
  const context = new AnnotationContext();
  context.registerBean(Base, () => new A(), { name: 'a', lazyInit: true });
  context.registerBean(Base, () => new B(), { name: 'b', inject: ['c'] });
  context.registerBean(Base, () => new C(), { name: 'c', lazyInit: true });
  await context.refreshAsync();
  expect((context.getBean('b') as B).a === context.getBean('a')).toBe(true);
});

test('an async look-up does not share the refusal of a synchronous one', async () => {
  let started: Promise<unknown> | undefined;
  @Component('pool')
  @Lazy
  class Pool {
    @PostConstruct async open() {
      started = context.getBeanAsync(Client);
      await tick();
    }
  }
  @Lazy
  class Client {
    @Autowired('pool') pool: unknown;
  }
  const context = new AnnotationContext([Pool, Client]);
  expect(() => context.getBean(Client)).toThrow('is asynchronous');
  await expect(started).resolves.toBeInstanceOf(Client);
});

test('a child context that a constructor starts cannot make that very bean again', () => {
  let count = 0;
  const parent = new AnnotationContext();
  class Host {
    constructor() {
      if (++count === 1) new AnnotationContext(Guest, { parent });
    }
  }
  @Component({ inject: [Host] })
  class Guest {
    constructor(readonly host: Host) {}
  }
  parent.register(Host);
  expect(() => parent.refresh()).toThrow(/Host/);
  expect(count).toBe(1);
});

test.each(['prototype', 'singleton'])(
  'an async %s that outlives its starter, and looks that up, does not start it again without end',
  async (scope) => {
    let attempts = 0;
    class Session {
      @PostConstruct init() {
        context.getBean('pool');
      }
    }
    class Pool {
      @PostConstruct init() {
        context.getBean('session');
      }
    }
    const later = (make: () => object) => async () => {
      await tick();
      if (++attempts > 50) throw new Error('without end');
      return make();
    };
    const { warnings, logger } = collectWarnings();
    const context = new AnnotationContext({ logger });
    context.registerBean(
      Session,
      later(() => new Session()),
      { scope, lazyInit: true },
    );
    context.registerBean(
      Pool,
      later(() => new Pool()),
      { lazyInit: true },
    );
    context.refresh();
    await expect(context.getBeanAsync(Pool)).rejects.toMatchObject({ code: 'ASYNC_REQUIRED' });
    for (let turn = 0; turn < 60; turn++) await tick();
    expect(attempts).toBe(4);
    expect(warnings.at(-1)).toMatch(/the wait would never end: Pool .*→ Session .*→ Pool/);
  },
);
