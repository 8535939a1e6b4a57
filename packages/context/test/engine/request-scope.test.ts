import {
  AnnotationContext,
  Autowired,
  Bean,
  Component,
  Configuration,
  Lazy,
  lazy,
  PostConstruct,
  PreDestroy,
  provider,
  Scope,
  type Provider,
} from 'haricot';
import { runScript } from '../../../../test-support/processes';
import { collectWarnings, gate, problemsOf, rejectionOf, thrownBy, tick } from '../support/helpers';
import { COUNT_STEPS } from '../support/steps';

let log: string[];
beforeEach(() => (log = []));

@Scope('request')
class Caller {
  name = '';
  @PreDestroy end() {
    log.push(`end ${this.name}`);
  }
}

describe('request scope', () => {
  test('1,000 interleaved requests see only their own beans, through a singleton that is made once', async () => {
    class Greeter {
      @Autowired(provider(Caller)) callers: Provider<Caller>;
      @Autowired(lazy(Caller)) caller: Caller;
      @PostConstruct init() {
        log.push('init');
      }
    }
    const context = new AnnotationContext([Greeter, Caller]);
    const greeter = context.getBean(Greeter);
    const names = Array.from({ length: 1000 }, (_, index) => `n${index}`);
    const seen = names.map((name, index) =>
      context.runInRequestScope(async () => {
        context.getBean(Caller).name = name;
        for (let turn = 0; turn < index % 7; turn++) await tick();
        return [greeter.callers.get().name, greeter.caller.name];
      }),
    );
    expect(await Promise.all(seen)).toEqual(names.map((name) => [name, name]));
    expect(log.sort()).toEqual(['init', ...names.map((name) => `end ${name}`)].sort());
  });

  test('requests that wait for one singleton each resume in their own', async () => {
    @Lazy
    class Pool {
      @PostConstruct init() {
        return tick();
      }
    }
    @Scope('request')
    class Session {
      name: string;
      constructor(_pool: Pool, @Autowired(provider(Caller)) callers: Provider<Caller>) {
        this.name = callers.get().name;
      }
    }
    const context = new AnnotationContext([Pool, Session, Caller]);
    const ask = (name: string) =>
      context.runInRequestScope(async () => {
        context.getBean(Caller).name = name;
        return (await context.getBeanAsync(Session)).name;
      });
    expect(await Promise.all(['a', 'b', 'c'].map(ask))).toEqual(['a', 'b', 'c']);
  });

  test('it returns what fn returns, and destroys its beans however fn ends', async () => {
    const context = new AnnotationContext(Caller);
    const named = (name: string) => (context.getBean(Caller).name = name);
    expect(context.runInRequestScope(() => named('sync'))).toBe('sync');
    expect(thrownBy(() => context.runInRequestScope(() => JSON.parse(named('thrown')))).name).toBe(
      'SyntaxError',
    );
    expect(
      await rejectionOf(
        context.runInRequestScope(() => tick().then(() => Promise.reject(named('rejected')))),
      ),
    ).toBe('rejected');
    expect(log).toEqual(['end sync', 'end thrown', 'end rejected']);
  });

  test('a failing destroy hook rejects an async request, and is logged for a synchronous one', async () => {
    @Scope('request')
    class Transaction {
      @PreDestroy commit() {
        throw new Error('conflict');
      }
    }
    const { logger, warnings } = collectWarnings();
    const context = new AnnotationContext(Transaction, { logger });
    expect(
      (await rejectionOf(context.runInRequestScope(async () => context.getBean(Transaction)))).code,
    ).toBe('SHUTDOWN_FAILED');
    context.runInRequestScope(() => context.getBean(Transaction));
    expect(warnings).toEqual([expect.stringContaining('conflict')]);
  });

  test('openRequestScope lasts until its close, or that of the context', async () => {
    const context = new AnnotationContext(Caller);
    const [{ run, close }, forgotten] = [context.openRequestScope(), context.openRequestScope()];
    run(() => (context.getBean(Caller).name = 'first'));
    forgotten.run(() => (context.getBean(Caller).name = 'forgotten'));
    expect(await run(() => tick().then(() => context.getBean(Caller).name))).toBe('first');
    const late = run(() => rejectionOf(tick().then(() => context.getBean(Caller))));
    await Promise.all([close(), close()]);
    expect((await late).message).toContain('its request has ended');
    expect(thrownBy(() => run(() => 1)).code).toBe('ILLEGAL_STATE');
    await context.close();
    await forgotten.close();
    expect(log).toEqual(['end first', 'end forgotten']);
  });

  test('a request spans a family of contexts, and no other', () => {
    @Scope('request')
    class Cart {
      @Autowired caller: Caller;
    }
    const parent = new AnnotationContext(Caller);
    const [child, stranger] = [new AnnotationContext(Cart, { parent }), new AnnotationContext(Caller)];
    parent.runInRequestScope(() => {
      expect(child.getBean(Cart).caller).toBe(parent.getBean(Caller));
      expect(thrownBy(() => stranger.getBean(Caller))).toMatchObject({
        code: 'ILLEGAL_STATE',
        message: expect.stringContaining('runInRequestScope'),
      });
      expect(stranger.runInRequestScope(() => parent.getBean(Caller))).toBe(parent.getBean(Caller));
    });
  });

  test('a child that closes takes only its own beans from the request', async () => {
    @Scope('request')
    class Cart {
      @PreDestroy end() {
        log.push('end cart');
      }
    }
    const parent = new AnnotationContext(Caller);
    await parent.runInRequestScope(async () => {
      parent.getBean(Caller).name = 'Ada';
      const child = new AnnotationContext(Cart, { parent });
      child.getBean(Cart);
      await child.close();
      log.push(parent.getBean(Caller).name);
    });
    expect(log).toEqual(['end cart', 'Ada', 'end Ada']);
  });

  test("a singleton's @Bean method may not call a request bean's", () => {
    @Configuration
    class Config {
      @Bean @Scope('request') user() {
        return {};
      }
      @Bean @Lazy audit() {
        return { user: this.user() };
      }
    }
    const context = new AnnotationContext(Config);
    expect(thrownBy(() => context.runInRequestScope(() => context.getBean('audit'))).code).toBe(
      'CAPTIVE_DEPENDENCY',
    );
  });

  test('a singleton that would keep a request bean is a problem, also through a prototype', () => {
    @Scope('prototype')
    class Helper {
      constructor(_caller: Caller) {}
    }
    class ByField {
      @Autowired helper: Helper;
    }
    @Component
    class Directly {
      constructor(_caller: Caller) {}
    }
    expect(problemsOf([ByField, Directly, Helper, Caller])).toMatchObject([
      { code: 'CAPTIVE_DEPENDENCY', message: expect.stringContaining('ByField → Helper → Caller') },
      { code: 'CAPTIVE_DEPENDENCY', message: expect.stringContaining('Directly → Caller') },
    ]);
  });
});

