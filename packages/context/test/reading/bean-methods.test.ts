import {
  all,
  AnnotationContext,
  Autowired,
  Bean,
  Configuration,
  Import,
  InjectionToken,
  Lazy,
  Order,
  PostConstruct,
  PreDestroy,
  Primary,
  Profile,
  Scope,
  Value,
} from 'haricot';
import { thrownBy } from '../support/helpers';

class Clock {}
abstract class Gear {}
@Order(2)
class Drill extends Gear {}
@Order(1)
class Saw extends Gear {}

describe('@Bean methods', () => {
  test('in a @Configuration, a call gives the bean of the container', () => {
    let engines = 0;
    @Configuration
    class Garage {
      @Bean car() {
        return { engine: this.engine(), plates: [this.plate('A'), this.plate('B')] };
      }
      @Bean engine() {
        return { number: ++engines };
      }
      @Bean @Scope('prototype') plate(text: string) {
        return { text };
      }
    }
    const context = new AnnotationContext(Garage);
    expect(context.getBean('car')).toEqual({ engine: { number: 1 }, plates: [{ text: 'A' }, { text: 'B' }] });
    expect(context.getBean(Garage).engine()).toBe(context.getBean('engine'));
  });

  test('calls that form a cycle are an error with the path', () => {
    @Configuration
    class Config {
      @Bean a() {
        return this.b();
      }
      @Bean b() {
        return this.a();
      }
    }
    expect(thrownBy(() => new AnnotationContext(Config))).toMatchObject({
      code: 'CIRCULAR_DEPENDENCY',
      message: expect.stringContaining('Config.a() → Config.b() → Config.a()'),
    });
  });

  test('static, inherited and imported ones, with their traits', () => {
    const PORT = new InjectionToken<number>('Port');
    class Base {
      @Bean clock(): Clock {
        return new Clock();
      }
    }
    class Tools {
      @Bean @Primary static drill(): Gear {
        return new Drill();
      }
      @Bean @Lazy saw(): Gear {
        throw new Error('never asked for');
      }
    }
    @Import(Tools)
    class Config extends Base {
      @Bean({ type: PORT, inject: [Clock, Gear] }) port(clock: Clock, gear: Gear) {
        return Number(clock instanceof Clock) + Number(gear instanceof Drill);
      }
    }
    expect(new AnnotationContext(Config).getBean(PORT)).toBe(2);
  });

  test("a result's own annotations apply, though it is declared as its base class", async () => {
    const log: unknown[] = [];
    class Special extends Gear {
      @Autowired clock: Clock;
      @PostConstruct init() {
        log.push(this.clock);
      }
      @PreDestroy end() {
        log.push('end');
      }
    }
    class Config {
      @Bean gear(): Gear {
        return new Special();
      }
    }
    await new AnnotationContext([Config, Clock]).close();
    expect(log).toStrictEqual([new Clock(), 'end']);
  });

  test('in a cycle, a method runs with all that its configuration can have by then', () => {
    @Configuration
    class Config {
      @Value('${url:db}') url: string;
      @Autowired('migrator') migrator: unknown;
      @Bean pool() {
        return { url: this.url };
      }
      @Bean repo() {
        return { pool: this.pool() };
      }
      @Bean({ name: 'migrator', inject: ['repo'] }) makeMigrator(repo: unknown) {
        return { repo };
      }
    }
    const context = new AnnotationContext(Config);
    expect(context.getBean(Config).migrator).toEqual({ repo: { pool: { url: 'db' } } });
    expect(context.getBean<{ pool: unknown }>('repo').pool).toBe(context.getBean('pool'));
  });

  test('a configuration from a supplier has its methods and its conditions', () => {
    class Config {
      @Bean clock(): Clock {
        return new Clock();
      }
    }
    @Profile('prod')
    class Prod {}
    const context = new AnnotationContext();
    context.registerBean(Config, () => new Config());
    context.registerBean(Prod, () => new Prod());
    context.refresh();
    expect(context.getBeanDefinitionNames()).toEqual(['config', 'clock']);
  });

  test('a null bean gets no callback, and is in no collection', () => {
    class Tool extends Gear {
      @Autowired clock: Clock;
      @PostConstruct init() {}
    }
    class Config {
      @Bean({ type: Tool }) tool() {
        return null;
      }
    }
    expect(new AnnotationContext([Config, Clock, Saw]).getBean(all(Gear))).toStrictEqual([new Saw()]);
  });

  test('null is a bean, and undefined is a mistake', () => {
    const returning = (result: unknown) => {
      class Config {
        @Bean thing() {
          return result;
        }
      }
      return new AnnotationContext(Config).getBean('thing');
    };
    expect([returning(null), returning(0), returning('')]).toEqual([null, 0, '']);
    expect(thrownBy(() => returning(undefined))).toMatchObject({
      code: 'BEAN_CREATION',
      message: expect.stringContaining('returned undefined'),
    });
  });
});
