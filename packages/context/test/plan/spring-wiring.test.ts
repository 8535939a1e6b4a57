import {
  all,
  Autowired,
  Bean,
  Component,
  optional,
  Order,
  Ordered,
  PostConstruct,
  PreDestroy,
  qualified,
  Qualifier,
  forwardRef,
  type Class,
  type Injectable,
  type RegisterBeanOptions,
} from 'haricot';
import { list, testTraces, Trace, without, type Difference, type Scenario } from '../support/traces';

/** A list names no class in its metadata, so only the export ties `Gear[]` to this undecorated class. */
export abstract class Gear {}

function gear(t: Trace, name: string, options: RegisterBeanOptions = {}, decorate?: (type) => void) {
  class Tool extends Gear {
    override toString = () => name;
  }
  decorate?.(Tool);
  t.add(name, Tool, options);
}

/** Each class has one point, which a type describes. */
class OneGear {
  @Autowired gear: Gear;
}
class OptionalGear {
  @Autowired gear?: Gear;
}
class GearNamedSaw {
  @Autowired saw: Gear;
}
class QualifiedGear {
  @Autowired @Qualifier('saw') gear: Gear;
}
class AllGears {
  @Autowired gears: Gear[];
}
class SharpGears {
  @Autowired @Qualifier('sharp') gears: Gear[];
}

/** The field of each of those classes, and the key that says the same. */
const KEYS = new Map<Class, [field: string, key: Injectable]>([
  [OneGear, ['gear', Gear]],
  [OptionalGear, ['gear', optional(Gear)]],
  [GearNamedSaw, ['saw', Gear]],
  [QualifiedGear, ['gear', qualified(Gear, 'saw')]],
  [AllGears, ['gears', all(Gear)]],
  [SharpGears, ['gears', all(qualified(Gear, 'sharp'))]],
]);

/** A bean with one injected field, which it logs. */
function user(
  t: Trace,
  point: Class<object>,
  name = 'user',
  options: RegisterBeanOptions & { isGear?: boolean } = {},
) {
  const [field, key] = KEYS.get(point)!;
  class User extends (t.hasTypes ? point : options.isGear ? Gear : Object) {
    afterPropertiesSet() {
      const got = this[field];
      t.log(Array.isArray(got) ? `list ${list(got)}` : `injected ${got ?? null}`);
    }
    toString = () => name;
  }
  if (!t.hasTypes) Autowired(key)(User.prototype, field);
  t.add(name, User, {
    primary: options.primary,
    provides: t.hasTypes && options.isGear ? [Gear] : undefined,
  });
}

const choosing =
  (gears: Record<string, RegisterBeanOptions>, point: Class<object> = OneGear) =>
  (t: Trace) => {
    for (const [name, options] of Object.entries(gears)) gear(t, name, options);
    user(t, point);
    t.refresh();
  };

function fieldCycle(t: Trace, scope?: string) {
  let a: A;
  class A {
    @Autowired('b') b: unknown;
    constructor() {
      t.log('new a');
      // eslint-disable-next-line @typescript-eslint/no-this-alias
      a = this;
    }
    @PostConstruct init() {
      t.log('init a');
    }
    @PreDestroy end() {
      t.log('destroy a');
    }
  }
  class B {
    @Autowired a: A;
    constructor() {
      t.log('new b');
    }
    @PostConstruct init() {
      t.log(`init b (a.b set: ${a.b !== undefined})`);
    }
    @PreDestroy end() {
      t.log('destroy b');
    }
  }
  t.add('a', A, { scope });
  t.add('b', B, { scope });
  t.refresh();
}

const mixedCycle = (order: string[]) => (t: Trace) => {
  class B {
    @Autowired(forwardRef(() => A)) a: unknown;
    constructor() {
      t.log('new b');
    }
  }
  @Component
  class A {
    constructor(readonly b: B) {
      t.log('new a');
    }
  }
  for (const name of order) t.add(name, name === 'a' ? A : B);
  t.refresh();
  expect(t.context.getBean(A).b.a).toBe(t.context.getBean(A));
};

const CIRCULAR = 'throws BeanCurrentlyInCreationException';

