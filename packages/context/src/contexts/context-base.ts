import {
  PathMatchingResourcePatternResolver,
  ResourceLoader,
  ResourcePatternResolver,
  type ClassPath,
  type Resource,
} from '@haricot/core-io';
import { Warnings } from '@haricot/core-io/internal';
import { Environment, MessageSource, type MessageOptions } from '@haricot/environment';
import { fallbackMessage, LayeredEnvironment } from '@haricot/environment/internal';
import type { AbstractClass } from '@haricot/scan';
import { captureCaller, isClassLike, lineageOf, originOf, siteOf } from '@haricot/scan/internal';
import type { ConfigurableBeanFactory } from '../container/bean-factory';
import { BeanQueries, CONTAINER } from '../container/bean-queries';
import { Container } from '../container/container';
import { ContextState } from '../container/context-state';
import { EventHub, type Listener } from '../container/event-hub';
import { ApplicationEventPublisher } from '../container/multicaster';
import type { ContextSetup } from '../definitions/context-setup';
import type { CustomScope } from '../definitions/scopes';
import type { RequestScope } from '../engine/requests';
import { assignRoles, roleOf } from '../support/other-copies';
import { contextIds } from '../support/process-state';
import { ApplicationContext } from './application-context';
import {
  ContextClosedEvent,
  ContextRefreshedEvent,
  ContextStartedEvent,
  ContextStoppedEvent,
} from './context-events';
import { checkOptions, classPathOf, type ContextOptions } from './options';

const ROLES = {
  ApplicationContext,
  ApplicationEventPublisher,
  MessageSource,
  ResourceLoader,
  ResourcePatternResolver,
};
assignRoles({ ...ROLES, Environment });
const EVENTS = { ContextClosedEvent, ContextRefreshedEvent, ContextStartedEvent, ContextStoppedEvent };
const HARICOT_CLASSES = { ...ROLES, ...EVENTS, Environment };

// These are symbols, so that no member of a user's subclass can collide with them.
export const OPTIONS = Symbol('options');
export const RENEW = Symbol('renew');
export const HOME_FILE = Symbol('home file');

/** What a context offers between its refresh and its close. {@link ApplicationContext} describes each method. */
export abstract class ContextBase extends BeanQueries {
  /** @internal */
  readonly [OPTIONS]: ContextOptions;
  #id = `${this.constructor.name}-${++contextIds.last}`;
  #displayName: string | undefined;
  #classPath: ClassPath | undefined;

  constructor(options: ContextOptions = {}) {
    super();
    checkOptions(options);
    this[OPTIONS] = options;
    const { logger = console, shutdownTimeout = 30_000, modules, importer } = options;
    const parent = (options.parent as ContextBase | undefined)?.[CONTAINER];
    const resolver = new PathMatchingResourcePatternResolver(this);
    const warnings = new Warnings(logger, options.ignoreWarnings ?? []);
    const environment = new LayeredEnvironment(
      { ...options, parent: parent?.setup.environment },
      resolver,
      warnings,
    );
    const classes = lineageOf(new.target);
    const ownClasses = [...Object.values(ROLES), ...classes.slice(0, classes.indexOf(ContextBase))];
    const builtIns = new Map<unknown, unknown>(ownClasses.map((key) => [roleOf(key), this]));
    const setup: ContextSetup = {
      context: this,
      ownClasses,
      haricotClasses: HARICOT_CLASSES,
      builtIns: builtIns.set(roleOf(Environment), environment),
      caller: captureCaller(new.target),
      environment,
      resolver,
      loading: { modules, importer },
      logger,
      warnings,
      overrides: [...(options.overrides ?? [])],
      only: options.only,
      customScopes: new Map(),
      allowsCycles: options.allowCircularReferences ?? true,
      shutdownTimeout,
    };
    const state = new ContextState(setup, () => this.getDisplayName());
    this[RENEW]({ setup, state, events: new EventHub(logger, state, parent?.events) });
  }

  /** @internal Starts from no definitions. The settings and the listeners last through all refreshes. */
  [RENEW]({ setup, state, events }: Pick<Container, 'setup' | 'state' | 'events'>): void {
    const parent = this[OPTIONS].parent as ContextBase | undefined;
    this[CONTAINER] = new Container(setup, state, events, () => parent?.[CONTAINER]);
    this.#classPath = undefined;
  }

  /** @internal The file of the first class that the context was given, or else of the code that made it. */
  [HOME_FILE](): string {
    const { reader, setup } = this[CONTAINER];
    return (reader.firstGiven && siteOf(reader.firstGiven)?.file) ?? originOf(setup.caller).file;
  }

  getId(): string {
    return this.#id;
  }

  /** Replaces the generated id. */
  setId(id: string): void {
    this.#id = id;
  }

  getDisplayName(): string {
    return this.#displayName ?? this.#id;
  }

  /** Replaces the display name, which is the id until then. */
  setDisplayName(name: string): void {
    this.#displayName = name;
  }

  getStartupDate(): number {
    return this[CONTAINER].state.startedAt;
  }

  getParent(): ApplicationContext | undefined {
    return this[OPTIONS].parent;
  }

  getEnvironment(): Environment {
    return this[CONTAINER].setup.environment;
  }

  getBeanFactory(): ConfigurableBeanFactory {
    return this[CONTAINER].beanFactory;
  }

  isActive(): boolean {
    return this[CONTAINER].state.isActive;
  }

  override getClassPath(): ClassPath {
    const classPath = this.#classPath ?? classPathOf(this[OPTIONS], () => this[HOME_FILE]());
    // Until the refresh, the first class may still be to come.
    if (this[CONTAINER].state.phase !== 'new') this.#classPath = classPath;
    return classPath;
  }

  getResources(pattern: string): Resource[] {
    return this[CONTAINER].setup.resolver.getResources(pattern);
  }

  getResourcesAsync(pattern: string): Promise<Resource[]> {
    return this[CONTAINER].setup.resolver.getResourcesAsync(pattern);
  }

  getMessage(code: string, args?: readonly unknown[], options?: MessageOptions): string {
    this[CONTAINER].state.assertUsable();
    const source = this[CONTAINER].messageSource ?? this.getParent();
    return source ? source.getMessage(code, args, options) : fallbackMessage(code, args, options);
  }

  addApplicationListener(listener: Listener<object>): void;
  addApplicationListener<Event>(type: AbstractClass<Event>, listener: Listener<Event>): void;
  addApplicationListener(first: AbstractClass | Listener<never>, listener?: Listener<never>): void {
    if (listener && isClassLike(first)) this[CONTAINER].events.add(listener, first);
    else this[CONTAINER].events.add(first as Listener<never>, undefined);
  }

  removeApplicationListener(listener: Listener<never>): void {
    this[CONTAINER].events.remove(listener);
  }

  publishEvent(event: object): void {
    this[CONTAINER].events.publish(event, false);
  }

  async publishEventAsync(event: object): Promise<void> {
    await this[CONTAINER].events.publish(event, true);
  }

  /** Adds a scope for `@Scope(name)`. It must come before the refresh. */
  registerScope(name: string, scope: CustomScope): void {
    this[CONTAINER].registerScope(name, scope);
  }

  runInRequestScope<T>(fn: () => T): T {
    this[CONTAINER].state.assertUsable();
    return this[CONTAINER].engine.stores.runInRequest(fn);
  }

  openRequestScope(): RequestScope {
    this[CONTAINER].state.assertUsable();
    return this[CONTAINER].engine.stores.openRequest();
  }
}
