import { HOT_ROUNDS, isDirect, nameOf, reach, type App, type BeanSpec, type Stage } from './app';
import { Rules } from './rules';

/** What the model knows of one object that the container made. */
export interface Instance {
  index: number;
  spec: BeanSpec;
  /** The place of which a scope has one for each bean. A prototype has none. */
  slot?: string;
  request?: number;
  /** The object that its dependents must get: the bean itself, or its wrapper. */
  face: Subject;
  /** What it was given for each of its needs. */
  given: () => unknown[];
  /** It was made before the post-processor was there. */
  isEarly: boolean;
  isInitialised?: boolean;
  isProcessed?: boolean;
  hasFailed?: boolean;
  destruction?: 'begun' | 'done';
  /** For a prototype: an injection point or a look-up has got it, so no other may. */
  isTaken?: boolean;
}

/** Every generated bean leads to its entry in the ledger. */
export interface Subject {
  instance: Instance;
}

export class Announcement {
  readonly heardBy: Instance[] = [];
  constructor(readonly publisher: Instance) {}
}

export class PlantedError extends Error {}

/** No sound app makes so many in one round, so this stops an endless recursion. */
const MOST_INSTANCES = 5_000;

/**
 * The half of the model that follows one run: beans report what happens to them, and it notes each broken rule.
 * It does not throw, since the container would take that for the bean's own failure.
 */
export class Ledger {
  readonly faults: string[] = [];
  readonly rules: Rules;
  tenant = 'acme';
  isEarly = false;
  /** Once something has failed, beans may be made again, and events may have lost their listener. */
  hasSeenFailure = false;

  private readonly instances = new Set<Instance>();
  private readonly lastMade = new Map<string, Instance>();
  private readonly handedOut = new Map<string, Instance>();
  private readonly undestroyed = new Set<Instance>();
  private readonly passes = new Map<number, number>();
  private announcements: Announcement[] = [];
  private madeInRound = 0;

  constructor(private readonly app: App) {
    this.rules = new Rules(app.beans);
  }

  constructed(face: Subject, index: number, given: () => unknown[], request: number | undefined): Instance {
    if (++this.madeInRound > MOST_INSTANCES) throw new Error('Beans are made without end');
    const spec = this.app.beans[index]!;
    const slot = this.slotOf(index, request);
    const instance = { index, spec, slot, request, face, given, isEarly: this.isEarly && !spec.isInParent };
    this.instances.add(instance);
    if (spec.isOverridden) this.fault(instance, 'was built, though it is overridden');
    if (spec.scope === 'singleton' && request !== undefined)
      this.fault(instance, 'was built inside a request');
    if (spec.scope === 'request' && request === undefined)
      this.fault(instance, 'was built outside a request');
    if (slot !== undefined) {
      const isSecond = this.handedOut.has(slot) || (this.lastMade.has(slot) && !this.hasSeenFailure);
      if (isSecond) this.fault(instance, 'was made twice');
      this.lastMade.set(slot, instance);
    }
    this.checkNeeds(instance, ['argument']);
    return instance;
  }

  /** Throws if the app has planted a failure here. */
  pass(instance: Instance, stage: Stage): void {
    const { fails } = instance.spec;
    if (fails?.in !== stage) return;
    const count = (this.passes.get(instance.index) ?? 0) + 1;
    this.passes.set(instance.index, count);
    if (!{ first: count === 1, hot: count === HOT_ROUNDS - 1, always: true }[fails.when]) return;
    instance.hasFailed = this.hasSeenFailure = true;
    throw new PlantedError(`Planted in the ${stage} of ${nameOf(instance.index)}`);
  }

  initialising(instance: Instance): void {
    this.checkNeeds(instance, ['argument', 'field', 'subclassField']);
  }

  initialised(instance: Instance): void {
    if (instance.isInitialised) this.fault(instance, 'was initialised twice');
    instance.isInitialised = true;
    if (instance.slot !== undefined) this.undestroyed.add(instance);
  }

  processed(instance: Instance): void {
    if (instance.isProcessed) this.fault(instance, 'was post-processed twice');
    if (instance.spec.hasHooks && !instance.isInitialised)
      this.fault(instance, 'was post-processed too soon');
    instance.isProcessed = true;
  }

  published(publisher: Instance): Announcement {
    const event = new Announcement(publisher);
    this.announcements.push(event);
    return event;
  }

  heard(listener: Instance, event: Announcement): void {
    if (!this.isReady(listener)) this.fault(listener, 'heard an event before it was ready');
    if (listener.spec.scope === 'request' && listener.request !== event.publisher.request) {
      this.fault(listener, 'heard an event from outside its request');
    }
    event.heardBy.push(listener);
  }

  destroying(instance: Instance, request: number | undefined): void {
    if (!this.undestroyed.has(instance) || instance.destruction) {
      this.fault(instance, 'was destroyed twice, or as a prototype, or without being initialised');
    }
    instance.destruction = 'begun';
    if (instance.spec.scope === 'request' && request !== instance.request) {
      this.fault(instance, `was destroyed in request ${request}`);
    }
    for (const other of this.undestroyed) {
      if (this.mustGoFirst(other, instance)) this.fault(instance, `was destroyed before ${label(other)}`);
    }
  }

  destroyed(instance: Instance): void {
    instance.destruction = 'done';
    this.undestroyed.delete(instance);
  }

  isHandedOut(index: number, request: number | undefined): boolean {
    return this.handedOut.has(this.slotOf(index, request) ?? '');
  }