const SCENARIOS: Record<string, Scenario> = {
  'h-none': choosing({}),
  'h-optional-none': choosing({}, OptionalGear),
  'h-ambiguous': choosing({ drill: {}, saw: {} }),
  'h-optional-ambiguous': choosing({ drill: {}, saw: {} }, OptionalGear),
  'h-primary': choosing({ drill: {}, saw: { primary: true } }),
  'h-two-primaries': choosing({ drill: { primary: true }, saw: { primary: true } }),
  'h-name-fallback': choosing({ drill: {}, saw: {} }, GearNamedSaw),
  'h-alias-fallback': choosing({ drill: {}, blade: { aliases: ['saw'] } }, GearNamedSaw),
  'h-primary-beats-name': choosing({ drill: { primary: true }, saw: {} }, GearNamedSaw),
  'h-qualifier-beats-primary': choosing({ drill: { primary: true }, saw: {} }, QualifiedGear),
  'h-qualifier-unmatched': choosing({ drill: {} }, QualifiedGear),
  'h-order-does-not-select': choosing({ drill: { order: 1 }, saw: { order: 2 } }),
  'h-qualifier-on-class'(t) {
    gear(t, 'drill');
    gear(t, 'knife', {}, Qualifier('sharp'));
    class User {
      @Autowired @Qualifier('sharp') gear: Gear;
      @PostConstruct init() {
        t.log(`injected ${this.gear}`);
      }
    }
    t.add('user', User);
    t.refresh();
  },
  'h-qualified-collection'(t) {
    gear(t, 'knife', {}, Qualifier('sharp'));
    gear(t, 'drill');
    gear(t, 'axe', {}, Qualifier('sharp'));
    user(t, SharpGears);
    t.refresh();
  },
  'h-collection-order'(t) {
    gear(t, 'noneB');
    gear(t, 'order2', {}, Order(2));
    gear(t, 'noneA', { primary: true });
    gear(t, 'order1', {}, Order(1));
    gear(t, 'ordered0', { provides: [Ordered] }, (type) => (type.prototype.getOrder = () => 0));
    gear(t, 'priority50', {}, Order(50, { priority: true }));
    t.collector(Gear);
    t.refresh();
  },
  'h-collection-empty'(t) {
    t.collector(Gear);
    t.refresh();
  },
  'h-not-a-candidate'(t) {
    gear(t, 'drill', { autowireCandidate: false });
    gear(t, 'saw');
    user(t, OneGear);
    t.collector(Gear);
    t.refresh();
  },
  'h-self-left-out-of-collection'(t) {
    gear(t, 'drill');
    user(t, AllGears, 'kit', { isGear: true });
    gear(t, 'saw');
    t.refresh();
  },
  'h-self-alone-in-collection'(t) {
    user(t, AllGears, 'kit', { isGear: true });
    t.refresh();
  },
  'h-self-loses-to-other'(t) {
    user(t, OneGear, 'wrapper', { isGear: true, primary: true });
    gear(t, 'drill');
    t.refresh();
  },
  'h-self-as-last-resort'(t) {
    user(t, OneGear, 'wrapper', { isGear: true });
    t.refresh();
  },

  async 'i-field-cycle'(t) {
    fieldCycle(t);
    await t.close();
  },
  'i-field-cycle-forbidden'(t) {
    t.useContext({ allowCircularReferences: false });
    fieldCycle(t);
  },
  'i-constructor-cycle'(t) {
    t.tracked('a', { inject: ['b'] });
    t.tracked('b', { inject: ['a'] });
    t.refresh();
  },
  'i-mixed-cycle-constructor-first': mixedCycle(['a', 'b']),
  'i-mixed-cycle-field-first': mixedCycle(['b', 'a']),
  'i-prototype-cycle': (t) => fieldCycle(t, 'prototype'),

  'k-class-names'(t) {
    const names = 'OrderService URLService AService X Ab IO S3Client OAuthFilter lowerStart _Hidden'.split(
      ' ',
    );
    const classes = names.map((name) => ({ [name]: class {} })[name]!);
    t.context.register(...classes);
    t.refresh();
    for (const type of classes) t.query(`name of ${type.name}`, () => t.context.getBeanNamesForType(type)[0]);
  },
  'k-bean-method-names'(t) {
    class Dep {}
    @Component
    class Config {
      @Bean getURL(): Dep {
        return new Dep();
      }
      @Bean({ name: ['main', 'spare'] }) ignored(): Dep {
        return new Dep();
      }
    }
    t.context.register(Config);
    t.refresh();
    t.query('getBeanNamesForType(Dep)', () => t.context.getBeanNamesForType(Dep));
    t.query('getAliases(main)', () => t.context.getAliases('main'));
    t.query('containsBean(ignored)', () => t.context.containsBean('ignored'));
  },

  'l-component'(t) {
    let engines = 0;
    @Component
    class Garage {
      @Bean car() {
        t.log(`car got ${this.engine()}`);
        return {};
      }
      @Bean van() {
        t.log(`van got ${this.engine()}`);
        return {};
      }
      @Bean engine() {
        t.log('engine() body');
        return `engine${++engines}`;
      }
    }
    t.context.register(Garage);
    t.refresh();
    t.getBean('engine');
  },
  async 'l-inferred-destroy-method'(t) {
    @Component
    class Config {
      @Bean a() {
        return { close: () => t.log('close a') };
      }
      @Bean b() {
        return { shutdown: () => t.log('shutdown b') };
      }
      @Bean({ destroyMethod: '' }) c() {
        return { close: () => t.log('close c') };
      }
    }
    t.context.register(Config);
    t.refresh();
    await t.close();
  },
};

const DIFFERENCES: Record<string, Difference> = {
  'h-collection-order': [
    'a map is sorted too',
    ([refresh, sorted]) => [refresh!, sorted!, sorted!.replace('list', 'map keys')],
  ],
  'h-collection-empty': ['an empty collection is injected', () => ['> refresh', 'list []', 'map keys []']],
  'h-self-alone-in-collection': ['an empty collection is injected', () => ['> refresh', 'list []']],
  'i-field-cycle': [
    'a cycle is destroyed in the reverse of its init order',
    (events) => [...events.slice(0, -2), 'destroy a', 'destroy b'],
  ],
  'i-field-cycle-forbidden': ['no constructor runs', without('new a', 'new b')],
  'i-mixed-cycle-constructor-first': [
    'it resolves in any order',
    (events) => [...without(CIRCULAR)(events), 'new a'],
  ],
  'i-prototype-cycle': ['it fails at refresh', () => ['> refresh', CIRCULAR]],
  'l-inferred-destroy-method': ['shutdown is never inferred', without('shutdown b')],
};

describe('with keys', () => testTraces('hikl', SCENARIOS, DIFFERENCES));
describe('with types', () => testTraces('hikl', SCENARIOS, DIFFERENCES, { hasTypes: true }));
