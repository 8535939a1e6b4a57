import {
  AnnotationContext,
  ApplicationEventPublisher,
  Autowired,
  Bean,
  Component,
  Configuration,
  EventListener,
  Lazy,
  lazy,
  PostConstruct,
  PreDestroy,
  provider,
  Scope,
  type Class,
  type ConfigurableBeanFactory,
  type CustomScope,
  type Injectable,
  type Provider,
} from 'haricot';
import { nameOf, type App, type BeanSpec, type Need } from './app';
import { Announcement, type Instance, type Ledger, type Subject } from './ledger';

/** What the generated classes need of the run that they are in. */
export interface Host {
  ledger: Ledger;
  startsAsync: boolean;
  logger: { warn(message: string): void };
  tenants: CustomScope;
  /** The request that the container takes for the current one. */
  currentRequest(): number | undefined;
  after<T>(turns: number, action: () => T): Promise<T>;
}

/** A request bean that tells which request is the current one. */
@Scope('request')
export class Badge {
  request?: number;
}

type SubjectClass = new (...args: unknown[]) => Subject;

/** Decorators are called by hand here, which their types are not made for. */
function decorate(decorator: unknown, type: Class, member?: string): void {
  const call = decorator as (...args: unknown[]) => void;
  if (member === undefined) call(type);
  else call(type.prototype, member, Object.getOwnPropertyDescriptor(type.prototype, member));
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
    this.types = app.beans.map((spec, index) => this.declareType(spec, index));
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
    const context = new AnnotationContext({ parent, overrides, logger: host.logger });
    context.registerScope('tenant', host.tenants);
    for (const { index } of own) this.registrations[index]!(context);
    if (!parent) context.register(Badge);
    if (!isParent && this.tunerType) context.register(this.tunerType);
    if (this.app.hasPostProcessor) context.registerBean(PostProcessor, () => new PostProcessor(host.ledger));
    return context;
  }

  private declareType(spec: BeanSpec, index: number): SubjectClass {
    const currentHost = () => this.host;
    class Declared implements Subject {
      [field: string]: unknown;
      readonly host = currentHost();
      readonly instance: Instance;

      constructor(...args: unknown[]) {
        const { ledger } = this.host;
        const parameters = spec.needs.filter(isParameter);
        const given = () =>
          spec.needs.map((need, place) =>
            isParameter(need) ? args[parameters.indexOf(need)] : this[`need${place}`],
          );
        const mindsRequest = spec.publishes || spec.scope === 'singleton' || spec.scope === 'request';
        this.instance = ledger.constructed(
          this,
          index,
          given,
          mindsRequest ? this.host.currentRequest() : undefined,
        );
        ledger.pass(this.instance, 'constructor');
        if (spec.publishes)
          (args.at(-1) as ApplicationEventPublisher).publishEvent(ledger.published(this.instance));
      }

      init() {
        const { ledger } = this.host;
        ledger.initialising(this.instance);
        const finish = () => {
          ledger.pass(this.instance, 'init');
          ledger.initialised(this.instance);
        };
        return spec.waits?.in === 'init' ? this.host.after(spec.waits.turns, finish) : finish();
      }

      tearDown() {
        const { ledger } = this.host;
        ledger.destroying(this.instance, spec.scope === 'request' ? this.host.currentRequest() : undefined);
        const finish = () => ledger.destroyed(this.instance);
        return spec.waits ? this.host.after(spec.waits.turns, finish) : finish();
      }

      hear(event: Announcement) {
        this.host.ledger.heard(this.instance, event);
      }
    }
    Object.defineProperty(Declared, 'name', { value: `Bean${index}` });
    if (spec.hasHooks) decorate(PostConstruct, Declared, 'init');
    if (spec.hasHooks) decorate(PreDestroy, Declared, 'tearDown');
    if (spec.listens) decorate(EventListener(Announcement), Declared, 'hear');
    return Declared;
  }

  /** Decorates the bean's classes, and gives the way to register it. */
  private define(spec: BeanSpec, index: number): (context: AnnotationContext) => void {
    const type = this.types[index]!;
    class Result extends type {}
    spec.needs.forEach((need, place) => {
      if (isParameter(need)) return;
      decorate(Autowired(this.keyOf(need)), need.by === 'subclassField' ? Result : type, `need${place}`);
    });
    const name = nameOf(index);
    const inject = spec.needs.filter(isParameter).map((need) => this.keyOf(need));
    if (spec.publishes) inject.push(ApplicationEventPublisher);
    const otherScope = spec.scope === 'prototype' ? 'singleton' : 'prototype';
    const scope = spec.isRescoped ? otherScope : spec.scope;
    const factory = (...args: unknown[]) => {
      const make = () => new Result(...args);
      return spec.waits?.in === 'factory' ? this.host.after(spec.waits.turns, make) : make();
    };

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

const isParameter = ({ by }: Need) => by === 'argument' || by === 'provider';

/** An override, which the container must take as it is. */
function standIn(spec: BeanSpec, index: number): Subject {
  const face = {} as Subject;
  face.instance = { index, spec, face, given: () => [], isEarly: false };
  return face;
}

class PostProcessor {
  constructor(private readonly ledger: Ledger) {}

  postProcessAfterInitialization(bean: unknown) {
    const { instance } = bean as Partial<Subject>;
    if (!instance) return undefined;
    this.ledger.pass(instance, 'postProcessor');
    this.ledger.processed(instance);
    if (instance.spec.isWrapped) instance.face = Object.create(instance.face);
    return instance.face;
  }
}
