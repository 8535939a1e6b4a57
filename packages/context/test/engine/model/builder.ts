import {
  AnnotationContext,
  ApplicationContext,
  ApplicationEventPublisher,
  Autowired,
  Bean,
  Component,
  Configuration,
  DependsOn,
  DisposableBean,
  EventListener,
  FactoryBean,
  Lazy,
  lazy,
  PostConstruct,
  PreDestroy,
  provider,
  Scope,
  type Class,
  type ConfigurableBeanFactory,
  type Injectable,
  type Provider,
} from 'haricot';
import { isField, isLookUp, isParameter, nameOf, type App, type BeanSpec, type Need } from './app';
import { ConstructorEvent, DestroyEvent, type TestEvent, type Instance, type TestBean } from './instance';
import { nowOrLater, PostProcessor, type Host } from './host';

type TestBeanClass = new (...args: unknown[]) => TestBean;

/** A request bean that tells which request is the current one. */
@Scope('request')
export class RequestId {
  request?: number;
}

/** A parent's bean that uses a child while it is being made. */
export class Job {
  constructor(host: Host) {
    host.lookUpInChild();
  }
}

class Server {
  constructor(private readonly host: Host) {}

  @PreDestroy close() {
    return this.host.drain();
  }
}

/** Turns an app into real classes and keys once, and those into as many contexts as are asked for. */
export class Builder {
  readonly types: TestBeanClass[];
  /** What the factory post-processor of the latest context has for each of its needs. */
  factoryProcessorArgs: unknown[] = [];

  private host!: Host;
  private readonly registrations: ((context: AnnotationContext) => void)[];
  private readonly factoryProcessorType?: Class;

  constructor(readonly app: App) {
    this.types = app.beans.map((spec, index) => declareType(spec, index, () => this.host));
    this.registrations = app.beans.map((spec, index) => this.define(spec, index));
    this.factoryProcessorType = app.factoryProcessor && this.declareFactoryProcessor();
  }

  /** A context that is not yet refreshed. */
  context(host: Host, isParent: boolean, parent?: AnnotationContext): AnnotationContext {
    this.host = host;
    const own = this.app.beans.flatMap((spec, index) =>
      spec.isInParent === isParent ? [{ spec, index }] : [],
    );
    const overrides = own
      .filter(({ spec }) => spec.isOverridden)
      .map(({ spec, index }): [TestBeanClass, TestBean] => [this.types[index]!, overrideFor(spec, index)]);
    class Context extends AnnotationContext {
      protected override destroyBeans() {
        host.checker.isEnding = true;
        return super.destroyBeans();
      }
    }
    const context = new Context({ parent, overrides, logger: host.logger });
    context.registerScope('tenant', host.tenants);
    for (const { index } of own) this.registrations[index]!(context);
    if (!parent) context.register(RequestId);
    if (isParent) context.registerBean(Job, () => new Job(host), { scope: 'prototype' });
    if (!isParent && this.factoryProcessorType) context.register(this.factoryProcessorType);
    if (!isParent && this.app.hasServer)
      context.registerBean(Server, () => new Server(host), { inject: [ApplicationContext] });
    if (this.app.hasPostProcessor) context.registerBean(PostProcessor, () => new PostProcessor(host));
    return context;
  }

