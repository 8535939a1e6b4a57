import {
  PathMatchingResourcePatternResolver,
  ResourceLoader,
  ResourcePatternResolver,
  type ClassPath,
  type Resource,
} from '@haricot/core-io';
import type { AbstractClass } from '@haricot/scan';
import { captureCaller, isClassLike, lineageOf } from '@haricot/scan/internal';
import { assignRoles } from '../support/other-copies';
import type { CustomScope, RequestScope } from '../engine/requests';
import { Environment } from '../environment/environment';
import type { Listener } from '../container/event-hub';
import { ApplicationEventPublisher } from '../container/multicaster';
import type { ConfigurableBeanFactory } from '../container/bean-factory';
import { BeanQueries } from '../container/bean-queries';
import { fallbackMessage, MessageSource, type MessageOptions } from '../messages/message-source';
import { ApplicationContext } from './application-context';
import { ContextCore, CORE } from './context-parts';
import { checkOptions, type ContextOptions } from './options';

const ROLES = {
  ApplicationContext,
  ApplicationEventPublisher,
  MessageSource,
  ResourceLoader,
  ResourcePatternResolver,
};
assignRoles({ ...ROLES, Environment });

let contexts = 0;

/** What a context offers between its refresh and its close. {@link ApplicationContext} describes each method. */
export abstract class ContextBase extends BeanQueries {
  /** @internal */
  readonly [CORE]: ContextCore;
  #id = `${this.constructor.name}-${++contexts}`;
  #displayName: string | undefined;

  constructor(options: ContextOptions = {}) {
    super();
    checkOptions(options);
    const classes = lineageOf(new.target);
    this[CORE] = new ContextCore(
      this,
      [...Object.values(ROLES), ...classes.slice(0, classes.indexOf(ContextBase))],
      options,
      (options.parent as ContextBase | undefined)?.[CORE],
      new PathMatchingResourcePatternResolver(this),
      captureCaller(new.target),
    );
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
    return this[CORE].startedAt;
  }

  getParent(): ApplicationContext | undefined {
    return this[CORE].options.parent;
  }

  getEnvironment(): Environment {
    return this[CORE].host.environment;
  }

  getBeanFactory(): ConfigurableBeanFactory {
    return this[CORE].factory;
  }

  isActive(): boolean {
    return this[CORE].isActive;
  }

  override getClassPath(): ClassPath {
    return this[CORE].getClassPath();
  }

  getResources(pattern: string): Resource[] {
    return this[CORE].resolver.getResources(pattern);
  }

  getResourcesAsync(pattern: string): Promise<Resource[]> {
    return this[CORE].resolver.getResourcesAsync(pattern);
  }

  getMessage(code: string, args?: readonly unknown[], options?: MessageOptions): string {
    this[CORE].assertUsable();
    const source = this[CORE].messageSource ?? this.getParent();
    return source ? source.getMessage(code, args, options) : fallbackMessage(code, args, options);
  }

  addApplicationListener(listener: Listener<object>): void;
  addApplicationListener<Event>(type: AbstractClass<Event>, listener: Listener<Event>): void;
  addApplicationListener(first: AbstractClass | Listener<never>, listener?: Listener<never>): void {
    if (listener && isClassLike(first)) this[CORE].events.add(listener, first);
    else this[CORE].events.add(first as Listener<never>, undefined);
  }

  removeApplicationListener(listener: Listener<never>): void {
    this[CORE].events.remove(listener);
  }

  publishEvent(event: object): void {
    this[CORE].publish(event, false);
  }

  async publishEventAsync(event: object): Promise<void> {
    await this[CORE].publish(event, true);
  }

  /** Adds a scope for `@Scope(name)`. It must come before the refresh. */
  registerScope(name: string, scope: CustomScope): void {
    this[CORE].container.registerScope(name, scope);
  }

  runInRequestScope<T>(fn: () => T): T {
    const core = this[CORE];
    if (core.state !== 'active') core.assertUsable();
    return core.container.engine.lifetimes.runInRequest(fn);
  }

  openRequestScope(): RequestScope {
    this[CORE].assertUsable();
    return this[CORE].container.engine.lifetimes.openRequest();
  }
}
