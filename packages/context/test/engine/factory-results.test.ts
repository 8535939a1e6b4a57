import {
  AnnotationContext,
  Autowired,
  Bean,
  Component,
  Configuration,
  Lazy,
  Scope,
  type ContextOptions,
} from 'haricot';
import { rejectionOf, thrownBy, tick } from '../support/helpers';
import { permutations } from '../support/orders';

describe("a cycle through a field that only a factory's result has", () => {
  class Store {}
  @Component
  class Shop {
    constructor(readonly store: Store) {}
  }
  class DiskStore extends Store {
    @Autowired shop: Shop;
  }
  @Configuration
  class Config {
    @Bean store(): Store {
      return new DiskStore();
    }
  }
  @Configuration
  class AsyncConfig {
    @Bean({ type: Store }) async store() {
      return new DiskStore();
    }
  }

  const stores: Record<string, (context: AnnotationContext) => void> = {
    'a @Bean method': (context) => context.register(Config),
    'a supplier': (context) => context.registerBean(Store, () => new DiskStore()),
    'an async @Bean method': (context) => context.register(AsyncConfig),
  };
  const addShop = (context: AnnotationContext) => context.register(Shop);

  /** Nothing here waits for more than microtasks, so a start that outlasts a few turns is stuck. */
  async function stuck() {
    for (let turn = 0; turn < 10; turn++) await tick();
    throw new Error('The refresh never settled.');
  }

  describe.each([
    ['a @Bean method', 'refresh'],
    ['a @Bean method', 'refreshAsync'],
    ['a supplier', 'refresh'],
    ['a supplier', 'refreshAsync'],
    ['an async @Bean method', 'refreshAsync'],
  ] as const)('from %s, under %s', (source, refresh) => {
    const orders = permutations([stores[source]!, addShop]);
    async function start(order: (typeof orders)[number], options: ContextOptions = {}) {
      const context = new AnnotationContext(options);
      for (const register of order) register(context);
      await Promise.race([context[refresh](), stuck()]);
      return context;
    }

    test('starts in any order, and each holds the other', async () => {
      for (const order of orders) {
        const context = await start(order);
        const [shop, store] = [context.getBean(Shop), context.getBean(Store) as DiskStore];
        expect(shop.store).toBe(store);
        expect(store.shop).toBe(shop);
      }
    });

    test('is named in an error if cycles are forbidden', async () => {
      for (const order of orders) {
        const { code, message } = await rejectionOf(start(order, { allowCircularReferences: false }));
        expect(`${code} ${message}`).toContain('CIRCULAR_DEPENDENCY');
        expect(message).toMatch(/Shop → .*store.* → Shop|store.* → Shop → .*store/i);
      }
    });
  });
});

test("a singleton from a factory may not keep a request bean in its result's field", () => {
  @Scope('request')
  class Caller {}
  class Audit {}
  class CallerAudit extends Audit {
    @Autowired caller: Caller;
  }
  class Config {
    @Bean @Lazy audit(): Audit {
      return new CallerAudit();
    }
  }
  const context = new AnnotationContext([Caller, Config]);
  const ask = () => context.runInRequestScope(() => context.getBean(Audit));
  expect(thrownBy(ask).message).toContain('CAPTIVE_DEPENDENCY');
  // The refused bean is not kept for the next request either.
  expect(thrownBy(ask).message).toContain('CAPTIVE_DEPENDENCY');
});
