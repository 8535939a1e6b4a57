// Written types count wherever the container asks what a bean is, and not only at injection points.
import {
  all,
  AnnotationContext,
  Autowired,
  Bean,
  Component,
  ConditionalOnMissingBean,
  ContextRefreshedEvent,
  EnableTypeInjection,
  EventListener,
  FactoryBean,
  ofType,
  optional,
  Order,
  PreDestroy,
  Primary,
  Profile,
  provider,
  Scope,
  type ApplicationListener,
  type BeanPostProcessor,
  type Class,
  type ConfigurableBeanFactory,
  type ContextOptions,
  type DisposableBean,
  type Lifecycle,
  type Provider,
} from 'haricot';
import { IMPORTS, tempApp } from '../../../../test-support/apps';
import { collectWarnings, problemsOf, thrownBy, tick } from '../support/helpers';

@EnableTypeInjection
class Typed {}

let log: string[];
let warnings: string[];
beforeEach(() => (log = []));

function start(classes: Class[], options?: ContextOptions) {
  const collected = collectWarnings();
  warnings = collected.warnings;
  return new AnnotationContext([Typed, ...classes], { logger: collected.logger, ...options });
}
const namesOf = (beans: Iterable<object>) => [...beans].map((bean) => bean.constructor.name);

describe('a bean that implements a class answers to it', () => {
  abstract class Archive {
    abstract put(): void;
  }
  @Component
  class DiskArchive implements Archive {
    put() {}
  }
  @Component
  @ConditionalOnMissingBean({ type: Archive })
  class MemoryArchive implements Archive {
    put() {}
  }
  @Component({ inject: [all(Archive)] })
  class Backup {
    constructor(readonly archives: object[]) {}
  }

  test('in look-ups, keyed lists, fallbacks and overrides', () => {
    const context = start([MemoryArchive, DiskArchive, Backup]);
    const found = [
      context.getBean(Archive),
      context.getBean('diskArchive', Archive),
      ...context.getBeansOfType(Archive).values(),
    ];
    expect(namesOf([...found, ...context.getBean(Backup).archives])).toEqual(Array(4).fill('DiskArchive'));
    expect([context.isTypeMatch('diskArchive', Archive), context.containsBean(MemoryArchive)]).toEqual([
      true,
      false,
    ]);
    const fake = {};
    expect(start([DiskArchive, Backup], { overrides: [[Archive, fake]] }).getBean(Backup).archives[0]).toBe(
      fake,
    );
  });

  test('in a child, whichever of the two has the annotation, and not without it', () => {
    const plain = new AnnotationContext(DiskArchive);
    expect(plain.containsBean(Archive)).toBe(false);
    expect(start([], { parent: plain }).getBean(Archive)).toBe(plain.getBean(DiskArchive));
    expect(new AnnotationContext([], { parent: start([DiskArchive]) }).getBean(Archive)).toBeInstanceOf(
      DiskArchive,
    );
  });

  test('but a bean of the class itself still wins among equals', () => {
    @Component
    class Mailer {}
    @Component
    class QuietMailer implements Mailer {}
    const context = start([QuietMailer, Mailer]);
    expect([context.getBean(Mailer).constructor, context.getBeansOfType(Mailer).size]).toEqual([Mailer, 2]);
  });

  test('and two classes from one declaration stay apart', () => {
    const declare = () => {
      @Component
      class Made {}
      return Made;
    };
    const [first, second] = [declare(), declare()];
    expect(start([first, second]).getBeansOfType(first).size).toBe(1);
  });
});

