import { EventEmitter } from 'node:events';
import {
  AnnotationContext,
  ApplicationContext,
  ApplicationEventPublisher,
  Autowired,
  Component,
  Environment,
  InjectionToken,
  Lazy,
  MessageSource,
  optional,
  Order,
  PostConstruct,
  Qualifier,
  Resource,
  ResourceLoader,
  ResourcePatternResolver,
  value,
  Value,
} from 'haricot';
import { tempFolder } from '../../../../test-support/files';
import { problemsOf } from '../support/helpers';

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
