import {
  AnnotationContext,
  ApplicationEventPublisher,
  Autowired,
  Bean,
  Component,
  Configuration,
  FactoryBean,
  Lazy,
  lazy,
  PostConstruct,
  provider,
  Scope,
  type Class,
  type ConfigurableBeanFactory,
  type Injectable,
  type Provider,
} from 'haricot';
import { isLookUp, isParameter, nameOf, type App, type BeanSpec, type Need } from './app';
import type { Subject } from './instance';
import { atPace, declareType, decorate, PostProcessor, type Host, type SubjectClass } from './subjects';

/** A request bean that tells which request is the current one. */
@Scope('request')
export class Badge {
  request?: number;
}

/** Turns an app into real classes once, and those into as many contexts as are asked for. */
export class Builder {
  readonly types: SubjectClass[];
  /** What the tuner of the latest context has for each of its needs. */
  tunerArguments: unknown[] = [];

  private host!: Host;
  private readonly registrations: ((context: AnnotationContext) => void)[];
  private readonly tunerType?: Class;

  constructor(readonly app: App) {
    this.types = app.beans.map((spec, index) => declareType(spec, index, () => this.host));
    this.registrations = app.beans.map((spec, index) => this.define(spec, index));
    this.tunerType = app.tuner && this.declareTuner();
  }

  /** A context that is not yet refreshed. */
  context(host: Host, isParent: boolean, parent?: AnnotationContext): AnnotationContext {
    this.host = host;
    const own = this.app.beans.flatMap((spec, index) =>
      spec.isInParent === isParent ? [{ spec, index }] : [],
    );
    const overrides = own
      .filter(({ spec }) => spec.isOverridden)
      .map(({ spec, index }): [SubjectClass, Subject] => [this.types[index]!, standIn(spec, index)]);
    class Context extends AnnotationContext {
      protected override destroyBeans() {
        host.ledger.isEnding = true;
        return super.destroyBeans();
      }
    }
    const context = new Context({ parent, overrides, logger: host.logger });
    context.registerScope('tenant', host.tenants);
    for (const { index } of own) this.registrations[index]!(context);
    if (!parent) context.register(Badge);
    if (!isParent && this.tunerType) context.register(this.tunerType);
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
      if (isParameter(need) || isLookUp(need)) return;
      decorate(Autowired(this.keyOf(need)), need.by === 'subclassField' ? Result : type, `need${place}`);
    });
    const name = nameOf(index);
    const inject = spec.needs.filter(isParameter).map((need) => this.keyOf(need));
    if (spec.publishes) inject.push(ApplicationEventPublisher);
    const otherScope = spec.scope === 'prototype' ? 'singleton' : 'prototype';
    const scope = spec.isRescoped ? otherScope : spec.scope;
    const factory = (...args: unknown[]) => {
      const Chosen = this.host.ledger.script.isOtherClassDue(index) ? OtherResult : Result;
      return atPace(this.host, index, 'factory', () => new Chosen(...args));
    };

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
      return (context) => context.registerBean(type, factory, { name, inject, scope, lazyInit: spec.isLazy });
    }
    if (spec.madeBy === 'constructor') {
      for (const each of [Component({ name, inject }), Scope(scope), Lazy(spec.isLazy)]) decorate(each, type);
      return (context) => context.register(type);
    }
    class Config {
      make(...args: unknown[]) {
        return factory(...args);
      }
    }
    Object.defineProperty(Config, 'name', { value: `Config${index}` });
    for (const each of [Bean({ name, type, inject }), Scope(scope), Lazy(spec.isLazy)])
      decorate(each, Config, 'make');
    decorate(Configuration, Config);
    return (context) => context.register(Config);
  }

  private declareTuner(): Class {
    const { needs } = this.app.tuner!;
    const injected = needs.filter(({ by }) => by !== 'earlyProvider');
    const keep = (args: unknown[]) =>
      (this.tunerArguments = needs.map((need) => args[injected.indexOf(need)]));
    const tune = (factory: ConfigurableBeanFactory) => {
      const { ledger, startsAsync } = this.host;
      this.app.beans.forEach(({ isRescoped, scope }, index) => {
        if (isRescoped) factory.getBeanDefinition(nameOf(index)).scope = scope;
      });
      const checks = needs.map(({ target, by }, place) => {
        const check = (bean: unknown) => ledger.received(bean, target, undefined);
        if (by === 'argument') return check(this.tunerArguments[place]);
        if (by === 'provider') return undefined;
        const beans: Provider<Subject> = factory.getBean(provider(this.types[target]!));
        this.tunerArguments[place] = beans;
        return startsAsync ? beans.getAsync().then(check) : check(beans.get());
      });
      const finish = () => void (ledger.isEarly = false);
      return startsAsync ? Promise.all(checks).then(finish) : finish();
    };
    class Tuner {
      constructor(...args: unknown[]) {
        keep(args);
      }
      postProcessBeanFactory(factory: ConfigurableBeanFactory) {
        return tune(factory);
      }
    }
    const inject = injected.map(({ target, by }) =>
      this.keyOf({ target, by: by === 'argument' ? by : 'provider' }),
    );
    decorate(Component({ inject }), Tuner);
    return Tuner;
  }

  private keyOf({ target, by }: Need): Injectable {
    const type = this.types[target]!;
    return by === 'provider' ? provider(type) : by === 'lazy' ? lazy(type) : type;
  }
}

/** An override, which the container must take as it is. */
function standIn(spec: BeanSpec, index: number): Subject {
  const face = {} as Subject;
  face.instance = { index, spec, face, given: () => [], isEarly: false };
  return face;
}
