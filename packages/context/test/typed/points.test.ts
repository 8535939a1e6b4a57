// These classes are wired from this very file, which Jest runs as TypeScript.
import { readFileSync } from 'node:fs';
import {
  AnnotationContext,
  ApplicationContext,
  Autowired,
  Bean,
  Component,
  ConfigurationProperties,
  EnableTypeInjection,
  EventListener,
  Import,
  InjectionToken,
  Lazy,
  Order,
  Primary,
  Qualifier,
  Resource,
  Scope,
  Value,
  type Environment,
  type Provider,
} from 'haricot';
import { collectWarnings, problemsOf } from '../support/helpers';

@EnableTypeInjection
class Typed {}

interface Gateway {
  charge(): string;
}
interface Audit {
  note(): void;
}
type Clock = () => number;

@Component
@Order(2)
@Primary
class Stripe implements Gateway {
  charge = () => 'stripe';
}

@Component
@Order(1)
@Qualifier('cheap')
class Bank implements Gateway {
  charge = () => 'bank';
}

const charges = (gateways: Iterable<Gateway>) => [...gateways].map((gateway) => gateway.charge());

test('each way of writing a type asks for what the manual says', () => {
  @Component
  class Checkout {
    constructor(
      readonly one: Gateway,
      readonly lists: [Gateway[], readonly Gateway[]] = [[], []],
      readonly list: Gateway[],
      readonly frozen: ReadonlyArray<Gateway>,
      readonly byName: Map<string, Gateway>,
      readonly later: Provider<Gateway>,
      readonly laterList: Provider<Array<Gateway>>,
      readonly absent: Audit | undefined,
      readonly kept: Audit = 'default' as never,
      readonly replaced: Gateway = 'default' as never,
      readonly retries = 3,
      readonly optional?: Audit,
    ) {}
  }
  const got = new AnnotationContext([Typed, Stripe, Bank, Checkout]).getBean(Checkout);
  expect(charges([got.one, got.later.get(), got.replaced])).toEqual(['stripe', 'stripe', 'stripe']);
  for (const list of [got.list, got.frozen, got.byName.values(), got.laterList.get()])
    expect(charges(list)).toEqual(['bank', 'stripe']);
  expect([...got.byName.keys()]).toEqual(['bank', 'stripe']);
  expect([got.lists, got.absent, got.kept, got.retries, got.optional]).toEqual([
    [[], []],
    undefined,
    'default',
    3,
    undefined,
  ]);
});

test('without the annotation nothing changes, nor with it on a class that is only imported', () => {
  @Component
  class Untyped {
    constructor(_gateway: Gateway) {}
  }
  @Import(Typed)
  class Importer {}
  const { warnings, logger } = collectWarnings();
  for (const first of [[], [Importer]])
    expect(problemsOf([...first, Stripe, Untyped], { logger })).toMatchObject([{ code: 'UNKNOWN_TYPE' }]);
  expect(warnings).toEqual([expect.stringMatching(/^TYPES_NOT_ENABLED: .* on Typed /)]);
});

test('fields, setters, methods and @Bean methods are points too, with @Qualifier and @Lazy', () => {
  class Shop {
    seen: Gateway[] = [];
    @Autowired @Qualifier('cheap') cheap: Gateway;
    @Autowired @Lazy lazy: Gateway;
    @Autowired set viaSetter(gateway: Gateway) {
      this.seen.push(gateway);
    }
    @Autowired both(first: Gateway, @Qualifier('cheap') rest: Gateway[]) {
      this.seen.push(first, ...rest);
    }
    @Bean async clock(gateway: Gateway): Promise<Clock> {
      return () => gateway.charge().length;
    }
    @Bean static time(clock: Clock) {
      return clock();
    }
  }
  return AnnotationContext.create([Typed, Stripe, Bank, Shop]).then((context) => {
    const shop = context.getBean(Shop);
    expect(charges([shop.cheap, shop.lazy, ...shop.seen])).toEqual([
      'bank',
      'stripe',
      'stripe',
      'stripe',
      'bank',
    ]);
    expect(context.getBean('time')).toBe(6);
  });
});

test('a key that is written out wins', () => {
  const CHEAP = new InjectionToken<Gateway>('Cheap');
  @Component({ inject: ['bank'] })
  class Keyed {
    @Autowired(CHEAP) field: Gateway;
    constructor(readonly gateway: Gateway) {}
    @Bean({ type: CHEAP }) static cheap() {
      return { charge: () => 'token' };
    }
  }
  const keyed = new AnnotationContext([Typed, Stripe, Bank, Keyed]).getBean(Keyed);
  expect(charges([keyed.gateway, keyed.field])).toEqual(['bank', 'token']);
});

test("the context's own parts, and the class of an event, are found by their types", () => {
  class Placed {}
  @Component
  class Aware {
    heard: unknown[] = [];
    constructor(
      readonly context: ApplicationContext,
      readonly environment: Environment,
    ) {}
    @EventListener hear(event: Placed) {
      this.heard.push(event);
    }
    setEnvironment(name: string) {
      this.heard.push(name);
    }
  }
  const context = new AnnotationContext([Typed, Aware]);
  const aware = context.getBean(Aware);
  context.publishEvent(new Placed());
  expect([aware.context === context, aware.environment === context.getEnvironment(), aware.heard]).toEqual([
    true,
    true,
    [new Placed()],
  ]);
});

