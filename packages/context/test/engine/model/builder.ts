import {
  AnnotationContext,
  ApplicationContext,
  DisposableBean,
  PostConstruct,
  PreDestroy,
  provider,
  Scope,
  type ConfigurableBeanFactory,
  type Provider,
} from 'haricot';
import {
  declaredScopeOf,
  dependsOnOf,
  factoryProcessorParametersOf,
  isField,
  nameOf,
  type App,
  type BeanSpec,
} from './app';
import {
  declareType,
  decorate,
  unlisted,
  type Behaviour,
  type Classes,
  type TestBeanClass,
} from './bean-class';
import { nowOrLater, PostProcessor, type Host } from './host';
import type { TestBean } from './instance';
import { injectListOf, keyedClasses } from './keyed-classes';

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
  private readonly classes: Classes;
  private readonly otherResults: TestBeanClass[];

  constructor(
    readonly app: App,
    declare: (app: App, behaviour: Behaviour) => Classes = keyedClasses,
  ) {
    this.classes = declare(app, {
      bases: app.beans.map((spec, index) => declareType(spec, index, () => this.host)),
      make: (index, args) => this.make(index, args),
      keep: (args) => this.keep(args),
      postProcess: (factory: ConfigurableBeanFactory) => this.postProcess(factory),
    });
    this.types = this.classes.beans.map(({ type }) => type);
    this.otherResults = this.classes.beans.map(({ result }) => withOtherHook(result));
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
    const { configuration, factoryProcessor } = this.classes;
    if (configuration) context.register(configuration);
    for (const { spec, index } of own) this.register(context, spec, index);
    if (!parent) context.register(RequestId);
    if (isParent) context.registerBean(Job, () => new Job(host), { scope: 'prototype' });
    if (!isParent && factoryProcessor) context.register(factoryProcessor);
    if (!isParent && this.app.hasServer)
      context.registerBean(Server, () => new Server(host), { inject: [ApplicationContext] });
    if (this.app.hasPostProcessor) context.registerBean(PostProcessor, () => new PostProcessor(host));
    return context;
  }

  private register(context: AnnotationContext, spec: BeanSpec, index: number): void {
    const { type, component } = this.classes.beans[index]!;
    if (component) return void context.register(component);
    const name = nameOf(index);
    const factory = (...args: unknown[]) => this.make(index, args);
    const options = {
      inject: injectListOf(spec, this.types),
      scope: declaredScopeOf(spec),
      dependsOn: dependsOnOf(spec),
      lazyInit: spec.isLazy,
    };
    if (spec.madeBy === 'supplier') return void context.registerBean(type, factory, { name, ...options });
    const fields = spec.needs.flatMap((need, place) =>
      isField(need) ? [[`need${place}`, nameOf(need.target)]] : [],
    );
    const hooks = spec.hasHooks ? { initMethod: 'init', provides: [DisposableBean] } : {};
    const properties = Object.fromEntries(fields);
    context.registerBeanDefinition(name, { ...options, ...hooks, type, factory, properties });
  }

  private make(index: number, args: unknown[]) {
    const isOther = this.host.checker.schedule.isOtherClassDue(index);
    const Chosen = isOther ? this.otherResults[index]! : this.classes.beans[index]!.result;
    return nowOrLater(this.host, index, 'factory', () => new Chosen(...args));
  }

  private keep(args: unknown[]): void {
    const injected: unknown[] = factoryProcessorParametersOf(this.app);
    this.factoryProcessorArgs = this.app.factoryProcessor!.needs.map((need) =>
      unlisted(args[injected.indexOf(need)]),
    );
  }

  private postProcess(factory: ConfigurableBeanFactory) {
    const { checker, startsAsync } = this.host;
    this.app.beans.forEach(({ isRescoped, scope }, index) => {
      if (isRescoped) factory.getBeanDefinition(nameOf(index)).scope = scope;
    });
    const checks = this.app.factoryProcessor!.needs.map(({ target, by }, place) => {
      const check = (bean: unknown) => checker.received(bean, target, undefined);
      if (by === 'argument') return check(this.factoryProcessorArgs[place]);
      if (by === 'provider') return undefined;
      const beans: Provider<TestBean> = factory.getBean(provider(this.types[target]!));
      this.factoryProcessorArgs[place] = beans;
      return startsAsync ? beans.getAsync().then(check) : check(beans.get());
    });
    const finish = () => void (checker.isEarly = false);
    return startsAsync ? Promise.all(checks).then(finish) : finish();
  }
}

function withOtherHook(result: TestBeanClass): TestBeanClass {
  class OtherResult extends result {
    constructor(...args: unknown[]) {
      super(...args);
      this.instance.awaitsOtherHook = true;
    }
    otherHook() {
      this.instance.awaitsOtherHook = false;
    }
  }
  decorate(PostConstruct, OtherResult, 'otherHook');
  return OtherResult;
}

/** An override, which the container must take as it is. */
function overrideFor(spec: BeanSpec, index: number): TestBean {
  const exposed = {} as TestBean;
  exposed.instance = { index, spec, exposed, given: () => [], isEarly: false };
  return exposed;
}