test('a @Bean plays the part of the type that it is written to return', async () => {
  interface Poller extends Lifecycle {
    interval: number;
  }
  class Dates extends FactoryBean<Date> {
    getObject() {
      return new Date(0);
    }
  }
  class Parts {
    @Bean static tracer(): BeanPostProcessor {
      return { postProcessAfterInitialization: (_bean, name) => void log.push(`made ${name}`) };
    }
    @Bean async poller(): Promise<Poller> {
      let isRunning = false;
      return {
        interval: 1,
        start: () => log.push(`running: ${(isRunning = true)}`),
        stop: () => log.push('stop'),
        isRunning: () => isRunning,
        isAutoStartup: () => true,
      };
    }
    @Bean today(): FactoryBean<Date> {
      return new Dates();
    }
    @Bean handle(): DisposableBean {
      return { destroy: () => log.push('destroy') };
    }
  }
  const context = await AnnotationContext.create([Typed, Parts]);
  expect([context.getBean('today'), context.getBean(Date)]).toEqual([new Date(0), new Date(0)]);
  await context.close();
  expect(log).toEqual(expect.arrayContaining(['made poller']));
  expect(log.filter((line) => !line.startsWith('made'))).toEqual(['running: true', 'stop', 'destroy']);
});

interface Gateway {
  charge(): void;
}
interface Shelf<T> {
  take(): T;
}
interface Book {
  title: string;
}
interface Tool {
  weight: number;
}

@Component
@Order(2)
class Card implements Gateway {
  constructor() {
    log.push('card');
  }
  charge() {}
}
@Component
@Order(1)
@Scope('prototype')
class Cash implements Gateway {
  constructor() {
    log.push('cash');
  }
  charge() {}
}
@Component
class Books implements Shelf<Book> {
  take = () => ({ title: '' });
}
@Component
class Tools implements Shelf<Tool[]> {
  take = () => [];
}

test('a definition whose class a post-processor has changed gets the arguments of its new class', () => {
  @Component
  class Reader {
    constructor(readonly got: Shelf<Book>) {}
  }
  @Component
  class Payer {
    constructor(readonly got: Gateway) {}
  }
  class Swap {
    postProcessBeanFactory(factory: ConfigurableBeanFactory) {
      factory.getBeanDefinition('reader').type = Payer;
    }
  }
  expect(start([Books, Card, Reader, Swap]).getBean(Payer).got).toBeInstanceOf(Card);
});

test("a fallback gives way to a FactoryBean's product", () => {
  @Component
  @ConditionalOnMissingBean
  class Free implements Gateway {
    charge() {}
  }
  @Component
  class Cards extends FactoryBean<Gateway> {
    getObject = () => new Card();
  }
  expect(start([Free, Cards]).getBean(ofType('Gateway'))).toBeInstanceOf(Card);
});

test("a doubt about a parent's bean does not stop a child that has its own", () => {
  @Component
  class AnyShelf<T> implements Shelf<T> {
    take = () => undefined as T;
  }
  @Component
  class Library {
    constructor(readonly shelf: Shelf<Book>) {}
  }
  const parent = new AnnotationContext(AnyShelf);
  expect(start([Books, Library], { parent }).getBean(Library).shelf).toBeInstanceOf(Books);
  expect(problemsOf([Typed, Library], { parent })).toMatchObject([{ code: 'UNKNOWN_TYPE' }]);
});

test('a wrapper is never listed as its own candidate', () => {
  @Component
  @Primary
  class Retrying implements Gateway {
    constructor(_inner: Gateway) {}
    charge() {}
  }
  const [{ message }] = problemsOf([Typed, Retrying, Card, Cash]);
  expect(message).toMatch(/^2 beans provide Gateway/);
  expect(message).not.toContain('"retrying" is');
});