  /** Decorates the bean's classes, and gives the way to register it. */
  private define(spec: BeanSpec, index: number): (context: AnnotationContext) => void {
    const type = this.types[index]!;
    class Result extends type {}
    class OtherResult extends Result {
      constructor(...args: unknown[]) {
        super(...args);
        this.instance.awaitsOtherHook = true;
      }
      otherHook() {
        this.instance.awaitsOtherHook = false;
      }
    }
    decorate(PostConstruct, OtherResult, 'otherHook');
    spec.needs.forEach((need, place) => {
      if (spec.madeBy === 'definition' || (need.by !== 'lazy' && !isField(need))) return;
      decorate(Autowired(this.keyOf(need)), need.by === 'subclassField' ? Result : type, `need${place}`);
    });
    const name = nameOf(index);
    const inject = spec.needs.filter(isParameter).map((need) => this.keyOf(need));
    if (spec.publishes || spec.publishesOnDestroy) inject.push(ApplicationEventPublisher);
    const dependsOn = spec.needs.filter(({ by }) => by === 'dependsOn').map(({ target }) => nameOf(target));
    const otherScope = spec.scope === 'prototype' ? 'singleton' : 'prototype';
    const scope = spec.isRescoped ? otherScope : spec.scope;
    const factory = (...args: unknown[]) => {
      const Chosen = this.host.checker.schedule.isOtherClassDue(index) ? OtherResult : Result;
      return nowOrLater(this.host, index, 'factory', () => new Chosen(...args));
    };

    const decorators = [
      Scope(scope),
      Lazy(spec.isLazy),
      ...(dependsOn.length > 0 ? [DependsOn(...dependsOn)] : []),
    ];
    const options = { inject, scope, dependsOn, lazyInit: spec.isLazy };

    if (spec.madeBy === 'definition') {
      const fields = spec.needs.flatMap((need, place) =>
        isField(need) ? [[`need${place}`, nameOf(need.target)]] : [],
      );
      const hooks = spec.hasHooks ? { initMethod: 'init', provides: [DisposableBean] } : {};
      const definition = { ...options, ...hooks, type, factory, properties: Object.fromEntries(fields) };
      return (context) => context.registerBeanDefinition(name, { ...definition });
    }
    if (spec.madeBy === 'factoryBean') {
      // With no needs for its products to share, one factory can make all the instances of a prototype.
      const makesMany = scope === 'prototype' && inject.length === 0;
      class Maker extends FactoryBean {
        static override objectType = type;
        private readonly args: unknown[];
        constructor(...args: unknown[]) {
          super();
          this.args = args;
        }
        getObject() {
          return factory(...this.args);
        }
        override isSingleton() {
          return !makesMany;
        }
      }
      for (const each of [
        Component({ name, inject }),
        Scope(makesMany ? 'singleton' : scope),
        Lazy(spec.isLazy),
      ])
        decorate(each, Maker);
      return (context) => context.register(Maker);
    }
    if (spec.madeBy === 'supplier') {
      return (context) => context.registerBean(type, factory, { name, ...options });
    }
    if (spec.madeBy === 'constructor') {
      for (const each of [Component({ name, inject }), ...decorators]) decorate(each, type);
      return (context) => context.register(type);
    }
    class Config {
      make(...args: unknown[]) {
        return factory(...args);
      }
    }
    Object.defineProperty(Config, 'name', { value: `Config${index}` });
    for (const each of [Bean({ name, type, inject }), ...decorators]) decorate(each, Config, 'make');
    decorate(Configuration, Config);
    return (context) => context.register(Config);
  }

  private declareFactoryProcessor(): Class {
    const { needs } = this.app.factoryProcessor!;
    const injected = needs.filter(({ by }) => by !== 'earlyProvider');
    const keep = (args: unknown[]) =>
      (this.factoryProcessorArgs = needs.map((need) => args[injected.indexOf(need)]));
    const postProcess = (factory: ConfigurableBeanFactory) => {
      const { checker, startsAsync } = this.host;
      this.app.beans.forEach(({ isRescoped, scope }, index) => {
        if (isRescoped) factory.getBeanDefinition(nameOf(index)).scope = scope;
      });
      const checks = needs.map(({ target, by }, place) => {
        const check = (bean: unknown) => checker.received(bean, target, undefined);
        if (by === 'argument') return check(this.factoryProcessorArgs[place]);
        if (by === 'provider') return undefined;
        const beans: Provider<TestBean> = factory.getBean(provider(this.types[target]!));
        this.factoryProcessorArgs[place] = beans;
        return startsAsync ? beans.getAsync().then(check) : check(beans.get());
      });
      const finish = () => void (checker.isEarly = false);
      return startsAsync ? Promise.all(checks).then(finish) : finish();
    };
    class FactoryProcessor {
      constructor(...args: unknown[]) {
        keep(args);
      }
      postProcessBeanFactory(factory: ConfigurableBeanFactory) {
        return postProcess(factory);
      }
    }
    const inject = injected.map(({ target, by }) =>
      this.keyOf({ target, by: by === 'argument' ? by : 'provider' }),
    );
    decorate(Component({ inject }), FactoryProcessor);
    return FactoryProcessor;
  }

