import { EventEmitter } from 'node:events';
import {
  all,
  AnnotationContext,
  ApplicationContext,
  ApplicationEventPublisher,
  Autowired,
  Bean,
  Component,
  Configuration,
  DependsOn,
  Environment,
  forwardRef,
  Import,
  InjectionToken,
  lazy,
  Lazy,
  mapOf,
  MessageSource,
  optional,
  Order,
  PostConstruct,
  PreDestroy,
  Primary,
  Profile,
  provider,
  qualified,
  Qualifier,
  Resource,
  ResourceLoader,
  ResourcePatternResolver,
  Scope,
  value,
  Value,
  type Provider,
} from 'haricot';
import { tempFolder } from '../../../test-support/files';
import { problemsOf, thrownBy } from './support/helpers';

class Clock {}
abstract class Gear {}
@Order(2)
class Drill extends Gear {}
@Order(1)
class Saw extends Gear {}

describe('injection points', () => {
  test('constructor, field, setter and method, all before init', () => {
    @Component
    class Subject {
      @Autowired field: Clock;
      seen: unknown[] = [];
      constructor(readonly argument: Clock) {}
      @Autowired set accessor(clock: Clock) {
        this.seen.push(clock);
      }
      @Autowired configure(clock: Clock, @Value('${size:3}') size: number, @Qualifier('saw') gear: Gear) {
        this.seen.push(clock, size, gear);
      }
      @Autowired([Drill, 'saw']) keyed(first: unknown, second: unknown) {
        this.seen.push(first, second);
      }
      @PostConstruct init() {
        this.seen.push(this.field, this.argument);
      }
    }
    const context = new AnnotationContext([Subject, Clock, Drill, Saw]);
    const [clock, drill, saw] = [Clock, Drill, Saw].map((type) => context.getBean(type));
    expect(context.getBean(Subject).seen).toStrictEqual([clock, clock, 3, saw, drill, saw, clock, clock]);
  });

  test('a token, a name, and an inject list with no metadata', () => {
    const TIME = new InjectionToken<Clock>('Time');
    @Component({ name: ['wall', 'kitchen'], provides: [TIME] })
    class WallClock {}
    class Subject {
      constructor(...args: unknown[]) {
        Object.assign(this, { args });
      }
    }
    Component({ inject: [TIME, 'kitchen', value('${port}', Number)] })(Subject);
    const context = new AnnotationContext([Subject, WallClock], { properties: { port: '80' } });
    expect(context.getBean(Subject)).toEqual({ args: [expect.any(WallClock), expect.any(WallClock), 80] });
  });

  test('eager, lazy and inherited fields are set before init', () => {
    class Base {
      @Autowired inherited: Clock;
    }
    class Subject extends Base {
      @Autowired @Lazy delayed: Saw;
      @Autowired own: Drill;
      atInit: boolean[];
      @PostConstruct init() {
        this.atInit = [
          this.inherited instanceof Clock,
          this.delayed instanceof Saw,
          this.own instanceof Drill,
        ];
      }
    }
    expect(new AnnotationContext([Subject, Clock, Saw, Drill]).getBean(Subject).atInit).toEqual([
      true,
      true,
      true,
    ]);
  });

  test("a subclass and a mixin with no constructor get the base's dependencies", () => {
    @Component
    class Base {
      constructor(readonly clock: Clock) {}
    }
    @Component({ inject: ['saw'] })
    class Keyed {
      constructor(readonly gear: unknown) {}
    }
    const stamped = (type: typeof Base) => {
      @Component
      class Stamped extends type {
        stamp = 1;
        constructor(...args: [Clock]) {
          super(...args);
        }
      }
      return Stamped;
    };
    @Component
    class Sub extends Base {}
    @Component
    class Mixed extends stamped(Base) {}
    @Component
    class KeyedSub extends Keyed {}
    const context = new AnnotationContext([Sub, Mixed, KeyedSub, Clock, Saw]);
    expect([
      context.getBean(Sub).clock,
      context.getBean(Mixed).clock,
      context.getBean(KeyedSub).gear,
    ]).toStrictEqual([new Clock(), new Clock(), new Saw()]);
  });

  test("a subclass's own constructor takes nothing from its parent's parameters", () => {
    @Component
    class Parent {
      constructor(@Autowired(optional(Clock)) readonly clock?: Clock) {}
    }
    @Component
    class Child extends Parent {
      constructor(readonly gear: Gear) {
        super();
      }
    }
    @Component
    class Empty extends Child {
      constructor() {
        super(new Saw());
      }
    }
    expect(problemsOf(Child)).toMatchObject([{ code: 'NO_SUCH_BEAN', bean: 'child' }]);
    expect(new AnnotationContext(Parent).getBean(Parent).clock).toBeUndefined();
    expect(new AnnotationContext(Empty).getBean(Empty).gear).toBeInstanceOf(Saw);
  });

  test("a built-in base class needs no arguments, and the user's undecorated one is a problem", () => {
    @Component
    class Bus extends EventEmitter {}
    @Component
    class Cache extends Map {}
    class Base {
      constructor(readonly clock: Clock) {}
    }
    @Component
    class Sub extends Base {}
    expect(new AnnotationContext([Bus, Cache]).getBean(EventEmitter)).toBeInstanceOf(Bus);
    expect(problemsOf([Sub, Clock])).toMatchObject([
      { code: 'UNKNOWN_TYPE', message: expect.stringContaining('Base has no decorator') },
    ]);
  });

  test('a parameter with a default value keeps it where no bean fits', () => {
    @Component
    class Subject {
      constructor(
        readonly clock: Clock = 'mine',
        readonly retries = 3,
        readonly options = { a: [1, 2], b: ')' },
        readonly saw: Saw = 'mine',
      ) {}
    }
    @Component
    class Tricky {
      constructor(
        readonly retries = 3,
        readonly required: object,
      ) {}
    }
    expect({ ...new AnnotationContext([Subject, Saw]).getBean(Subject) }).toStrictEqual({
      clock: 'mine',
      retries: 3,
      options: { a: [1, 2], b: ')' },
      saw: new Saw(),
    });
    expect(problemsOf(Tricky)).toMatchObject([
      { code: 'UNKNOWN_TYPE', message: expect.stringContaining('parameter 2') },
    ]);
  });

  test('a @Value field with no emitted type converts as its initial value shows', () => {
    class Server {
      @Value('${port}') port = 80;
      @Value('${tls}') tls = true;
      @Value('${port}') text = '';
    }
    expect(
      new AnnotationContext(Server, { properties: { port: '0x10', tls: 'false' } }).getBean(Server),
    ).toEqual({ port: 16, tls: false, text: '0x10' });
  });

  test("the context's own parts are injected, and so are resources", () => {
    const folder = tempFolder({ 'mail.txt': 'Dear', 'rules/b.json': '2', 'rules/a.json': '1' });
    const roles = [
      ApplicationContext,
      AnnotationContext,
      ApplicationEventPublisher,
      MessageSource,
      ResourceLoader,
      ResourcePatternResolver,
    ];
    class Subject {
      @Autowired environment: Environment;
      @Value('classpath:mail.txt') template: Resource;
      @Value('mail.txt') plain: Resource;
      @Value('classpath*:rules/*.json', [Resource]) rules: Resource[];
    }
    roles.forEach((role, index) => Autowired(role)(Subject.prototype, `role${index}`));
    const context = new AnnotationContext(Subject, { classpath: [folder] });
    const subject = context.getBean(Subject);
    for (const index of roles.keys()) expect(subject[`role${index}`]).toBe(context);
    expect(subject.environment).toBe(context.getEnvironment());
    expect(
      [subject.template, subject.plain, ...subject.rules].map((each) => each.getContentAsString()),
    ).toEqual(['Dear', 'Dear', '1', '2']);
  });
});

