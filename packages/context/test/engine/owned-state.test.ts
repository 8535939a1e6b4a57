import { AnnotationContext, Component, provider, Scope, type Provider } from 'haricot';
import { runScript } from '../../../../test-support/processes';
import { collectWarnings, gate, rejectionOf, tick } from '../support/helpers';
import { COUNT_STEPS } from '../support/steps';

const isOrdinary = (promise: Promise<unknown>) =>
  Object.getPrototypeOf(promise) === Promise.prototype && promise.constructor === Promise;

/** "db" is ready when its gate opens. "warmer" needs "cache", whose factory the test gives. */
function appWith(factory: (context: AnnotationContext) => unknown, { lazyInit = false, ...options } = {}) {
  const db = gate<object>();
  const context = new AnnotationContext(options);
  context.registerBeanDefinition('db', { lazyInit: true, factory: () => db.promise });
  context.registerBeanDefinition('cache', { lazyInit, factory: () => factory(context) });
  context.registerBeanDefinition('warmer', { lazyInit, dependsOn: ['cache'], factory: () => ({}) });
  return { context, openDb: () => db.open({}) };
}

describe("the user's promises", () => {
  test("are ordinary again once a bean's look-up has settled", async () => {
    const promises: Promise<unknown>[] = [];
    const { context, openDb } = appWith((context) => {
      const db = context.getBeanAsync('db');
      const helper = (async () => [await db])();
      promises.push(db, helper, db.then(String), db.finally(String), Promise.resolve(db));
      return helper;
    });
    const started = context.refreshAsync();
    await tick();
    openDb();
    await started;
    promises.push(promises[0]!.then(String));
    expect(promises.map(isOrdinary)).toEqual(promises.map(() => true));
  });

  test('are never touched for a caller that is no bean, though a bean is pending', async () => {
    const { context, openDb } = appWith(() => ({}));
    context.refresh();
    const first = context.getBeanAsync('db');
    await tick();
    const second = context.getBeanAsync('db');
    expect([first, second, second.then(String)].map(isOrdinary)).toEqual([true, true, true]);
    openDb();
    expect(await second).toBe(await first);
  });

  test("are never touched because of another context's refresh", async () => {
    const slow = appWith(() => tick().then(() => ({})));
    const other = appWith(() => ({}));
    other.context.refresh();
    const started = slow.context.refreshAsync();
    expect(isOrdinary(other.context.getBeanAsync('db'))).toBe(true);
    other.openDb();
    await started;
  });

  test('keep no result of a queue that began with a look-up, and no hook stays on', async () => {
    const { lines, stderr } = await runScript(
      `const { executionAsyncId } = require('node:async_hooks');
      const results = [];
      const job = () => (results.push(new WeakRef({})), results.at(-1).deref());
      const context = new h.AnnotationContext();
      context.registerBeanDefinition('db', { lazyInit: true, factory: () => new Promise((done) => setTimeout(done, 1, {})) });
      context.registerBeanDefinition('queue', { lazyInit: true, factory() {
        let tail = context.getBeanAsync('db');
        for (let count = 0; count < 100; count++) tail = tail.then(job);
        return { tail };
      } });
      context.refresh();
      context.getBeanAsync('queue').then(async (queue) => {
        await queue.tail;
        await new Promise(setImmediate);
        gc();
        console.log(results.filter((each) => each.deref()).length, await queue.tail.then(executionAsyncId));
      });`,
      ['--expose-gc'],
    );
    expect([stderr, lines]).toEqual(['', ['1 0']]);
  });
});

describe.each([
  ['in a refresh', false, (context: AnnotationContext) => context.refreshAsync()],
  [
    'in a lazy bean',
    true,
    (context: AnnotationContext) => (context.refresh(), context.getBeanAsync('cache')),
  ],
  [
    'in a bean that a synchronous look-up gave up on',
    true,
    (context: AnnotationContext) => {
      context.refresh();
      expect(() => context.getBean('cache')).toThrow('is asynchronous');
      return context.getBeanAsync('cache');
    },
  ],
])('%s', (_name, lazyInit, start) => {
  test("a helper's second look-up is refused if it needs the helper's own bean", async () => {
    const { logger } = collectWarnings();
    const { context, openDb } = appWith(
      async (context) => {
        const load = async () => [await context.getBeanAsync('db'), await context.getBeanAsync('warmer')];
        await tick();
        return [await load()];
      },
      { lazyInit, logger },
    );
    void tick().then(tick).then(openDb);
    expect((await rejectionOf(start(context))).code).toBe('CIRCULAR_DEPENDENCY');
  });

  test('a look-up that is only started in finally() gets its bean', async () => {
    let warmer: Promise<unknown> | undefined;
    const { context, openDb } = appWith(
      async (context) => {
        const db = context.getBeanAsync('db');
        void db.finally(() => (warmer = context.getBeanAsync('warmer')));
        await db;
        await tick();
        return {};
      },
      { lazyInit },
    );
    void tick().then(openDb);
    await start(context);
    expect(await warmer).toBe(context.getBean('warmer'));
  });
});

