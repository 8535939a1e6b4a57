import { AnnotationContext, Bean, PostConstruct } from 'haricot';
import { thrownBy, tick } from '../support/helpers';

let log: string[];
beforeEach(() => (log = []));

describe('a step of a subclass', () => {
  class Slow {
    ready = false;
    @PostConstruct async init() {
      await tick();
      this.ready = true;
    }
  }
  class Mine extends AnnotationContext {
    protected override async onRefresh() {
      await tick();
      log.push('onRefresh');
    }
    protected override finishBeanFactoryInitialization(factory) {
      void super.finishBeanFactoryInitialization(factory);
    }
    protected override finishRefresh() {
      log.push(`ready: ${this.getBean(Slow).ready}`);
      return super.finishRefresh();
    }
  }

  test("may be async, and may drop the base step's promise", async () => {
    expect(await Mine.create(Slow)).toBeInstanceOf(Mine);
    expect(log).toEqual(['onRefresh', 'ready: true']);
  });

  test('that is async is named by a synchronous refresh', () => {
    expect(thrownBy(() => new Mine().refresh()).message).toBe(
      'onRefresh() returned a promise. Write: await context.refreshAsync()',
    );
  });
});

test('a null bean is passed over by afterSingletonsInstantiated', () => {
  class Warmer {
    afterSingletonsInstantiated() {
      log.push('warmed');
    }
  }
  class Config {
    @Bean({ type: Warmer }) absent() {
      return null;
    }
    @Bean present(): Warmer {
      return new Warmer();
    }
  }
  expect(new AnnotationContext(Config).getBean('absent')).toBeNull();
  expect(log).toEqual(['warmed']);
});
