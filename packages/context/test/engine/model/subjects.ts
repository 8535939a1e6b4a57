import {
  EventListener,
  PostConstruct,
  PreDestroy,
  type ApplicationEventPublisher,
  type Class,
  type CustomScope,
} from 'haricot';
import { isLookUp, isParameter, type BeanSpec, type Need } from './app';
import { Announcement, type Instance, type Subject } from './instance';
import type { Ledger } from './ledger';

/** What the generated classes need of the run that they are in. */
export interface Host {
  ledger: Ledger;
  startsAsync: boolean;
  logger: { warn(message: string): void };
  tenants: CustomScope;
  /** The request that the container takes for the current one. */
  currentRequest(): number | undefined;
  /** The same for a request bean's constructor, but with no look-up once compiled code may be running. */
  requestOfNewBean(): number | undefined;
  after<T>(turns: number, action: () => T): Promise<T>;
  lookUpFrom(asker: BeanSpec, need: Need): unknown;
}

export type SubjectClass = new (...args: unknown[]) => Subject;

/** Decorators are called by hand here, which their types are not made for. */
export function decorate(decorator: unknown, type: Class, member?: string): void {
  const call = decorator as (...args: unknown[]) => void;
  if (member === undefined) call(type);
  else call(type.prototype, member, Object.getOwnPropertyDescriptor(type.prototype, member));
}

/** Runs the action now, or later if the bean is to wait at this place. */
export function atPace<T>(host: Host, index: number, place: string, action: () => T): T | Promise<T> {
  const turns = host.ledger.script.turnsToWait(index, place);
  return turns === undefined ? action() : host.after(turns, action);
}

/** A bean's class, which tells the ledger of all that happens to it. */
export function declareType(spec: BeanSpec, index: number, currentHost: () => Host): SubjectClass {
  class Declared implements Subject {
    [field: string]: unknown;
    readonly host = currentHost();
    readonly instance: Instance;
    readonly found: unknown[] = [];

    constructor(...args: unknown[]) {
      const { host } = this;
      const parameters = spec.needs.filter(isParameter);
      const given = () =>
        spec.needs.map((need, place) => {
          if (isLookUp(need)) return this.found[place];
          return isParameter(need) ? args[parameters.indexOf(need)] : this[`need${place}`];
        });
      let request: number | undefined;
      if (spec.scope === 'request') request = host.requestOfNewBean();
      else if (spec.scope === 'singleton' || spec.publishes) request = host.currentRequest();
      this.instance = host.ledger.constructed(this, index, given, request);
      this.lookUp('constructorLookUp');
      host.ledger.pass(this.instance, 'constructor');
      if (spec.publishes)
        (args.at(-1) as ApplicationEventPublisher).publishEvent(host.ledger.published(this.instance));
    }

    setBeanName(name: string) {
      this.host.ledger.named(this.instance, name);
      this.host.ledger.pass(this.instance, 'aware');
    }

    init() {
      const { ledger } = this.host;
      ledger.initialising(this.instance);
      this.lookUp('unawaitedLookUp');
      this.lookUp('initLookUp');
      return atPace(this.host, index, 'init', () => {
        ledger.pass(this.instance, 'init');
        ledger.initialised(this.instance);
      });
    }

    tearDown() {
      const { ledger } = this.host;
      ledger.destroying(this.instance, spec.scope === 'request' ? this.host.currentRequest() : undefined);
      const finish = () => {
        ledger.destroyed(this.instance);
        if (spec.hasFailingDestroyHook) throw ledger.script.destroyFailure();
      };
      return spec.waits ? this.host.after(spec.waits.turns, finish) : finish();
    }

    hear(event: Announcement) {
      this.host.ledger.heard(this.instance, event);
    }

    private lookUp(by: Need['by']) {
      try {
        spec.needs.forEach((need, place) => {
          if (need.by === by) this.found[place] = this.host.lookUpFrom(spec, need);
        });
      } catch (error) {
        this.host.ledger.failed(this.instance);
        throw error;
      }
    }
  }
  Object.defineProperty(Declared, 'name', { value: `Bean${index}` });
  if (!spec.isAware) Reflect.deleteProperty(Declared.prototype, 'setBeanName');
  if (spec.hasHooks) decorate(PostConstruct, Declared, 'init');
  if (spec.hasHooks) decorate(PreDestroy, Declared, 'tearDown');
  if (spec.listens) decorate(EventListener(Announcement), Declared, 'hear');
  return Declared;
}

export class PostProcessor {
  constructor(private readonly host: Host) {}

  postProcessBeforeInitialization(bean: unknown) {
    const { instance } = bean as Partial<Subject>;
    if (instance?.spec.wrapped !== 'beforeInit') return undefined;
    return (instance.face = Object.create(instance.face) as Subject);
  }

  postProcessAfterInitialization(bean: unknown) {
    const { instance } = bean as Partial<Subject>;
    if (!instance) return undefined;
    return atPace(this.host, instance.index, 'postProcessor', () => {
      this.host.ledger.pass(instance, 'postProcessor');
      this.host.ledger.processed(instance, bean);
      if (instance.spec.wrapped === 'afterInit') instance.face = Object.create(instance.face);
      return instance.face;
    });
  }
}
