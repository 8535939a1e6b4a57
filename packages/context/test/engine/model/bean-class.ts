import {
  EventListener,
  PostConstruct,
  PreDestroy,
  type ApplicationEventPublisher,
  type Class,
} from 'haricot';
import { isLookUp, isParameter, type BeanSpec, type Need } from './app';
import { nowOrLater, type Host } from './host';
import { ConstructorEvent, DestroyEvent, type Instance, type TestBean, type TestEvent } from './instance';

export type TestBeanClass = new (...args: unknown[]) => TestBean;

/** What an app's classes do, however they are wired. */
export interface Behaviour {
  /** A class for each bean, with its hooks and listeners, and with no injection point. */
  bases: TestBeanClass[];
  /** The body of a bean's factory. */
  make(index: number, args: unknown[]): unknown;
  /** The constructor of the factory post-processor, and its hook. */
  keep(args: unknown[]): void;
  postProcess(factory: unknown): unknown;
}

/** An app's classes, with their injection points. */
export interface Classes {
  beans: {
    type: TestBeanClass;
    /** The subclass that its factory returns. */
    result: TestBeanClass;
    /** The class to register: itself, its FactoryBean or its configuration. Any other bean is registered by a call. */
    component?: Class;
  }[];
  factoryProcessor?: Class;
  /** A class that each context is given. */
  configuration?: Class;
}

/** A bean's class, which tells the checker of all that happens to it. */
export function declareType(spec: BeanSpec, index: number, currentHost: () => Host): TestBeanClass {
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
          return unlisted(isParameter(need) ? args[parameters.indexOf(need)] : this[`need${place}`]);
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
export function decorate(decorator: unknown, type: Class, member?: string): void {
  const call = decorator as (...args: unknown[]) => void;
  if (member === undefined) call(type);
  else call(type.prototype, member, Object.getOwnPropertyDescriptor(type.prototype, member));
}

/** A need that is written as a list must have exactly one member. */
export const unlisted = (value: unknown) => (Array.isArray(value) && value.length === 1 ? value[0] : value);
