import {
  AnnotationContext,
  Autowired,
  Component,
  DisposableBean,
  FactoryBean,
  Order,
  Ordered,
  PostConstruct,
  PreDestroy,
  type RegisterBeanOptions,
} from 'haricot';
import { rejectionOf } from '../support/helpers';
import { IllegalStateException, testTraces, Trace, without } from '../support/traces';

const TEMPLATE_METHODS =
  `prepareRefresh initPropertySources obtainFreshBeanFactory prepareBeanFactory postProcessBeanFactory
  invokeBeanFactoryPostProcessors validateBeanFactory registerBeanPostProcessors initMessageSource initApplicationEventMulticaster
  onRefresh registerListeners finishBeanFactoryInitialization finishRefresh initLifecycleProcessor cancelRefresh doClose destroyBeans onClose`.split(
    /\s+/,
  );

function useLoggingContext(t: Trace) {
  class Logging extends AnnotationContext {}
  for (const name of TEMPLATE_METHODS) {
    Logging.prototype[name] = function (...args: unknown[]) {
      t.log(name);
      return AnnotationContext.prototype[name].apply(this, args);
    };
  }
  t.context = new Logging();
}

/** Gives a processor the order that its name says, such as `fPriority8`. */
function addRanked(t: Trace, name: string, type, options: RegisterBeanOptions = {}) {
  const [, kind, order] = /(ordered|priority)(\d+)/i.exec(name) ?? [];
  if (kind) type.prototype.getOrder = () => Number(order);
  t.add(name, type, { provides: kind ? [Ordered] : [], priority: /priority/i.test(name), ...options });
}

const factoryProcessor = (t: Trace, name: string) =>
  class {
    postProcessBeanFactory() {
      t.log(`factory ${name}`);
    }
  };

const registryProcessor = (t: Trace, name: string, also?: (registry) => void) =>
  class extends factoryProcessor(t, name) {
    postProcessBeanDefinitionRegistry(registry) {
      t.log(`registry ${name}`);
      also?.(registry);
    }
  };

const beanProcessor = (t: Trace, name: string) =>
  class {
    postProcessBeforeInitialization(bean: unknown, beanName: string) {
      if (beanName === 'target') t.log(`before ${name}`);
      return bean;
    }
    postProcessAfterInitialization(_bean: unknown, beanName: string) {
      if (beanName === 'target') t.log(`after ${name}`);
    }
  };

function lifecycle(
  t: Trace,
  name: string,
  smart?: { phase: number; auto?: boolean },
  options?: RegisterBeanOptions,
) {
  class Plain {
    running = false;
    start() {
      this.running = true;
      t.log(`start ${name}`);
    }
    stop() {
      this.running = false;
      t.log(`stop ${name}`);
    }
    isRunning() {
      return this.running;
    }
  }
  class Smart extends Plain {
    getPhase() {
      return smart!.phase;
    }
    isAutoStartup() {
      return smart!.auto ?? true;
    }
  }
  t.add(name, smart ? Smart : Plain, options);
}

class Gear {
  constructor(readonly label: string) {}
  toString() {
    return this.label;
  }
}

function family(
  t: Trace,
  parentGears: string[],
  childGears: string[],
  { primary = false, prefixed = false } = {},
) {
  const parent = new AnnotationContext();
  t.context = new AnnotationContext({ parent });
  for (const name of parentGears)
    parent.registerBean(Gear, () => new Gear(prefixed ? `parent-${name}` : name), { name, primary });
  for (const name of childGears)
    t.context.registerBean(Gear, () => new Gear(prefixed ? `child-${name}` : name), { name, primary });
  parent.refresh();
  class User {
    @Autowired gear: Gear;
    @PostConstruct init() {
      t.log(`injected ${this.gear}`);
    }
  }
  return { parent, child: t.context, User };
}

function mill(t: Trace, isSingleton: boolean) {
  let products = 0;
  class Product {
    label = `product${++products}`;
    constructor() {
      t.log(`new ${this.label}`);
    }
    afterPropertiesSet() {
      t.log(`init ${this.label}`);
    }
    @PreDestroy end() {
      t.log(`destroy ${this.label}`);
    }
    toString() {
      return this.label;
    }
  }
  class Mill extends FactoryBean<Product> {
    static override objectType = Product;
    constructor() {
      super();
      t.log('new factory');
    }
    getObject() {
      t.log('getObject');
      return new Product();
    }
    override isSingleton() {
      return isSingleton;
    }
    destroy() {
      t.log('destroy factory');
    }
    override toString() {
      return 'factory';
    }
  }
  t.add('mill', Mill, { provides: [DisposableBean] });
  return Product;
}

