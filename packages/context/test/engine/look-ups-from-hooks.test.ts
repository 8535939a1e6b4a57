import { AnnotationContext, Autowired, Component, Lazy, PostConstruct, Scope } from 'haricot';
import { collectWarnings, thrownBy, tick } from '../support/helpers';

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

describe('async beans that look each other up do not start each other without end', () => {
  async function attemptsOf(
    define: (context: AnnotationContext, lookingUp: (name: string) => () => Promise<object>) => void,
  ) {
    let attempts = 0;
    const { warnings, logger } = collectWarnings();
    const context = new AnnotationContext({ logger });
    define(context, (name) => async () => {
      await tick();
      if (++attempts > 50) throw new Error('without end');
      return context.getBean(name) as object;
    });
    context.refresh();
    expect(thrownBy(() => context.getBean('a')).code).toBe('ASYNC_REQUIRED');
    for (let turn = 0; turn < 60; turn++) await tick();
    expect(warnings[0]).toContain('is asynchronous');
    const first = attempts;
    // Nothing is held against a bean once all has settled.
    thrownBy(() => context.getBean('a'));
    for (let turn = 0; turn < 60; turn++) await tick();
    return [first, attempts - first];
  }
  class Part {}

  test('a prototype that looks up the singleton that needs it', async () => {
    const attempts = await attemptsOf((context, lookingUp) => {
      context.registerBean(Part, () => new Part(), { name: 'a', inject: ['b'], lazyInit: true });
      context.registerBean(Part, lookingUp('a'), { name: 'b', scope: 'prototype' });
    });
    expect(attempts).toEqual([2, 2]);
  });

  test('a ring of singletons', async () => {
    const attempts = await attemptsOf((context, lookingUp) => {
      for (const [name, next] of ['ab', 'bc', 'ca'])
        context.registerBean(Part, lookingUp(next!), { name, lazyInit: true });
    });
    expect(attempts).toEqual([3, 3]);
  });
});
