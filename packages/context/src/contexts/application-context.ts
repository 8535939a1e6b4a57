import type { ResourcePatternResolver } from '@haricot/core-io';
import type { Environment, MessageSource } from '@haricot/environment';
import type { AbstractClass } from '@haricot/scan';
import type { BeanFactory, ConfigurableBeanFactory } from '../container/bean-factory';
import type { Listener } from '../container/event-hub';
import type { ApplicationEventPublisher } from '../container/multicaster';
import type { RequestScope } from '../engine/requests';

/* eslint-disable @typescript-eslint/no-unsafe-declaration-merging -- a class can extend only one of these */

/** A running application. Every context is one, and a bean can ask for its own by this key. */
export interface ApplicationContext
  extends BeanFactory, ResourcePatternResolver, ApplicationEventPublisher, MessageSource, AsyncDisposable {
  /** Unique in the process, unless it was set. */
  getId(): string;
  /** What messages call it. */
  getDisplayName(): string;
  /** When the latest refresh began, in milliseconds since the epoch; 0 before that. */
  getStartupDate(): number;
  getParent(): ApplicationContext | undefined;
  getEnvironment(): Environment;
  getBeanFactory(): ConfigurableBeanFactory;
  /** From the start of a refresh until it fails or the context has closed. */
  isActive(): boolean;
  /** From the end of a refresh, or `start()`, until `stop()` or `close()`. */
  isRunning(): boolean;

  /** Hears every event. */
  addApplicationListener(listener: Listener<object>): void;
  /** Hears the events of a class and its subclasses. */
  addApplicationListener<Event>(type: AbstractClass<Event>, listener: Listener<Event>): void;
  removeApplicationListener(listener: Listener<never>): void;

  /** Calls `fn` in a new request, and destroys the request's beans when it has returned or its promise has settled. */
  runInRequestScope<T>(fn: () => T): T;
  /** For middleware, whose `next()` returns before the request ends. */
  openRequestScope(): RequestScope;

  /** Starts every Lifecycle bean that is not running. */
  start(): Promise<void>;
  /** Stops every Lifecycle bean that is running. Rejects with SHUTDOWN_FAILED if some fail. */
  stop(): Promise<void>;
  /**
   * Stops and destroys the beans, dependents first, and finishes synchronously if nothing waits. It tries
   * every hook, and then rejects with SHUTDOWN_FAILED if some failed or hung. A further call only waits.
   */
  close(): Promise<void>;
}

/** The key by which a bean asks for its context. */
export abstract class ApplicationContext {}
