import { AsyncLocalStorage } from 'node:async_hooks';
import { AnnotationContext, Autowired, Bean, PreDestroy, Scope, type CustomScope } from 'haricot';
import { rejectionOf, thrownBy } from '../support/helpers';

let log: string[];
beforeEach(() => (log = []));

@Scope('request')
class Caller {
  name = '';
  @PreDestroy end() {
    log.push(`end ${this.name}`);
  }
}

describe('a scope of your own', () => {
  class Sessions implements CustomScope {
    current = new AsyncLocalStorage<Map<string, unknown>>();
    destroyers: (() => Promise<void>)[] = [];
    get(name: string, create: () => unknown) {
      const beans = this.current.getStore();
      if (!beans) throw new Error('no session');
      if (!beans.has(name)) beans.set(name, create());
      return beans.get(name);
    }
    remove(name: string) {
      this.current.getStore()!.delete(name);
    }
    registerDestructionCallback(_name: string, destroy: () => Promise<void>) {
      this.destroyers.push(destroy);
    }
  }
  const start = (...classes) => {
    const [context, sessions] = [new AnnotationContext(), new Sessions()];
    context.registerScope('session', sessions);
    context.register(...classes);
    context.refresh();
    return { context, sessions };
  };

  test('keeps async beans, forgets a failed one, and destroys each once', async () => {
    let attempts = 0;
    class Config {
      @Bean @Scope('session') async cart() {
        if (++attempts === 1) throw new Error('refused');
        return { close: () => log.push('closed') };
      }
    }
    const { context, sessions } = start(Config);
    await sessions.current.run(new Map(), async () => {
      expect((await rejectionOf(context.getBeanAsync('cart'))).cause.message).toBe('refused');
      const [first, second] = await Promise.all([context.getBeanAsync('cart'), context.getBeanAsync('cart')]);
      expect(first === second && first === context.getBean('cart')).toBe(true);
    });
    await Promise.all([...sessions.destroyers, ...sessions.destroyers].map((destroy) => destroy()));
    expect(log).toEqual(['closed']);
    expect(thrownBy(() => context.getBean('cart')).message).toContain(
      'failed in the scope "session": no session',
    );
  });

  test('is checked in the plan', () => {
    @Scope('session')
    class Cart {
      @Autowired caller: Caller;
    }
    class Shop {
      @Autowired cart: Cart;
    }
    @Scope('sesion')
    class Typo {}
    expect(thrownBy(() => start(Cart, Shop, Caller, Typo)).problems).toMatchObject([
      { code: 'INVALID_VALUE', message: expect.stringContaining('Did you mean "session"?') },
      { code: 'CAPTIVE_DEPENDENCY', bean: 'cart' },
      { code: 'CAPTIVE_DEPENDENCY', bean: 'shop' },
    ]);
  });
});