describe('ofType', () => {
  test('finds beans by a name, with all, some or none of its arguments', () => {
    const context = start([Card, Books, Tools]);
    const found = ['Gateway', 'Shelf<Book>', 'Shelf< Tool[] >', 'Card'].map((name) =>
      context.getBean(ofType<object>(name)),
    );
    expect(namesOf(found)).toEqual(['Card', 'Books', 'Tools', 'Card']);
    expect(['Shelf', 'Shelf<any>'].map((name) => context.getBeanNamesForType(ofType(name)))).toEqual(
      Array(2).fill(['books', 'tools']),
    );
  });

  test('works wherever a key does', async () => {
    const GATEWAY = ofType<Gateway>('Gateway');
    @Component({ inject: [all(GATEWAY), provider(ofType('Shelf<Book>')), optional(ofType('Audit'))] })
    class Shop {
      constructor(
        readonly gateways: Gateway[],
        readonly books: Provider<unknown>,
        readonly audit?: unknown,
      ) {}
    }
    @Component
    @ConditionalOnMissingBean({ type: GATEWAY })
    class Closed {}
    const fake = {};
    const context = new AnnotationContext({ overrides: [[ofType('Shelf<Book>'), fake]] });
    context.register(Typed, Card, Books, Shop, Closed);
    context.registerBean(GATEWAY, async () => (await tick(), new Cash()), { name: 'late' });
    await context.refreshAsync();
    const shop = context.getBean(Shop);
    expect([namesOf(shop.gateways), shop.books.get() === fake, shop.audit]).toEqual([
      ['Card', 'Cash'],
      true,
      undefined,
    ]);
    expect([context.containsBean(Closed), context.containsBean(ofType('Audit'))]).toEqual([false, false]);
    expect(await context.getBeanAsync('card', GATEWAY)).toBeInstanceOf(Card);
  });

  test("gives a new prototype each time, also once it is compiled, and finds a parent's", () => {
    const parent = start([Cash]);
    const made = Array.from({ length: 40 }, () => parent.getBean(ofType('Gateway')));
    expect(new Set(made).size).toBe(40);
    expect(new AnnotationContext([], { parent }).getBean(ofType('Gateway'))).toBeInstanceOf(Cash);
  });

  test.each([
    ['Gatewy', 'NO_SUCH_BEAN', "Did you mean ofType('Gateway')"],
    ['Shelf<Tool>', 'NO_SUCH_BEAN', 'Books is a Shelf<Book>, with another type argument'],
    ['Ledger', 'NO_SUCH_BEAN', 'its profile "prod" is not active'],
    ['Shelf', 'AMBIGUOUS_BEAN', '2 beans provide Shelf'],
    ['Shelf<Book', 'INVALID_VALUE', 'names no type'],
  ])('of %s is %s', (name, code, words) => {
    @Component
    @Profile('prod')
    class Ledger {}
    const error = thrownBy(() => start([Card, Books, Tools, Ledger]).getBean(ofType(name)));
    expect([error.code, error.message]).toEqual([code, expect.stringContaining(words)]);
  });

  test('with a misspelt name is no empty list, and keeps no fallback', () => {
    const context = start([Card]);
    const misspelt = ofType('Gatewy');
    @Component
    @ConditionalOnMissingBean({ type: misspelt })
    class Cash {}
    for (const ask of [
      () => context.getBeansOfType(misspelt),
      () => context.getBeanNamesForType(misspelt),
      () => context.getBean(all(misspelt)),
      () => context.getBean(optional(misspelt)),
      () => start([Card, Cash]),
    ])
      expect(thrownBy(ask)).toMatchObject({
        code: 'NO_SUCH_BEAN',
        message: expect.stringContaining("Did you mean ofType('Gateway')"),
      });
    expect([context.containsBean(misspelt), context.getBeansOfType(ofType('Plugin')).size]).toEqual([
      false,
      0,
    ]);
  });

  test('refuses a name that two declarations have, and a context with no types', () => {
    interface Gateway {
      open(): void;
    }
    @Component
    class Door implements Gateway {
      open() {}
    }
    const error = thrownBy(() => start([Card, Door]).getBeansOfType(ofType('Gateway')));
    expect([error.code, error.message.match(/declared in .*everywhere.test/g).length]).toEqual([
      'AMBIGUOUS_BEAN',
      2,
    ]);
    expect(thrownBy(() => new AnnotationContext(Card).getBean(all(ofType('Gateway')))).message).toContain(
      '@EnableTypeInjection',
    );
  });
});