test('AsyncLocalStorage is not touched until a request opens', async () => {
  const { lines } = await runScript(`
    const { prototype } = require('node:async_hooks').AsyncLocalStorage;
    const { run } = prototype;
    prototype.run = function (...args) { console.log('run'); return run.apply(this, args); };
    const context = new h.AnnotationContext();
    context.registerBeanDefinition('db', { factory: async () => ({}) });
    context.refreshAsync().then(() => { console.log('started'); context.runInRequestScope(() => {}); });`);
  expect(lines).toEqual(['started', 'run']);
});

describe("a request's destroy hooks run inside that request", () => {
  @Scope('request')
  class Receipt {
    @Autowired(provider(Caller)) callers: Provider<Caller>;
    @PreDestroy print() {
      log.push(`receipt for ${this.callers.get().name}`);
    }
  }
  function withOpenRequest() {
    const context = new AnnotationContext([Caller, Receipt]);
    const request = context.openRequestScope();
    request.run(() => {
      context.getBean(Caller).name = 'open';
      context.getBean(Receipt);
    });
    return context;
  }

  test('when the context closes', async () => {
    await withOpenRequest().close();
    expect(log).toEqual(['receipt for open', 'end open']);
  });

  test('when another request closes the context', async () => {
    const context = withOpenRequest();
    await context.runInRequestScope(() => {
      context.getBean(Caller).name = 'closing';
      return context.close();
    });
    expect(log.filter((line) => line !== 'end closing')).toEqual(['receipt for open', 'end open']);
  });
});

test.each(['getBean', 'getBeanAsync'] as const)(
  'what a lazy singleton starts is outside the request that made it with %s',
  async (lookUp) => {
    const turn = gate();
    @Lazy
    class Worker {
      later: Promise<Caller> = turn.promise.then(() => context.getBean(Caller));
    }
    const context = new AnnotationContext([Caller, Worker]);
    await context.runInRequestScope(async () => {
      const caller = context.getBean(Caller);
      const { later } = lookUp === 'getBean' ? context.getBean(Worker) : await context.getBeanAsync(Worker);
      turn.open();
      expect((await rejectionOf(later)).message).toContain('no request is open');
      expect(context.getBean(Caller)).toBe(caller);
    });
  },
);

test('a request takes no more steps for the singletons that its beans reach', async () => {
  const { lines, stderr } = await runScript(`${COUNT_STEPS}
    class Link {}
    class Closable { [Symbol.dispose]() {} }
    for (const length of [5, 500]) {
      const context = new h.AnnotationContext();
      for (let i = 0; i < length; i++) context.registerBeanDefinition('link' + i, { type: Link, inject: i ? ['link' + (i - 1)] : [] });
      context.registerBeanDefinition('lock', { type: Closable, scope: 'request' });
      context.registerBeanDefinition('action', { type: Closable, scope: 'request', inject: ['lock', 'link' + (length - 1)] });
      context.refresh();
      const serve = (requests) => { while (requests--) context.runInRequestScope(() => context.getBean('action')); };
      serve(50);
      stepsSinceLastAsked();
      serve(10);
      console.log(stepsSinceLastAsked());
    }`);
  expect(stderr).toBe('');
  const [few, many] = lines.map(Number);
  expect(few).toBeGreaterThan(0);
  expect(many).toBeLessThan(few! * 1.5);
});
