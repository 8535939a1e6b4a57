import {
  PathMatchingResourcePatternResolver,
  ResourceLoader,
  ResourcePatternResolver,
  type ClassPath,
  type Resource,
} from '@haricot/core-io';
import { Environment, MessageSource, type MessageOptions } from '@haricot/environment';
import { fallbackMessage } from '@haricot/environment/internal';
import type { AbstractClass } from '@haricot/scan';
import { captureCaller, isClassLike, lineageOf } from '@haricot/scan/internal';
import type { ConfigurableBeanFactory } from '../container/bean-factory';
import { BeanQueries, CONTAINER } from '../container/bean-queries';
import type { Listener } from '../container/event-hub';
import { ApplicationEventPublisher } from '../container/multicaster';
import type { CustomScope } from '../engine/custom-scope';
import type { RequestScope } from '../engine/requests';
import { assignRoles } from '../support/other-copies';
import { contextIds } from '../support/process-state';
import { ApplicationContext } from './application-context';
import { ContextParts, PARTS } from './context-parts';
import { checkOptions, type ContextOptions } from './options';

const ROLES = {
  ApplicationContext,
  ApplicationEventPublisher,
  MessageSource,
  ResourceLoader,
  ResourcePatternResolver,
};
assignRoles({ ...ROLES, Environment });

/** What a context offers between its refresh and its close. {@link ApplicationContext} describes each method. */
export abstract class ContextBase extends BeanQueries {
  /** @internal */
  readonly [PARTS]: ContextParts;
  #id = `${this.constructor.name}-${++contextIds.last}`;
  #displayName: string | undefined;

  constructor(options: ContextOptions = {}) {
    super();
    checkOptions(options);
    const classes = lineageOf(new.target);
    this[PARTS] = new ContextParts(
      {
        context: this,
        keys: [...Object.values(ROLES), ...classes.slice(0, classes.indexOf(ContextBase))],
        parent: (options.parent as ContextBase | undefined)?.[PARTS],
        resolver: new PathMatchingResourcePatternResolver(this),
        caller: captureCaller(new.target),
        useContainer: (container) => (this[CONTAINER] = container),
      },
      options,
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
    return this[PARTS].state.startedAt;
  }

  getParent(): ApplicationContext | undefined {
    return this[PARTS].options.parent;
  }

  getEnvironment(): Environment {
    return this[PARTS].environment;
  }

  getBeanFactory(): ConfigurableBeanFactory {
    return this[PARTS].factory;
  }

  isActive(): boolean {
    return this[PARTS].state.isActive;
  }

  override getClassPath(): ClassPath {
    return this[PARTS].getClassPath();
  }

  getResources(pattern: string): Resource[] {
    return this[PARTS].host.resolver.getResources(pattern);
  }

  getResourcesAsync(pattern: string): Promise<Resource[]> {
    return this[PARTS].host.resolver.getResourcesAsync(pattern);
  }

  getMessage(code: string, args?: readonly unknown[], options?: MessageOptions): string {
    this[PARTS].state.assertUsable();
    const source = this[PARTS].messageSource ?? this.getParent();
    return source ? source.getMessage(code, args, options) : fallbackMessage(code, args, options);
  }

  addApplicationListener(listener: Listener<object>): void;
  addApplicationListener<Event>(type: AbstractClass<Event>, listener: Listener<Event>): void;
  addApplicationListener(first: AbstractClass | Listener<never>, listener?: Listener<never>): void {
    if (listener && isClassLike(first)) this[PARTS].events.add(listener, first);
    else this[PARTS].events.add(first as Listener<never>, undefined);
  }

  removeApplicationListener(listener: Listener<never>): void {
    this[PARTS].events.remove(listener);
  }

  publishEvent(event: object): void {
    this[PARTS].publish(event, false);
  }

  async publishEventAsync(event: object): Promise<void> {
    await this[PARTS].publish(event, true);
  }

  /** Adds a scope for `@Scope(name)`. It must come before the refresh. */
  registerScope(name: string, scope: CustomScope): void {
    this[PARTS].container.registerScope(name, scope);
  }

  runInRequestScope<T>(fn: () => T): T {
    this[PARTS].state.assertUsable();
    return this[CONTAINER].engine.stores.runInRequest(fn);
  }

  openRequestScope(): RequestScope {
    this[PARTS].state.assertUsable();
    return this[CONTAINER].engine.stores.openRequest();
  }
}