describe('wrappers', () => {
  const inject = (key, classes: (new () => unknown)[] = [Drill, Saw]) => {
    class Subject {
      got = 'default' as never;
    }
    Autowired(key)(Subject.prototype, 'got');
    return new AnnotationContext([Subject, ...classes]).getBean(Subject).got as ReturnType<typeof JSON.parse>;
  };

  test('each gives its shape, and they nest', () => {
    expect(inject(all(Gear))).toStrictEqual([new Saw(), new Drill()]);
    expect([...inject(mapOf(Gear)).keys()]).toEqual(['saw', 'drill']);
    expect(inject(qualified(Gear, 'drill'))).toBeInstanceOf(Drill);
    expect(inject(forwardRef(() => Saw))).toBeInstanceOf(Saw);
    expect(inject(provider(all(Gear))).get()).toHaveLength(2);
    expect(inject(provider(optional(Clock))).get()).toBeUndefined();
    expect(inject(optional(provider(Clock)))).toBe('default');
    expect(inject(optional(value('${absent}')))).toBe('default');
    expect(thrownBy(() => inject(all(provider(Gear)))).message).toContain('Put provider() outermost');
  });

  test('a provider asks each time, and a proxy keeps its prototype', () => {
    let made = 0;
    @Scope('prototype')
    class Counter {
      #count = 0;
      id = ++made;
      next() {
        return ++this.#count;
      }
    }
    const [counters, proxy] = [inject(provider(Counter), [Counter]), inject(lazy(Counter), [Counter])];
    expect([made, proxy instanceof Counter]).toEqual([0, true]);
    expect([counters.get().id, counters.get().id]).toEqual([1, 2]);
    proxy.extra = true;
    expect([proxy.next(), proxy.next(), { ...proxy }, 'id' in proxy]).toEqual([
      1,
      2,
      { id: 3, extra: true },
      true,
    ]);
  });

  test('provider and lazy break a constructor cycle', () => {
    @Component
    class Orders {
      constructor(
        @Autowired(provider(forwardRef(() => Stock))) readonly stock: Provider<{ orders: Orders }>,
      ) {}
    }
    @Component
    class Stock {
      constructor(readonly orders: Orders) {}
    }
    const orders = new AnnotationContext([Orders, Stock]).getBean(Orders);
    expect(orders.stock.get().orders).toBe(orders);
  });
});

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