test('a list or a map of providers builds no bean until one is asked for', () => {
  @Component
  @Scope('request')
  class Voucher implements Gateway {
    charge() {}
  }
  @Component
  class Till {
    constructor(
      readonly byName: Map<string, Provider<Gateway>>,
      readonly list: Provider<Gateway>[],
    ) {}
  }
  const context = start([Voucher, Cash, Till]);
  const { byName, list } = context.getBean(Till);
  expect([log, [...byName.keys()]]).toEqual([[], ['cash', 'voucher']]);
  expect(byName.get('cash')!.get()).not.toBe(byName.get('cash')!.get());
  expect(namesOf(context.runInRequestScope(() => list.map((each) => each.get())))).toEqual([
    'Cash',
    'Voucher',
  ]);
});

test('defaults: of type parameters, of a list, and of an optional parameter that names no bean', () => {
  @Component
  class Labels<Keys extends string = string> {
    key?: Keys;
  }
  const builtIn = { charge() {} };
  @Component
  class Page {
    @Autowired more: Gateway[] = [builtIn];
    constructor(
      readonly labels: Labels,
      readonly gateways: Gateway[] = [builtIn],
      readonly options?: { isStrict: boolean },
      readonly timeout?: number,
    ) {}
  }
  expect({ ...start([Labels, Page]).getBean(Page) }).toEqual({
    labels: new Labels(),
    gateways: [builtIn],
    more: [builtIn],
  });
  expect(namesOf(start([Labels, Page, Card]).getBean(Page).gateways)).toEqual(['Card']);
});

describe('a list never loses a member in silence', () => {
  interface Command {
    id: string;
  }
  interface Refund extends Command {
    cents: number;
  }
  interface Handler<C extends Command = Command> {
    handle(command: C): void;
  }
  @Component
  class Refunds implements Handler<Refund> {
    handle() {}
  }
  @Component
  class Gateways {
    constructor(readonly all: Gateway[]) {}
  }

  test('a bare generic name takes every argument within its bound', () => {
    @Component
    class Bus {
      constructor(readonly handlers: Handler[]) {}
    }
    expect([namesOf(start([Refunds, Bus]).getBean(Bus).handlers), warnings]).toEqual([['Refunds'], []]);
  });

  test('a bean that is returned as Readonly is a member', () => {
    class Frozen {
      @Bean card(): Readonly<Gateway> {
        return Object.freeze(new Card());
      }
    }
    expect(start([Frozen]).getBeanNamesForType(ofType('Gateway'))).toEqual(['card']);
  });

  test('a related argument is a warning, and an unrelated one is none', () => {
    @Component
    class ExactBus {
      constructor(_list: Handler<Command>[], _map: Map<string, Handler<never>>, _shelves: Shelf<Book>[]) {}
    }
    start([Refunds, ExactBus, Books, Tools]);
    expect(warnings).toEqual(
      Array(2).fill(
        expect.stringMatching(/^BEAN_NOT_MATCHED: .*Refunds, which is a Handler<Refund>[^]*Handler<any>/),
      ),
    );
  });

  test('an undecorated class, or one that lacks implements, is a warning', () => {
    class Cheque implements Gateway {
      charge() {}
    }
    @Component
    class Forgetful {
      charge() {}
    }
    // A field of the same name is no sign that the interface was meant.
    @Component
    class Battery {
      charge = () => {};
    }
    start([Card, Cheque, Forgetful, Battery, Gateways]);
    expect(warnings).toEqual([
      expect.stringMatching(/Cheque[^]*add @Component/),
      expect.stringMatching(/Forgetful[^]*add "implements Gateway"/),
    ]);
  });

  test('but not one that the app uses otherwise, or that uses the list', () => {
    @Component
    class Battery {
      charge() {}
    }
    @Component
    class Controller {
      constructor(_gateways: Gateways, _battery: Battery) {}
      charge() {}
    }
    start([Card, Battery, Controller, Gateways]);
    expect(warnings).toEqual([]);
  });

  test('a fallback that gave way for another of its interfaces is a warning', () => {
    @Component
    @ConditionalOnMissingBean
    class Stand implements Gateway, Shelf<Book> {
      charge() {}
      take = () => ({ title: '' });
    }
    start([Stand, Books, Gateways]);
    expect(warnings).toEqual([expect.stringContaining("{ type: ofType('Gateway') }")]);
  });
});

