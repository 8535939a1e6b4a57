import {
  AnnotationContext,
  Autowired,
  Bean,
  Component,
  ConditionalOnMissingBean,
  EnableTypeInjection,
  FactoryBean,
  InjectionToken,
  PostConstruct,
  Profile,
  Scope,
  type Class,
  type Provider,
} from 'haricot';
import { collectWarnings, problemsOf, tick } from '../support/helpers';

@EnableTypeInjection
class Typed {}

interface Rule {
  check(): void;
}
interface Repository<T = Order> {
  find(): T;
}
interface Order {
  total: number;
}
interface User {
  name: string;
}

abstract class Table<T> implements Repository<T> {
  find(): T {
    return undefined as T;
  }
}
@Component
class Orders extends Table<Order> {}
@Component
class Users extends Table<User> {}

@Component
class Minimum implements Rule {
  check() {}
}

@Component
class Rules {
  constructor(readonly all: Rule[]) {}
}

@Component
class OneRule {
  constructor(readonly rule: Rule) {}
}

const namesOf = (beans: object[]) => beans.map((bean) => bean.constructor.name);
const messageOf = (...classes: Class[]) => problemsOf([Typed, ...classes])[0]!.message;

test('type arguments must be equal, after defaults, and any matches all', () => {
  @Component
  class Reader {
    constructor(
      readonly users: Repository<User>,
      readonly byDefault: Repository,
      readonly table: Table<Order>,
      readonly all: Repository<unknown>[],
    ) {}
  }
  const { users, byDefault, table, all } = new AnnotationContext([Typed, Orders, Users, Reader]).getBean(
    Reader,
  );
  expect(namesOf([users, byDefault, table, ...all])).toEqual([
    'Users',
    'Orders',
    'Orders',
    'Orders',
    'Users',
  ]);
});

test("a generic base class's constructor and fields get the subclass's arguments", () => {
  abstract class Crud<T> {
    @Autowired field: Repository<T>;
    constructor(readonly repository: Repository<T>) {}
  }
  @Component
  class UserService extends Crud<User> {}
  const { repository, field } = new AnnotationContext([Typed, Orders, Users, UserService]).getBean(
    UserService,
  );
  expect(namesOf([repository, field])).toEqual(['Users', 'Users']);
});

describe('a report mentions the bean that came close', () => {
  test('another type argument', () => {
    @Component
    class Needy {
      constructor(_users: Repository<User>) {}
    }
    expect(messageOf(Orders, Needy)).toMatch(
      /^nothing provides Repository<User>\n[^]*Orders is a Repository<Order>, with another type argument/,
    );
  });

  test('an interface of the same name', () => {
    interface Rule {
      check(): void;
    }
    @Component
    class Namesake implements Rule {
      check() {}
    }
    expect(messageOf(Namesake, OneRule)).toContain('Namesake is another Rule, which only shares the name');
  });

  test('a class that lacks implements, or whose profile is off', () => {
    @Component
    class Lookalike {
      check() {}
    }
    @Component
    @Profile('prod')
    class Live implements Rule {
      check() {}
    }
    expect(messageOf(Lookalike, OneRule)).toContain(
      'Lookalike has its methods, but does not say "implements Rule"',
    );
    expect(messageOf(Live, OneRule)).toContain('Live would match, but its profile "prod" is not active');
  });
});

describe('a collection never loses a member in silence', () => {
  test('to an open generic', () => {
    @Component
    class Memory<T> extends Table<T> {}
    @Component
    class OrderTables {
      constructor(_all: Repository<Order>[]) {}
    }
    expect(messageOf(Orders, Memory, OrderTables)).toMatch(
      /^it cannot be told which beans provide Repository<Order>\n[^]*Memory: it is a Repository<\?>/,
    );
  });

  test('to a @Bean with no return type, unless that is plain', () => {
    const make = (): Rule => new Minimum();
    class Vague {
      @Bean rule() {
        return make();
      }
    }
    class Plain {
      @Bean rule() {
        return new Minimum();
      }
      @Bean options() {
        return { retries: 3 };
      }
    }
    expect(messageOf(Vague, Rules)).toContain('Vague.rule(): ');
    expect(namesOf(new AnnotationContext([Typed, Plain, Rules]).getBean(Rules).all)).toEqual(['Minimum']);
  });

  test('to a token of the same name, or to a bean that is the list itself', () => {
    @Component({ provides: [new InjectionToken('Rule')] })
    class ByToken {}
    class Lists {
      @Bean list(): Rule[] {
        return [];
      }
    }
    expect(messageOf(ByToken, Rules)).toContain('a class or a token named Rule');
    expect(messageOf(Lists, Rules)).toContain('it is itself a Rule[]');
  });
});

test('beans with no facts, and provides, are matched by their classes, with no warning', () => {
  abstract class Channel {}
  class Mail extends Channel {}
  @Component({ provides: [Channel] })
  class Sms {}
  @Component
  class Notifier {
    constructor(
      readonly first: Channel = new Mail(),
      readonly all: Channel[],
      readonly rules: Rule[],
    ) {}
  }
  const { warnings, logger } = collectWarnings();
  const context = new AnnotationContext({ logger });
  context.register(Typed, Sms, Notifier, class Stricter extends Minimum {});
  context.registerBean(Mail, () => new Mail(), { primary: true });
  context.refresh();
  const { first, all, rules } = context.getBean(Notifier);
  expect([namesOf([first, ...all, ...rules]), warnings]).toEqual([['Mail', 'Sms', 'Mail', 'Stricter'], []]);
});