  private keyOf({ target, by }: Need): Injectable {
    const type = this.types[target]!;
    return by === 'provider' ? provider(type) : by === 'lazy' ? lazy(type) : type;
  }
}

/** A bean's class, which tells the checker of all that happens to it. */
function declareType(spec: BeanSpec, index: number, currentHost: () => Host): TestBeanClass {
  class Declared implements TestBean {
    [field: string]: unknown;
    readonly host = currentHost();
    readonly instance: Instance;
    readonly found: unknown[] = [];
    readonly publisher: ApplicationEventPublisher;

    constructor(...args: unknown[]) {
      const { host } = this;
      this.publisher = args.at(-1) as ApplicationEventPublisher;
      const parameters = spec.needs.filter(isParameter);
      spec.needs.forEach(({ by, target }, place) => {
        if (by === 'dependsOn') this.found[place] = host.checker.latest(target)?.exposed;
      });
      const given = () =>
        spec.needs.map((need, place) => {
          if (isLookUp(need) || need.by === 'dependsOn') return this.found[place];
          return isParameter(need) ? args[parameters.indexOf(need)] : this[`need${place}`];
        });
      let request: number | undefined;
      if (spec.scope === 'request') request = host.requestOfNewBean();
      else if (spec.scope === 'singleton' || spec.publishes) request = host.currentRequest();
      this.instance = host.checker.constructed(this, index, given, request);
      host.memory.watchBean(this.instance);
      this.lookUp('constructorLookUp');
      host.checker.pass(this.instance, 'constructor');
      if (spec.publishes) this.publisher.publishEvent(host.checker.events.fromConstructor(this.instance));
    }

    setBeanName(name: string) {
      this.host.checker.named(this.instance, name);
      this.host.checker.pass(this.instance, 'aware');
    }

    init() {
      const { checker } = this.host;
      checker.initialising(this.instance);
      this.lookUp('unawaitedLookUp');
      this.lookUp('initLookUp');
      return nowOrLater(this.host, index, 'init', () => {
        checker.pass(this.instance, 'init');
        checker.initialised(this.instance);
      });
    }

    destroy() {
      const { checker } = this.host;
      checker.destroying(this.instance, spec.scope === 'request' ? this.host.currentRequest() : undefined);
      const finish = () => {
        const event = spec.publishesOnDestroy && checker.events.fromDestroyHook(this.instance);
        if (event) this.publisher.publishEvent(event);
        checker.destroyed(this.instance);
        if (spec.hasFailingDestroyHook) throw checker.schedule.destroyFailure();
      };
      return spec.destroyTurns === undefined ? finish() : this.host.inFlight.after(spec.destroyTurns, finish);
    }

    hear(event: TestEvent) {
      this.host.checker.events.heard(this.instance, event);
    }

    hearDestruction(event: TestEvent) {
      this.hear(event);
    }

    private lookUp(by: Need['by']) {
      try {
        spec.needs.forEach((need, place) => {
          if (need.by === by) this.found[place] = this.host.lookUpFrom(spec, need);
        });
      } catch (error) {
        this.host.checker.failed(this.instance);
        throw error;
      }
    }
  }
  Object.defineProperty(Declared, 'name', { value: `Bean${index}` });
  if (!spec.isAware) Reflect.deleteProperty(Declared.prototype, 'setBeanName');
  if (spec.hasHooks && spec.madeBy !== 'definition') {
    decorate(PostConstruct, Declared, 'init');
    decorate(PreDestroy, Declared, 'destroy');
  }
  if (spec.listens) decorate(EventListener(ConstructorEvent), Declared, 'hear');
  if (spec.listens && spec.scope === 'request')
    decorate(EventListener(DestroyEvent), Declared, 'hearDestruction');
  return Declared;
}

/** Decorators are called by hand here, which their types are not made for. */
function decorate(decorator: unknown, type: Class, member?: string): void {
  const call = decorator as (...args: unknown[]) => void;
  if (member === undefined) call(type);
  else call(type.prototype, member, Object.getOwnPropertyDescriptor(type.prototype, member));
}

/** An override, which the container must take as it is. */
function overrideFor(spec: BeanSpec, index: number): TestBean {
  const exposed = {} as TestBean;
  exposed.instance = { index, spec, exposed, given: () => [], isEarly: false };
  return exposed;
}