describe('a listener hears only the events of its written type', () => {
  class Shipped {
    parcel = 1;
  }
  class Created<T> {
    constructor(readonly entity: T) {}
  }
  function hear(Listener: Class) {
    const context = start([Listener]);
    for (const event of [new Shipped(), new Created(1), new Date()]) context.publishEvent(event);
    return log;
  }
  const note = (event: object) => log.push(event.constructor.name);

  test('by its parameter, by implements, or by a return type', () => {
    @Component
    class ByParameter {
      onApplicationEvent(event: Shipped | Date) {
        note(event);
      }
    }
    @Component
    class ByImplements implements ApplicationListener<ContextRefreshedEvent> {
      onApplicationEvent = note;
    }
    class ByReturnType {
      @Bean listener(): ApplicationListener<Shipped> {
        return { onApplicationEvent: note };
      }
    }
    const heard = [ByParameter, ByImplements, ByReturnType].map((each) => [
      ...hear(each).splice(0),
      ...warnings,
    ]);
    expect(heard).toEqual([['Shipped', 'Date'], [ContextRefreshedEvent.name], ['Shipped']]);
  });

  test('also behind an alias', () => {
    type Either = Shipped | Date;
    type BookCreated = Created<Book>;
    @Component
    class ByUnion {
      @EventListener on(event: Either) {
        note(event);
      }
    }
    @Component
    class ByGeneric {
      @EventListener on(event: BookCreated) {
        note(event);
      }
    }
    expect([hear(ByUnion).splice(0), warnings]).toEqual([['Shipped', 'Date'], []]);
    expect([hear(ByGeneric), warnings]).toEqual([
      ['Created'],
      [expect.stringMatching(/^UNCHECKED_EVENT_TYPE/)],
    ]);
  });

  test('also if its file names the classes only through that alias', () => {
    const app = tempApp({
      'events.ts': 'export class Paid {} export class Sent {} export type Progress = Paid | Sent;',
      'listener.ts': `${IMPORTS}import type { Progress } from './events';
        @h.Component export class Listener { heard = 0; onApplicationEvent(_event: Progress) { this.heard++; } }`,
    });
    const { Listener } = app.load('listener.ts');
    const context = start([Listener]);
    for (const event of [new (app.load('events.ts').Sent)(), new Date()]) context.publishEvent(event);
    expect([context.getBean(Listener), warnings]).toEqual([{ heard: 1 }, []]);
  });

  test('also if its only annotation is a hook', () => {
    class Socket {
      @PreDestroy end() {}
      onApplicationEvent(event: Shipped) {
        note(event);
      }
    }
    class Network {
      @Bean socket(): Socket {
        return new Socket();
      }
    }
    expect([hear(Socket).splice(0), hear(Network)]).toEqual([['Shipped'], ['Shipped']]);
  });

  test('and gets a warning where run time cannot tell', () => {
    @Component
    class Generic {
      @EventListener greet(event: Created<Book>) {
        note(event);
      }
    }
    @Component
    class ByInterface implements ApplicationListener<Book> {
      onApplicationEvent = note;
    }
    expect(hear(Generic).splice(0)).toEqual(['Created']);
    expect(warnings).toEqual([expect.stringMatching(/^UNCHECKED_EVENT_TYPE: greet\(\).*every Created/)]);
    expect(hear(ByInterface)).toHaveLength(4);
    expect(warnings).toEqual([expect.stringMatching(/^UNCHECKED_EVENT_TYPE: .*Book is no class/)]);
  });
});
