import { isPromise, messageOf, type Logger } from '@haricot/core-io/internal';

/** Hears events. A bean with this method hears all of its context's, and those of its children. */
export interface ApplicationListener<Event = object> {
  onApplicationEvent(event: Event): unknown;
}

/** Publishes events. It can be injected, and a context is one. */
export abstract class ApplicationEventPublisher {
  /** Calls each listener now. What one throws reaches the caller; a rejection goes to the logger. */
  abstract publishEvent(event: object): void;
  /** Awaits each listener in turn, and rejects with the first failure. */
  abstract publishEventAsync(event: object): Promise<void>;
}

/** Delivers events. A bean named `applicationEventMulticaster` replaces the built-in one. */
export interface ApplicationEventMulticaster {
  /** Each listener ignores the events that it is not for. */
  addApplicationListener(listener: ApplicationListener): void;
  removeApplicationListener?(listener: ApplicationListener): void;
  multicastEvent(event: object): unknown;
  /** For `publishEventAsync`. Without it, what `multicastEvent` returns is awaited. */
  multicastEventAsync?(event: object): unknown;
}

export class Multicaster implements ApplicationEventMulticaster {
  /** The array is replaced and never changed, so that a listener may add or remove listeners during an event. */
  private listeners: readonly ApplicationListener[] = [];

  constructor(private readonly logger: Logger) {}

  addApplicationListener(listener: ApplicationListener): void {
    this.addAll([listener]);
  }

  addAll(listeners: readonly ApplicationListener[]): void {
    this.listeners = this.listeners.concat(listeners);
  }

  removeApplicationListener(listener: ApplicationListener): void {
    this.listeners = this.listeners.filter((other) => other !== listener);
  }

  multicastEvent(event: object): void {
    for (const listener of this.listeners)
      warnOfRejection(listener.onApplicationEvent(event), event, this.logger);
  }

  /** Delivery stays synchronous until a listener returns a promise. */
  multicastEventAsync(event: object, rest = this.listeners): unknown {
    for (const [index, listener] of rest.entries()) {
      const result = listener.onApplicationEvent(event);
      if (isPromise(result)) return result.then(() => this.multicastEventAsync(event, rest.slice(index + 1)));
    }
    return undefined;
  }
}

export function listenerOf(event: object): string {
  return `A listener of ${event.constructor?.name}`;
}

export function warnOfRejection(result: unknown, event: object, logger: Logger): void {
  if (!isPromise(result)) return;
  result.catch((error) => logger.warn(`${listenerOf(event)} failed: ${messageOf(error)}`, error));
}