  /** Checks what a look-up gave, and all that it holds. */
  received(value: unknown, index: number, request: number | undefined): void {
    const instance = (value as Subject | undefined)?.instance;
    if (instance?.index !== index) {
      this.faults.push(`Expected ${nameOf(index)}, but got ${instance ? label(instance) : String(value)}`);
      return;
    }
    if (value !== instance.face) this.fault(instance, 'was handed out without its wrapper');
    if (this.app.beans[index]!.isOverridden) return;
    if (!this.instances.has(instance)) this.fault(instance, 'belongs to another context');
    if (!this.isReady(instance) || instance.destruction)
      this.fault(instance, 'was handed out, but is not alive');

    const slot = this.slotOf(index, request);
    if (slot === undefined) {
      if (instance.isTaken) return this.fault(instance, 'is shared');
      instance.isTaken = true;
    } else {
      if (instance.slot !== slot) return this.fault(instance, `was handed out as ${slot}`);
      const known = this.handedOut.get(slot);
      if (known && known !== instance) this.fault(instance, 'is not the one that was handed out before');
      if (known) return;
      this.handedOut.set(slot, instance);
    }
    const given = instance.given();
    const heldIn = instance.spec.scope === 'singleton' ? undefined : request;
    instance.spec.needs.forEach((need, place) => {
      if (isDirect(need)) this.received(given[place], need.target, heldIn);
      else if (given[place] === undefined)
        this.fault(instance, `has no ${need.by} for ${nameOf(need.target)}`);
    });
  }

  /** Checks what must hold whenever nothing is in flight. */
  checkAtRest(isOpen: (request: number) => boolean): void {
    for (const instance of this.undestroyed) {
      const isReplaced = this.lastMade.get(instance.slot!) !== instance;
      if (instance.hasFailed || isReplaced)
        this.fault(instance, 'will never be handed out, but was not destroyed');
      const failed = this.heldBy(instance).find((each) => each !== instance && each.hasFailed);
      if (failed) this.fault(instance, `still holds ${label(failed)}, which failed`);
      if (instance.spec.scope === 'request' && !isOpen(instance.request!)) {
        this.fault(instance, 'outlived its request');
      }
    }
    for (const event of this.announcements) this.checkDelivery(event);
    this.announcements = [];
    this.madeInRound = 0;
  }

  checkAllDestroyed(): void {
    for (const instance of this.undestroyed) this.fault(instance, 'was never destroyed');
  }

  private checkDelivery({ publisher, heardBy }: Announcement): void {
    const listeners = this.rules.listenersOf(publisher.index);
    this.app.beans.forEach(({ scope }, index) => {
      const isMeant = listeners.includes(index) && (scope !== 'request' || publisher.request !== undefined);
      const times = heardBy.filter((each) => each.index === index).length;
      if (times === Number(isMeant) || (times === 0 && this.hasSeenFailure)) return;
      this.fault(publisher, `published an event that ${nameOf(index)} heard ${times} times`);
    });
  }

  /** Each need of these kinds is there, and is ready unless it is in a cycle with its holder. */
  private checkNeeds(instance: Instance, kinds: string[]): void {
    const given = instance.given();
    instance.spec.needs.forEach(({ target, by }, place) => {
      if (!kinds.includes(by)) return;
      const needed = (given[place] as Subject | undefined)?.instance;
      if (needed?.index !== target) return this.fault(instance, `lacks its ${by} ${nameOf(target)}`);
      const isInCycle = this.rules.closure([target]).includes(instance.index);
      if (!isInCycle && !needed.spec.isOverridden && !this.isReady(needed)) {
        this.fault(instance, `got ${label(needed)} before that was ready`);
      }
    });
  }

  private isReady({ spec, isEarly, isInitialised, isProcessed, hasFailed }: Instance): boolean {
    const lacksProcessing = this.app.hasPostProcessor && !isEarly && !isProcessed;
    return !hasFailed && !lacksProcessing && (!spec.hasHooks || isInitialised === true);
  }

  /** Dependents go first, outside cycles. The custom scope ends when its owner says, not the container. */
  private mustGoFirst(dependent: Instance, needed: Instance): boolean {
    if ((dependent.spec.scope === 'tenant') !== (needed.spec.scope === 'tenant')) return false;
    if (this.rules.mayUse(needed.index, dependent.index)) return false;
    const isDeferred =
      this.handedOut.get(needed.slot!) === needed &&
      dependent.spec.scope === needed.spec.scope &&
      dependent.spec.scope !== 'tenant' &&
      dependent.request === needed.request &&
      dependent.spec.needs.some((need) => need.target === needed.index && !isDirect(need));
    return isDeferred || this.heldBy(dependent).includes(needed);
  }

  /** The instance, and all that it holds directly or through others. */
  private heldBy(instance: Instance): Instance[] {
    return reach([instance], ({ spec, given }) =>
      given().flatMap((value, place) =>
        value && isDirect(spec.needs[place]!) ? [(value as Subject).instance] : [],
      ),
    );
  }

  private slotOf(index: number, request: number | undefined): string | undefined {
    return {
      prototype: undefined,
      singleton: nameOf(index),
      request: `${nameOf(index)} of request ${request}`,
      tenant: `${nameOf(index)} of ${this.tenant}`,
    }[this.app.beans[index]!.scope];
  }

  private fault(instance: Instance, what: string): void {
    this.faults.push(`${label(instance)} ${what}`);
  }
}

const label = ({ slot, index }: Instance) => slot ?? nameOf(index);