describe('a prototype that looks itself up after an await', () => {
  function echoing(goOn: (depth: number, lookUp: () => Promise<unknown>) => unknown) {
    let depth = 0;
    const context = new AnnotationContext();
    context.registerBeanDefinition('echo', {
      scope: 'prototype',
      factory: async () => (await null, [await goOn(++depth, () => context.getBeanAsync('echo'))]),
    });
    context.refresh();
    return context.getBeanAsync('echo');
  }

  test('is CIRCULAR_DEPENDENCY if it never stops', async () => {
    const error = await rejectionOf(echoing((depth, lookUp) => depth < 30_000 && lookUp()));
    expect(error).toMatchObject({ code: 'CIRCULAR_DEPENDENCY' });
    expect(error.message).toContain('"echo" → "echo"');
  });

  test('is CIRCULAR_DEPENDENCY if a post-processor does it', async () => {
    let depth = 0;
    @Scope('prototype')
    class Echo {}
    class Twin {
      async postProcessAfterInitialization() {
        await null;
        if (++depth < 30_000) await context.getBeanAsync(Echo);
      }
    }
    const context = new AnnotationContext([Twin, Echo]);
    expect(await rejectionOf(context.getBeanAsync(Echo))).toMatchObject({ code: 'CIRCULAR_DEPENDENCY' });
  });

  test('may go deep', async () => {
    let deepest = 0;
    await echoing((depth, lookUp) => (deepest = depth) < 2_000 && lookUp());
    expect(deepest).toBe(2_000);
  });
});

describe('a slow bean', () => {
  beforeEach(() => jest.useFakeTimers({ doNotFake: ['setImmediate', 'queueMicrotask', 'nextTick'] }));
  afterEach(() => jest.useRealTimers());

  async function warningsFor(lookUp: (context: AnnotationContext) => Promise<unknown>, options = {}) {
    const { warnings, logger } = collectWarnings();
    const { context, openDb } = appWith(() => ({}), { logger, ...options });
    context.registerBeanDefinition('unit', {
      scope: 'request',
      factory: () => Promise.all([context.getBeanAsync('db')]),
    });
    context.refresh();
    const lookUps = Array.from({ length: 50 }, () => context.runInRequestScope(() => lookUp(context)));
    await tick();
    jest.advanceTimersByTime(60_000);
    openDb();
    await Promise.all(lookUps);
    return warnings;
  }

  test('gives no warning to callers that are no beans', async () => {
    expect(await warningsFor((context) => context.getBeanAsync('db'))).toEqual([]);
  });

  test('gives no warning to a look-up whose bean has finished without it', async () => {
    const { warnings, logger } = collectWarnings();
    const { context, openDb } = appWith((context) => ({ db: context.getBeanAsync('db') }), {
      logger,
      lazyInit: true,
    });
    context.refresh();
    const first = context.getBeanAsync('db');
    context.getBean('cache');
    await tick();
    jest.advanceTimersByTime(60_000);
    openDb();
    await first;
    expect(warnings).toEqual([]);
  });

  test('gives one warning, which its code silences, however many beans wait for it', async () => {
    const lookUp = (context: AnnotationContext) => context.getBeanAsync('unit');
    expect(await warningsFor(lookUp)).toEqual([expect.stringMatching(/^POSSIBLE_DEADLOCK: .*"db"/)]);
    expect(await warningsFor(lookUp, { ignoreWarnings: ['POSSIBLE_DEADLOCK'] })).toEqual([]);
  });
});

test("one request's ASYNC_REQUIRED changes nothing in another", async () => {
  const slowUser = gate();
  let userIsReady: () => Promise<void> = () => slowUser.promise;
  @Scope('request')
  class Session {
    afterPropertiesSet() {
      return tick();
    }
  }
  @Scope('request')
  class User {
    afterPropertiesSet() {
      return userIsReady();
    }
  }
  @Component({ inject: [Session, provider(User)] })
  @Scope('request')
  class Cart {
    constructor(_session: Session, users: Provider<User>) {
      users.get();
    }
  }
  const context = new AnnotationContext([Session, User, Cart]);
  const forgetful = context.openRequestScope();
  expect((await rejectionOf(forgetful.run(() => context.getBeanAsync(Cart)))).code).toBe('ASYNC_REQUIRED');
  userIsReady = tick;
  await context.runInRequestScope(async () => {
    await Promise.all([context.getBeanAsync(Session), context.getBeanAsync(User)]);
    expect(context.getBean(Cart)).toBeInstanceOf(Cart);
  });
  slowUser.open();
  await forgetful.close();
});

test('a request takes no more steps among many waiting requests than among few', async () => {
  const { lines, stderr } = await runScript(`${COUNT_STEPS}
    let gate;
    const context = new h.AnnotationContext();
    context.registerBeanDefinition('session', { scope: 'request', factory: () => gate });
    context.registerBeanDefinition('account', { scope: 'request', factory: async () => [await context.getBeanAsync('session')] });
    context.refresh();
    (async () => {
      for (const count of [50, 1000]) {
        const requests = [];
        let open;
        gate = new Promise((resolve) => (open = resolve));
        stepsSinceLastAsked();
        while (requests.length < count) {
          requests.push(context.runInRequestScope(() => context.getBeanAsync('account')));
          await new Promise(setImmediate);
        }
        open({});
        await Promise.all(requests);
        console.log(stepsSinceLastAsked() / count);
      }
    })();`);
  expect(stderr).toBe('');
  const [few, many] = lines.map(Number);
  expect(few).toBeGreaterThan(0);
  expect(many).toBeLessThan(few! * 1.5);
});
