import {
  all,
  AnnotationContext,
  Autowired,
  Bean,
  Component,
  ConditionalOnMissingBean,
  Configuration,
  EnableTypeInjection,
  EventListener,
  FactoryBean,
  Lazy,
  ofType,
  optional,
  override,
  PostConstruct,
  Profile,
  Qualifier,
  Scope,
  type ContextOptions,
  type Provider,
} from 'haricot';
import { problemsOf, thrownBy, tick } from '../support/helpers';

let log: string[];
beforeEach(() => (log = []));

class Logged {
  constructor() {
    log.push(new.target.name);
  }
}
interface Gateway {
  charge(cents: number): string;
}
interface Rule {
  allows(): boolean;
}
interface Missing {
  isThere: boolean;
}

@Component
class Card extends Logged implements Gateway {
  charge = () => 'card';
  @Autowired checkout: Provider<Checkout>;
}
@Component
class Minimum extends Logged implements Rule {
  allows = () => true;
}
@Component
class Mailer extends Logged {
  @PostConstruct connect() {
    return tick();
  }
}
@Component
@Scope('request')
class Caller extends Logged {
  name = 'Ada';
}
@Component
class Checkout extends Logged {
  constructor(
    readonly gateway: Gateway,
    readonly rules: Rule[],
    readonly mailers: Provider<Mailer>,
    @Lazy readonly caller: Caller,
  ) {
    super();
  }
}
@Component
class Server extends Logged {
  constructor(_checkout: Checkout, _missing: Missing) {
    super();
  }
  start = () => log.push('started');
  @EventListener hear(_event: Date) {
    log.push('heard');
  }
}
@Component
class Tracer extends Logged {
  postProcessAfterInitialization() {}
}
@EnableTypeInjection
class Typed {}

const APP = [Typed, Card, Minimum, Mailer, Caller, Checkout, Server, Tracer];
const start = (options: ContextOptions) => AnnotationContext.create(APP, options);

describe('only', () => {
  test('builds its beans, all that they need and the post-processors, and checks and tells no others', async () => {
    const context = await start({ only: [Checkout] });
    context.publishEvent(new Date());
    expect(log.sort()).toEqual(['Card', 'Checkout', 'Mailer', 'Minimum', 'Tracer']);
    const { caller } = context.getBean(Checkout);
    const names = Array.from({ length: 40 }, () => context.runInRequestScope(() => caller.name));
    expect(new Set(names)).toEqual(new Set(['Ada']));
    expect(problemsOf(APP)).toMatchObject([{ bean: 'server' }]);
  });

  test('says that it left a bean out: to a look-up, and to a child', async () => {
    const context = await start({ only: [all(ofType('Rule'))] });
    const leftOut = { code: 'NO_SUCH_BEAN', message: expect.stringContaining('option "only" left out Card') };
    for (const key of [Card, 'card', ofType('Gateway')]) {
      const { code, message } = thrownBy(() => context.getBean(key));
      expect({ code, message }).toEqual(leftOut);
    }
    expect([context.containsBean(Card), context.getBeansOfType(Logged).size]).toEqual([false, 2]);
    @Component
    class Guest {
      constructor(_card: Card) {}
    }
    expect(problemsOf(Guest, { parent: context })).toMatchObject([leftOut]);
  });

  test("says so to a child's list and optional point too, which would else be empty in silence", async () => {
    @Component
    class Audit {
      constructor(
        readonly rules: Rule[],
        readonly gateway?: Gateway,
      ) {}
    }
    const parent = await start({ only: [Mailer] });
    expect(problemsOf([Typed, Audit], { parent }).map(({ message }) => message)).toEqual([
      expect.stringContaining('"only" left out Minimum'),
      expect.stringContaining('"only" left out Card'),
    ]);
    expect([parent.getBean(all(ofType('Rule'))), parent.getBean(optional(Card))]).toEqual([[], undefined]);
  });

  test('with a misspelt type in a list is a problem', () => {
    expect(problemsOf(APP, { only: [all(ofType('Rulle'))] })).toMatchObject([
      { code: 'NO_SUCH_BEAN', message: expect.stringContaining("Did you mean ofType('Rule')") },
    ]);
  });

  test('with a key that matches no bean is a problem', () => {
    expect(problemsOf(APP, { only: ['chekout'] })).toMatchObject([
      { code: 'NO_SUCH_BEAN', message: expect.stringMatching(/for the option "only"[^]*"checkout"/) },
    ]);
  });

  test('leaves out what only an overridden bean needs', async () => {
    await start({ only: [ofType('Gateway')], overrides: [override(Checkout, {})] });
    expect(log.sort()).toEqual(['Card', 'Tracer']);
  });

  test("takes in what a @Bean method calls, and what its result's class needs", () => {
    class Report {
      @Autowired rules: Provider<Rule>;
    }
    @Configuration
    class Reports {
      @Bean title() {
        return 'May';
      }
      @Bean report(): object {
        return Object.assign(new Report(), { title: this.title() });
      }
    }
    const report = new AnnotationContext([...APP, Reports], { only: ['report'] }).getBean<Report>('report');
    expect([report, report.rules.get()]).toMatchObject([{ title: 'May' }, expect.any(Minimum)]);
  });
});