describe('names', () => {
  const mapper = () => {
    @Component
    class Mapper {}
    return Mapper;
  };

  test('two classes of one name inject by type, and only their name is ambiguous', () => {
    const [first, second] = [mapper(), mapper()];
    const context = new AnnotationContext([first, second]);
    expect(context.getBean(second)).toBeInstanceOf(second);
    expect(thrownBy(() => context.getBean('mapper'))).toMatchObject({
      code: 'AMBIGUOUS_BEAN',
      message: expect.stringMatching(/(injection\.test\.ts:\d+[^]*){2}/),
    });
  });

  test('a map that would hold both is ambiguous', () => {
    const gears = [0, 1].map(() => class Twin extends Gear {});
    class Subject {
      @Autowired(mapOf(Gear)) gears: unknown;
    }
    expect(problemsOf([Subject, ...gears])).toMatchObject([{ code: 'AMBIGUOUS_BEAN', bean: 'subject' }]);
  });

  test('a repeated explicit name or alias is a problem', () => {
    @Component('db')
    class First {}
    @Component({ name: ['other', 'db'] })
    class Second {}
    expect(problemsOf([First, Second])).toMatchObject([
      { code: 'DUPLICATE_BEAN', message: expect.stringMatching(/"db"\nFirst.*\nSecond/) },
    ]);
  });

  test('@DependsOn takes names and classes', () => {
    const made: string[] = [];
    const logging = (name: string) =>
      ({
        [name]: class {
          constructor() {
            made.push(name);
          }
        },
      })[name]!;
    const [A, B, C] = ['A', 'B', 'C'].map(logging);
    DependsOn('c', B!)(A!);
    new AnnotationContext([A!, B!, C!]);
    expect(made).toEqual(['C', 'B', 'A']);
  });
});

describe('overrides', () => {
  const log: string[] = [];
  @Component
  class Real extends Gear {
    constructor(_missing: Clock) {
      super();
      log.push('built');
    }
    @PreDestroy end() {}
  }
  @Component
  class User {
    constructor(readonly gear: Gear) {}
  }

  test('the original is not built, its needs are not required, and the stand-in is not touched', async () => {
    const mock = new Proxy({}, { get: (_, key) => () => log.push(String(key)) });
    const context = await AnnotationContext.create([Real, User], { overrides: [[Gear, mock]] });
    expect(context.getBean(User).gear === mock && context.getBean(Real) === mock).toBe(true);
    await context.close();
    expect(log).toEqual([]);
  });

  test('one that matches no bean is a problem', () => {
    expect(problemsOf(Saw, { overrides: [[Drill, {}]] })).toMatchObject([
      { code: 'NO_SUCH_BEAN', message: expect.stringContaining('for an override') },
    ]);
  });

  test('two contexts share no instance', () => {
    expect(new AnnotationContext(Saw).getBean(Saw)).not.toBe(new AnnotationContext(Saw).getBean(Saw));
  });
});
