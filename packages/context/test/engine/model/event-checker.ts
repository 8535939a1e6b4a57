import { nameOf, type App } from './app';
import type { Checker } from './checker';
import { ConstructorEvent, DestroyEvent, type Audience, type Instance, type TestEvent } from './instance';

/** Checks who hears each event. */
export class EventChecker {
  /** Their handlers have returned, and they are being closed. */
  readonly closingRequests = new Set<number>();
  private readonly events: TestEvent[] = [];

  constructor(
    private readonly app: App,
    private readonly checker: Checker,
  ) {}

  fromConstructor(publisher: Instance): TestEvent {
    const listeners = this.checker.rules.listenersOf(publisher.index);
    return this.note(new ConstructorEvent(publisher, this.audienceOf(listeners, publisher.request)));
  }

  /** Gives no event in an open request, where it would make beans that the rules do not expect. */
  fromDestroyHook(publisher: Instance): TestEvent | undefined {
    if (!this.closingRequests.has(publisher.request!)) return undefined;
    const listeners = this.app.beans.flatMap(({ listens, scope, isInParent }, index) =>
      listens && scope === 'request' && (isInParent || !publisher.spec.isInParent) ? [index] : [],
    );
    return this.note(new DestroyEvent(publisher, this.audienceOf(listeners, publisher.request)));
  }

  heard(listener: Instance, event: TestEvent): void {
    const { checker } = this;
    if (!checker.isReady(listener)) checker.fault(listener, 'heard an event before it was ready');
    if (listener.spec.scope === 'request' && listener.request !== event.publisher.request)
      checker.fault(listener, 'heard an event from outside its request');
    event.heardBy.push(listener);
  }

  checkDeliveries(): void {
    for (const { publisher, audience, heardBy } of this.events.splice(0)) {
      for (const index of this.app.beans.keys()) {
        const times = heardBy.filter((each) => each.index === index).length;
        const duty = audience.get(index);
        // A failure may cost an event its listener, but not one that was there already.
        const isExcused = duty === 'may' || (duty === 'unlessFailure' && this.checker.hasSeenFailure);
        if (times === (duty ? 1 : 0) || (times === 0 && isExcused)) continue;
        this.checker.fault(publisher, `published an event that ${nameOf(index)} heard ${times} times`);
      }
    }
  }

  /** A closing request makes no listener for an event. One that exists hears it, until it is destroyed. */
  private audienceOf(listeners: number[], request: number | undefined): Audience {
    const { checker } = this;
    const audience: Audience = new Map();
    for (const index of listeners) {
      if (this.app.beans[index]!.scope !== 'request') audience.set(index, 'unlessFailure');
      else if (request === undefined) continue;
      else if (!this.closingRequests.has(request)) audience.set(index, 'unlessFailure');
      else {
        const listener = checker.latest(index, request);
        if (!listener || listener.destruction === 'done') continue;
        const isSure =
          checker.isHandedOut(index, request) || (checker.isReady(listener) && !checker.hasSeenFailure);
        audience.set(index, isSure && !listener.destruction ? 'must' : 'may');
      }
    }
    return audience;
  }

  private note(event: TestEvent): TestEvent {
    this.events.push(event);
    return event;
  }
}