test('settings convert to the written type', () => {
  type Port = number;
  @ConfigurationProperties('db')
  class Db {
    port: Port;
    isOn?: boolean;
    zip: string;
    sizes: number[] = [];
    since: Date;
    url: URL;
  }
  @Component
  class Limits {
    @Value('${db.sizes}') sizes: readonly bigint[];
    @Value('${db.is-on}') isOn: boolean | undefined;
    @Value('file:package.json') file: Resource;
    constructor(
      @Value('${db.port}') readonly port: Port,
      @Value('${db.zip}') readonly zip: string,
    ) {}
  }
  const db = {
    port: '80',
    'is-on': 'false',
    zip: '01234',
    sizes: '1,2',
    since: '2020-01-02',
    url: 'https://example.com/',
  };
  const context = new AnnotationContext([Typed, Db, Limits], { properties: { db } });
  expect({ ...context.getBean(Db) }).toEqual({
    port: 80,
    isOn: false,
    zip: '01234',
    sizes: [1, 2],
    since: new Date('2020-01-02'),
    url: new URL(db.url),
  });
  expect(context.getBean(Limits)).toMatchObject({
    port: 80,
    isOn: false,
    zip: '01234',
    sizes: [1n, 2n],
    file: expect.any(Resource),
  });
});

test("a prototype's primitives are left for args, also once it is compiled", () => {
  @Component
  @Scope('prototype')
  class Report {
    constructor(
      readonly title: string,
      readonly gateway: Gateway,
    ) {}
  }
  @Component
  @Scope('prototype')
  class Note {
    constructor(
      readonly gateways: Gateway[],
      readonly title?: string,
    ) {}
  }
  const context = new AnnotationContext([Typed, Stripe, Report, Note]);
  const stripe = context.getBean(Stripe);
  for (let round = 0; round < 40; round++) {
    expect({ ...context.getBean(Report, { args: ['May'] }) }).toEqual({ title: 'May', gateway: stripe });
    expect({ ...context.getBean(Note) }).toEqual({ gateways: [stripe], title: undefined });
  }
});

test('any other type is a problem, with its own line and what to write', () => {
  @Component
  class Odd<T> {
    constructor(
      _union: Gateway | Audit,
      _picked: Pick<Gateway, 'charge'>,
      _inline: () => void,
      _text: string,
      _promise: Promise<Gateway>,
      _open: T,
      _optionalUnion: Gateway | Audit = new Stripe(),
      ..._rest: Gateway[]
    ) {}
  }
  const problems = problemsOf([Typed, Stripe, Odd]);
  expect(problems.map(({ code, message }) => `${code} ${message.split('\n')[0]}`)).toEqual([
    'UNKNOWN_TYPE the type Gateway | Audit is a union, so no bean can be matched with it',
    "UNKNOWN_TYPE the type Pick<Gateway, 'charge'> names no declaration, so no bean can be matched with it",
    'UNKNOWN_TYPE the type () => void names no declaration, so no bean can be matched with it',
    'UNKNOWN_TYPE the type is string, and no bean is chosen by that',
    'UNKNOWN_TYPE the type Promise<Gateway> is a promise',
    'UNKNOWN_TYPE the type T has an open type parameter, so no bean can be matched with it',
    'UNKNOWN_TYPE the type Gateway | Audit is a union, so no bean can be matched with it',
    'UNKNOWN_TYPE a rest parameter cannot be injected',
  ]);
  const lines = readFileSync(__filename, 'utf8').split('\n');
  expect(
    problems.map(({ source }) => /\w+/.exec(lines[Number(source!.split(':').at(-1)) - 1])![0]).slice(0, 3),
  ).toEqual(['_union', '_picked', '_inline']);
});

describe('a constructor that asks only for single beans keeps every rule', () => {
  @Component
  class Till {
    constructor(readonly gateway: Gateway) {}
  }
  @Component
  class Cash implements Gateway {
    charge = () => 'cash';
  }
  const chargeOf = (context: AnnotationContext) => context.getBean(Till).gateway.charge();

  test('the primary bean wins, and equal rivals are a problem at the parameter', () => {
    expect(chargeOf(new AnnotationContext([Typed, Till, Bank, Stripe]))).toBe('stripe');
    const [problem] = problemsOf([Typed, Till, Bank, Cash]);
    const line = readFileSync(__filename, 'utf8').split('\n')[Number(problem!.source.split(':').at(-1)) - 1];
    expect([problem!.code, line]).toEqual([
      'AMBIGUOUS_BEAN',
      '    constructor(readonly gateway: Gateway) {}',
    ]);
  });

  test("a bean that wraps another of its type gets its parent's, not itself", () => {
    @Component
    class Logged implements Gateway {
      constructor(readonly inner: Gateway) {}
      charge = () => `logged ${this.inner.charge()}`;
    }
    const parent = new AnnotationContext([Typed, Cash]);
    expect(chargeOf(new AnnotationContext([Typed, Till, Logged], { parent }))).toBe('logged cash');
  });

  test('one sure match is refused while another bean may match too', () => {
    interface Store<T> {
      find(): T;
    }
    @Component
    class Names implements Store<string> {
      find = () => 'name';
    }
    @Component
    class Memory<T> implements Store<T> {
      find = () => undefined as T;
    }
    @Component
    class Greeter {
      constructor(_names: Store<string>) {}
    }
    expect(problemsOf([Typed, Names, Memory, Greeter])[0]!.message).toMatch(
      /^it cannot be told which beans provide Store<string>\n[^]*Memory/,
    );
  });
});