describe('an override for a bean that does not exist', () => {
  const missing = override(ofType<Missing>('Missing'), { isThere: false });

  test('stands in if an injection point asks for its key, also one that only leaves out', async () => {
    expect((await start({ overrides: [missing] })).getBean(Server)).toBeInstanceOf(Server);
    expect((await start({ overrides: [missing], only: [Minimum] })).containsBean(Server)).toBe(false);
  });

  test('by class or by name, for a bean of another profile', () => {
    @Component
    @Profile('prod')
    class Vault {}
    @Component
    class Reader {
      @Autowired('secret') secret: unknown;
      constructor(readonly vault: Vault) {}
    }
    const vault = {};
    for (const first of [[], [Typed]]) {
      const overrides = [override(Vault, vault), override('secret', 7)];
      const reader = new AnnotationContext([...first, Vault, Reader], { overrides }).getBean(Reader);
      expect([reader.vault === vault, reader.secret]).toEqual([true, 7]);
    }
  });

  test('for a point with a qualifier, or with type arguments', () => {
    abstract class Shelf<T> {
      abstract take(): T;
    }
    @Component
    class Reports {
      constructor(
        @Qualifier('replica') readonly gateway: Gateway,
        readonly names: Shelf<string>,
      ) {}
    }
    const [gateway, names] = [{ charge: () => 'fake' }, { take: () => 'Ada' }];
    const overrides = [override(ofType<Gateway>('Gateway'), gateway), override(Shelf, names)];
    expect(new AnnotationContext([Typed, Reports], { overrides }).getBean(Reports)).toEqual({
      gateway,
      names,
    });
  });

  test.each([undefined, [Minimum]])('is a problem if nothing asks for it, with only: %p', (only) => {
    const overrides = [missing, override(ofType('Gatewy'), {})];
    expect(problemsOf(APP, { overrides, only: only && [only].flat() })).toMatchObject([
      { code: 'NO_SUCH_BEAN', message: expect.stringMatching(/Gatewy, for an override[^]*Gateway/) },
    ]);
  });
});

describe('an override of a @Configuration never lets the real @Bean methods run', () => {
  @Configuration
  class Payments {
    @Bean @Scope('prototype') gateway(): Gateway {
      log.push('real gateway');
      return { charge: () => 'real' };
    }
    @Bean ledger() {
      log.push('real ledger');
      return {};
    }
    @Bean static audit() {
      log.push('real audit');
      return new (class {
        postProcessBeanFactory() {}
      })();
    }
  }
  class FakePayments extends Payments {
    override gateway(): Gateway {
      return { charge: () => 'fake' };
    }
  }

  test.each([new FakePayments(), { gateway: () => ({ charge: () => 'fake' }) }])('%p', (fake) => {
    const context = new AnnotationContext([Typed, Payments], { overrides: [[Payments, fake]] });
    const charges = Array.from({ length: 40 }, () => context.getBean(ofType<Gateway>('Gateway')).charge(1));
    expect([new Set(charges), log]).toEqual([new Set(['fake']), []]);
    expect(thrownBy(() => context.getBean('ledger')).message).toContain(
      'the override has no ledger() of its own',
    );
  });

  test('so a fallback takes the place of a bean that the override lacks', () => {
    @Component
    @ConditionalOnMissingBean
    class Cash implements Gateway {
      charge = () => 'cash';
    }
    const context = new AnnotationContext([Typed, Payments, Cash], { overrides: [override(Payments, {})] });
    expect(context.getBean(ofType<Gateway>('Gateway')).charge(1)).toBe('cash');
  });

  test('and one of its beans may be overridden besides', () => {
    const overrides = [override(Payments, {}), override('ledger', 'fake')];
    expect([new AnnotationContext(Payments, { overrides }).getBean('ledger'), log]).toEqual(['fake', []]);
  });
});

describe('an override that cannot mean what it says is a problem', () => {
  @Component
  class Voucher implements Gateway, Rule {
    charge = () => 'voucher';
    allows = () => true;
  }
  const gateway = override(ofType<Gateway>('Gateway'), { charge: () => 'fake' });
  const messagesOf = (classes, overrides) =>
    problemsOf([Typed, ...classes], { overrides }).map(({ message }) => message);

  test('two fakes for two types of one bean, though a later fake for the same type wins', () => {
    expect(messagesOf([Voucher], [gateway, override(ofType<Rule>('Rule'), {})])).toEqual([
      expect.stringContaining('Gateway and Rule are one bean, Voucher'),
    ]);
    const overrides = [override(ofType<Gateway>('Gateway'), {}), gateway];
    expect(new AnnotationContext([Typed, Voucher], { overrides }).getBean(Voucher)).toBe(gateway[1]);
  });

  test('a type that several beans have, or a list of them', () => {
    const overrides = [override(ofType<Rule>('Rule'), {}), [all(ofType('Rule')), []]];
    expect(messagesOf([Voucher, Minimum], overrides)).toEqual([
      expect.stringMatching(/^2 beans provide Rule[^]*Override each by its class or its name\.$/),
      expect.stringContaining('the key names no single bean'),
    ]);
  });
});

test('a fake of a FactoryBean needs only getObject', () => {
  class Socket {}
  @Component
  class Sockets extends FactoryBean<Socket> {
    getObject(): Socket {
      throw new Error('The real one must not run.');
    }
  }
  const overrides = [override(Sockets, { getObject: () => new Socket() })];
  const context = new AnnotationContext([Typed, Sockets], { overrides });
  expect([context.getBean(Socket) === context.getBean(Socket), context.isSingleton('sockets')]).toEqual([
    true,
    true,
  ]);
});