const withValidation = (events: string[]) =>
  events.flatMap((event) =>
    event === 'invokeBeanFactoryPostProcessors' ? [event, 'validateBeanFactory'] : event,
  );

testTraces(
  'abcdefgj',
  {
    async 'a-every-callback'(t) {
      class Other {}
      @Component
      class Subject {
        @Autowired field: Other;
        running = false;
        constructor(_other: Other) {
          t.log(`constructor (field set: ${this['field'] !== undefined})`);
        }
        @Autowired setOther(_other: Other) {
          t.log(`setter injection (field set: ${this.field !== undefined})`);
        }
        @PostConstruct postConstruct() {
          t.log('@PostConstruct');
        }
        @PreDestroy preDestroy() {
          t.log('@PreDestroy');
        }
        onApplicationEvent(event: object) {
          t.log(event.constructor.name);
        }
        start() {
          this.running = true;
          t.log('start');
        }
        isRunning() {
          return this.running;
        }
        isAutoStartup() {
          return true;
        }
      }
      const logged = `setBeanName setBeanClassLoader setBeanFactory setEnvironment setEmbeddedValueResolver setResourceLoader setApplicationEventPublisher
        setMessageSource setApplicationContext afterPropertiesSet initMethod afterSingletonsInstantiated stop destroy destroyMethod`;
      for (const name of logged.split(/\s+/)) Subject.prototype[name] = () => t.log(name);
      class Watcher {}
      for (const name of [
        'postProcessBeforeInitialization',
        'postProcessAfterInitialization',
        'postProcessBeforeDestruction',
      ]) {
        Watcher.prototype[name] = (_bean: unknown, beanName: string) =>
          beanName === 'subject' ? t.log(name) : undefined;
      }
      t.context.register(Other, Watcher);
      t.add('subject', Subject, {
        provides: [DisposableBean],
        initMethod: 'initMethod',
        destroyMethod: 'destroyMethod',
      });
      t.refresh();
      await t.close();
    },
    async 'a-same-method-once'(t) {
      class Subject {
        @PostConstruct afterPropertiesSet() {
          t.log('afterPropertiesSet');
        }
        @PreDestroy destroy() {
          t.log('destroy');
        }
      }
      t.add('subject', Subject, {
        provides: [DisposableBean],
        initMethod: 'afterPropertiesSet',
        destroyMethod: 'destroy',
      });
      t.refresh();
      await t.close();
    },
    async 'a-inherited-callbacks'(t) {
      class Base {
        @PostConstruct baseInit() {
          t.log('base @PostConstruct');
        }
        @PreDestroy baseEnd() {
          t.log('base @PreDestroy');
        }
      }
      class Sub extends Base {
        @PostConstruct subInit() {
          t.log('sub @PostConstruct');
        }
        @PreDestroy subEnd() {
          t.log('sub @PreDestroy');
        }
      }
      t.add('sub', Sub);
      t.refresh();
      await t.close();
    },
    async 'a-prototype-and-lazy'(t) {
      t.tracked('p', { scope: 'prototype' });
      t.tracked('used', { lazyInit: true });
      t.tracked('unused', { lazyInit: true });
      t.refresh();
      for (const name of ['p', 'p', 'used', 'used']) t.getBean(name);
      await t.close();
    },

    async 'b-template-methods'(t) {
      useLoggingContext(t);
      t.tracked('a');
      t.listener('ear');
      t.refresh();
      await t.close();
    },
    'b-template-methods-on-failure'(t) {
      useLoggingContext(t);
      t.tracked('a');
      t.tracked('bad', { failsIn: 'init' });
      t.refresh();
    },
    async 'b-states'(t) {
      t.tracked('a');
      t.getBean('a');
      t.refresh();
      t.refresh();
      t.getBean('a');
      await t.close();
      await t.close();
      t.getBean('a');
    },

    'c-factory-post-processors'(t) {
      const kinds = ['None', 'Ordered2', 'Ordered1', 'Priority9', 'Priority8'];
      for (const kind of kinds) addRanked(t, `f${kind}`, factoryProcessor(t, `f${kind}`));
      for (const kind of kinds) addRanked(t, `r${kind}`, registryProcessor(t, `r${kind}`));
      t.context.addBeanFactoryPostProcessor(new (factoryProcessor(t, 'fManual'))());
      t.context.addBeanFactoryPostProcessor(new (registryProcessor(t, 'rManual'))());
      t.refresh();
    },
    'c-registry-processor-adds-another'(t) {
      const added = { type: registryProcessor(t, 'added'), order: 0, priority: true };
      t.add(
        'first',
        registryProcessor(t, 'first', (registry) => registry.registerBeanDefinition('added', added)),
      );
      t.add('second', registryProcessor(t, 'second'));
      t.refresh();
    },
    'c-bean-post-processors'(t) {
      for (const name of ['noneB', 'noneA', 'ordered2', 'ordered1', 'priority9', 'priority8'])
        addRanked(t, name, beanProcessor(t, name));
      t.tracked('target');
      t.context.getBeanFactory().addBeanPostProcessor(new (beanProcessor(t, 'manual'))());
      t.refresh();
    },
    'c-order-annotation-ignored'(t) {
      @Order(1)
      class Annotated extends beanProcessor(t, 'annotated') {}
      t.add('none', beanProcessor(t, 'none'));
      t.add('annotated', Annotated);
      t.tracked('target');
      t.refresh();
    },
    'c-dependency-of-a-processor'(t) {
      t.add('none', beanProcessor(t, 'none'));
      t.add('needs', beanProcessor(t, 'needs'), { inject: ['target'] });
      addRanked(t, 'ordered1', beanProcessor(t, 'ordered1'));
      t.tracked('target');
      t.refresh();
    },

    async 'd-independent'(t) {
      for (const name of 'abc') t.tracked(name);
      t.refresh();
      await t.close();
    },
    async 'd-injection'(t) {
      t.tracked('a', { inject: ['c'] });
      t.tracked('b');
      t.tracked('c', { properties: { d: 'd' } });
      t.tracked('d');
      t.refresh();
      await t.close();
    },
    async 'd-depends-on'(t) {
      t.tracked('a', { dependsOn: ['d', 'c'] });
      t.tracked('b');
      t.tracked('c', { lazyInit: true });
      t.tracked('d');
      t.refresh();
      await t.close();
    },
    'd-depends-on-cycle'(t) {
      t.tracked('a', { dependsOn: ['b'] });
      t.tracked('b', { dependsOn: ['a'] });
      t.refresh();
    },
    'd-depends-on-missing'(t) {
      t.tracked('a', { dependsOn: ['ghost'] });
      t.refresh();
    },
    async 'd-destroy-throws'(t) {
      t.tracked('a');
      t.tracked('b', { failsIn: 'destroy' });
      t.tracked('c');
      t.refresh();
      expect(await rejectionOf(t.close())).toMatchObject({
        code: 'SHUTDOWN_FAILED',
        cause: expect.any(IllegalStateException),
      });
    },

    async 'e-rollback'(t) {
      t.listener('ear');
      lifecycle(t, 's', { phase: 0 });
      for (const name of ['a', 'b', 'bad', 'c']) t.tracked(name, name === 'bad' ? { failsIn: 'init' } : {});
      t.refresh();
      t.query('isActive', () => t.context.isActive());
      t.getBean('a');
      await t.close();
    },
    'e-rollback-half-built'(t) {
      t.tracked('a');
      t.tracked('outer', { properties: { bad: 'bad' } });
      t.tracked('bad', { failsIn: 'init' });
      t.refresh();
    },
    async 'e-lazy-failure'(t) {
      t.tracked('a');
      t.tracked('bad', { failsIn: 'init', lazyInit: true });
      t.refresh();
      for (const name of ['bad', 'bad', 'a']) t.getBean(name);
      await t.close();
    },

    async 'f-phases'(t) {
      for (const [name, phase] of Object.entries({ late: 10, zeroA: 0, early: -5, zeroB: 0 }))
        lifecycle(t, name, { phase });
      t.listener('ear');
      t.refresh();
      await t.close();
    },
    async 'f-explicit-start-stop'(t) {
      lifecycle(t, 'auto', { phase: 5 });
      lifecycle(t, 'off', { phase: -1, auto: false });
      lifecycle(t, 'plain');
      t.listener('ear');
      t.refresh();
      await t.act('start', () => t.context.start());
      await t.act('stop', () => t.context.stop());
      await t.close();
    },
    async 'f-dependency-beats-phase'(t) {
      lifecycle(t, 'early', { phase: 1 }, { dependsOn: ['late'] });
      lifecycle(t, 'middle', { phase: 2 });
      lifecycle(t, 'late', { phase: 3 });
      t.refresh();
      await t.close();
    },

    async 'g-events'(t) {
      class Ping {}
      const parent = t.context;
      const child = new AnnotationContext({ parent });
      t.listener('parentEar');
      t.listener('childEar', child);
      t.act('refresh parent', () => parent.refresh());
      t.act('refresh child', () => child.refresh());
      t.act('child publishes Ping', () => child.publishEvent(new Ping()));
      t.act('parent publishes Ping', () => parent.publishEvent(new Ping()));
      await t.act('close child', () => child.close());
      await t.act('close parent', () => parent.close());
    },
    'g-shadowing'(t) {
      const { parent, child } = family(t, ['saw', 'drill'], ['saw', 'file'], { prefixed: true });
      t.collector(Gear);
      t.act('refresh child', () => child.refresh());
      for (const name of ['saw', 'drill']) t.query(`child.getBean(${name})`, () => child.getBean(name));
      for (const name of ['saw', 'file']) t.query(`parent.getBean(${name})`, () => parent.getBean(name));
      t.query('child.containsBean(drill)', () => child.containsBean('drill'));
      t.query('child.containsLocalBean(drill)', () => child.containsLocalBean('drill'));
      t.query('child.getBeansOfType(Gear) keys', () => [...child.getBeansOfType(Gear).keys()]);
    },
    'g-by-type-across-levels'(t) {
      const { child, User } = family(t, ['drill'], ['file']);
      t.add('user', User, { lazyInit: true });
      t.act('refresh child', () => child.refresh());
      t.query('child.getBean(Gear)', () => child.getBean(Gear));
      t.act('child.getBean(user)', () => child.getBean('user'));
    },
    'g-primary-on-both-levels'(t) {
      const { child, User } = family(t, ['drill'], ['file'], { primary: true });
      t.add('user', User);
      t.act('refresh child', () => child.refresh());
    },

    async 'j-singleton-product'(t) {
      const Product = mill(t, true);
      t.context.getBeanFactory().addBeanPostProcessor({
        postProcessBeforeInitialization: (bean, name) =>
          name === 'mill' ? t.log(`before ${bean}`) : undefined,
        postProcessAfterInitialization: (bean, name) =>
          name === 'mill' ? t.log(`after ${bean}`) : undefined,
      });
      t.refresh();
      t.query('getType(mill)', () => t.context.getType('mill')!.name);
      for (const name of ['mill', 'mill', '&mill']) t.getBean(name);
      t.query('getBean(Product)', () => t.context.getBean(Product));
      t.query('getBeanNamesForType(Product)', () => t.context.getBeanNamesForType(Product));
      t.query('getBeanNamesForType(FactoryBean)', () => t.context.getBeanNamesForType(FactoryBean));
      await t.close();
    },
    async 'j-fresh-product'(t) {
      mill(t, false);
      t.refresh();
      t.getBean('mill');
      t.getBean('mill');
      for (const name of ['mill', '&mill'])
        t.query(`isSingleton(${name})`, () => t.context.isSingleton(name));
      await t.close();
    },
    'j-ampersand-on-plain-bean'(t) {
      t.add('drill', class {});
      t.refresh();
      t.getBean('&drill');
    },
  },
  {
    'a-every-callback': ['there is no class loader', without('setBeanClassLoader')],
    'b-template-methods': ['validation is a step', withValidation],
    'b-template-methods-on-failure': ['validation is a step', withValidation],
    'c-order-annotation-ignored': [
      '@Order sorts post-processors',
      () => [
        '> refresh',
        'new target',
        'before annotated',
        'before none',
        'init target',
        'after annotated',
        'after none',
      ],
    ],
    'd-injection': [
      'a bean is constructed after its field dependencies',
      (events) => [events[0]!, 'new d', 'init d', 'new c', ...events.slice(4)],
    ],
    'd-depends-on-cycle': [
      'it is the same problem as any cycle',
      () => ['> refresh', 'throws BeanCurrentlyInCreationException'],
    ],
    'e-rollback-half-built': ['a bean is constructed after its field dependencies', without('new outer')],
    'f-phases': [
      'one phase stops in reverse',
      (events) => [...events.slice(0, -3), 'stop zeroB', 'stop zeroA', 'stop early'],
    ],
    'g-by-type-across-levels': [
      "the nearest context's candidate wins",
      (events) => [...events.slice(0, -1), 'injected file'],
    ],
  },
);
