import type { ApplicationContext } from './application-context';

/** The base of the four events that a context publishes about itself. */
export abstract class ApplicationContextEvent {
  /** The context that it is about: a parent's listeners hear of its children too. */
  readonly context: ApplicationContext;

  constructor(context: ApplicationContext) {
    this.context = context;
  }
}

/** Every eager singleton is ready, and what starts by itself has started. */
export class ContextRefreshedEvent extends ApplicationContextEvent {}

/** `start()` has finished. */
export class ContextStartedEvent extends ApplicationContextEvent {}

/** `stop()` has finished. */
export class ContextStoppedEvent extends ApplicationContextEvent {}

/** `close()` has begun. Every bean is still there. */
export class ContextClosedEvent extends ApplicationContextEvent {}