test("a FactoryBean's product is its type argument", () => {
  @Component
  class Maker extends FactoryBean<Rule> {
    getObject() {
      return new Minimum();
    }
  }
  expect(new AnnotationContext([Typed, Maker, OneRule]).getBean(OneRule).rule).toBeInstanceOf(Minimum);
});

test('a fallback gives way to any bean of its interface, in any order', () => {
  @Component
  @ConditionalOnMissingBean
  class Lenient implements Rule {
    check() {}
  }
  class Defaults {
    @Bean @ConditionalOnMissingBean last(): Rule {
      return new Lenient();
    }
  }
  const rulesOf = (...classes: Class[]) =>
    namesOf(new AnnotationContext([Typed, ...classes, Rules]).getBean(Rules).all);
  expect([
    rulesOf(Lenient, Defaults, Minimum),
    rulesOf(Minimum, Lenient, Defaults),
    rulesOf(Defaults, Lenient),
  ]).toEqual([['Minimum'], ['Minimum'], ['Lenient']]);
});

test("an override keeps its bean's types, and a child finds its parent's beans", () => {
  const stub = { check() {} };
  for (const parent of [
    new AnnotationContext([Typed, Minimum], { overrides: [[Minimum, stub]] }),
    new AnnotationContext(Minimum, { overrides: [[Minimum, stub]] }),
  ]) {
    const child = new AnnotationContext([Typed, OneRule, Rules], { parent });
    expect([child.getBean(OneRule).rule, ...child.getBean(Rules).all].map((rule) => rule === stub)).toEqual([
      true,
      true,
    ]);
  }
});

test('it works with cycles, async beans and request beans, which a singleton still may not keep', async () => {
  interface Left {
    right: Right;
  }
  interface Right {
    left: Left;
  }
  interface Caller {
    name?: string;
  }
  @Component
  class A implements Left {
    constructor(
      readonly right: Right,
      readonly callers: Provider<Caller>,
    ) {}
  }
  @Component
  class B implements Right {
    @Autowired left: Left;
    @PostConstruct open() {
      return tick();
    }
  }
  @Component
  @Scope('request')
  class Visitor implements Caller {}
  @Component
  class Captor {
    constructor(_caller: Caller) {}
  }
  const context = await AnnotationContext.create([Typed, A, B, Visitor]);
  const a = context.getBean(A);
  const callers = Array.from({ length: 40 }, () => context.runInRequestScope(() => a.callers.get()));
  expect([a.right.left === a, new Set(callers).size]).toEqual([true, 40]);
  expect(problemsOf([Typed, Visitor, Captor])).toMatchObject([{ code: 'CAPTIVE_DEPENDENCY' }]);
});

test("a factory's result and an object of your own get their members by type", () => {
  class Job {
    @Autowired rule: Rule;
  }
  const context = new AnnotationContext();
  context.register(Typed, Minimum);
  context.registerBeanDefinition('job', { factory: () => new Job() });
  context.refresh();
  expect(namesOf([context.getBean<Job>('job').rule, context.autowireBean(new Job()).rule])).toEqual([
    'Minimum',
    'Minimum',
  ]);
});

describe('two classes of one name in a file are told apart by their lines', () => {
  test('the first', () => {
    @Component
    class Twin {
      constructor(readonly got: Rule) {}
    }
    expect(new AnnotationContext([Typed, Minimum, Orders, Twin]).getBean(Twin).got).toBeInstanceOf(Minimum);
  });

  test('the second', () => {
    @Component
    class Twin {
      constructor(readonly got: Repository) {}
    }
    expect(new AnnotationContext([Typed, Minimum, Orders, Twin]).getBean(Twin).got).toBeInstanceOf(Orders);
  });
});

test('an inspection shows the types as they are written', () => {
  const { beans } = AnnotationContext.inspect([Typed, Minimum, Orders, Rules]);
  expect(beans.slice(1)).toMatchObject([
    { provides: ['Rule'] },
    { provides: ['Table<Order>', 'Repository<Order>'] },
    { dependencies: [{ target: 'minimum', type: 'Rule[]' }] },
  ]);
});

test('an interface is inherited through a mixin, and one that cannot be read stops a list', () => {
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- TypeScript demands it of a mixin
  const Checking = <Base extends new (...args: any[]) => object>(base: Base) =>
    class extends base implements Rule {
      check() {}
    };
  class Plain {}
  @Component
  class Mixed extends Checking(Plain) {}
  expect(namesOf(new AnnotationContext([Typed, Mixed, Rules]).getBean(Rules).all)).toEqual(['Mixed']);

  const bases = [Minimum];
  @Component
  class Hidden extends bases.at(0)! {}
  const mixins = [Checking];
  @Component
  class Unreadable extends mixins.at(0)!(Plain) {}
  expect(namesOf(new AnnotationContext([Typed, Hidden, Rules]).getBean(Rules).all)).toEqual(['Hidden']);
  expect(messageOf(Unreadable, Rules)).toMatch(/Unreadable[^]*implements/);
});
