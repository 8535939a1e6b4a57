import { isDeferred, isHeld, nameOf, type App, type Stage } from './app';
import { EventChecker } from './event-checker';
import { heldBy, label, type Instance, type TestBean } from './instance';
import { Rules } from './rules';
import { PlantedError, Schedule } from './schedule';

/** No sound app makes so many in one round, so this stops an endless recursion. */
const MOST_INSTANCES = 5_000;

/**
 * The half of the model that follows one run: beans report what happens to them, and it notes each broken rule.
 * It does not throw, since the container would take that for the bean's own failure.
 */
export class Checker {
  readonly faults: string[] = [];
  readonly rules: Rules;
  readonly schedule: Schedule;
  readonly events: EventChecker;
  tenant = 'acme';
  /** A rollback or a close has begun. */
  isEnding = false;
  /** The server is letting the open requests finish, so the close must refuse them nothing. */
  isDraining = false;
  /** How many beans the rollback or the close has destroyed so far. */
  endedCount = 0;
  /** The app has not started yet. The first failure halts a refresh, some time before the rollback. */
  isStarting = true;
  /** The bean post-processor is not there yet. */
  isEarly = false;
  /** Once something has failed, beans may be made again, and events may have lost their listener. */
  hasSeenFailure = false;

  private readonly instances = new WeakSet<Instance>();
  private readonly lastMade = new Map<string, Instance>();
  private readonly handedOut = new Map<string, Instance>();
  private readonly undestroyed = new Set<Instance>();
  private madeInRound = 0;

  constructor(private readonly app: App) {
    this.rules = new Rules(app.beans);
    this.schedule = new Schedule(app.beans);
    this.events = new EventChecker(app, this);
  }

  constructed(
    exposed: TestBean,
    index: number,
    given: () => unknown[],
    request: number | undefined,
  ): Instance {
    if (++this.madeInRound > MOST_INSTANCES) throw new Error('Beans are made without end');
    const spec = this.app.beans[index]!;
    const slot = this.slotOf(index, request);
    const instance = {
      index,
      spec,
      slot,
      request,
      exposed,
      given,
      isEarly: this.isEarly && !spec.isInParent,
    };
    this.instances.add(instance);
    if (spec.isOverridden) this.fault(instance, 'was built, though it is overridden');
    if (spec.scope === 'singleton' && request !== undefined)
      this.fault(instance, 'was built inside a request');
    if (spec.scope === 'request' && request === undefined)
      this.fault(instance, 'was built outside a request');
    // A getObject() that is under way cannot be stopped, though its factory has fallen with a bean that it holds.
    const isTooLate = spec.madeBy === 'factoryBean' && heldBy(instance).some((each) => each.hasFailed);
    if (isTooLate) this.failed(instance);
    else if (slot !== undefined) {
      // A refresh tries each bean once. Only a look-up asks again for one that has failed.
      const hasLookUps = !this.isStarting || this.isEarly || !this.rules.isOnlyInjected;
      const mayBeRetried = this.hasSeenFailure && hasLookUps;
      const isSecond = this.handedOut.has(slot) || (this.lastMade.has(slot) && !mayBeRetried);
      if (isSecond) this.fault(instance, 'was made twice');
      this.lastMade.set(slot, instance);
    }
    this.checkNeeds(instance, ['argument', 'dependsOn']);
    return instance;
  }

  /** Throws if the app has planted a failure here. */
  pass(instance: Instance, stage: Stage): void {
    if (!this.schedule.isFailureDue(instance.index, stage)) return;
    this.failed(instance);
    throw new PlantedError(`Planted in the ${stage} of ${nameOf(instance.index)}`);
  }

  failed(instance: Instance): void {
    instance.hasFailed = this.hasSeenFailure = true;
  }

  named(instance: Instance, name: string): void {
    if (instance.isNamed || name !== nameOf(instance.index))
      this.fault(instance, `was named twice, or as ${name}`);
    instance.isNamed = true;
  }

  initialising(instance: Instance): void {
    if (instance.spec.isAware && !instance.isNamed) this.fault(instance, 'was initialised without its name');
    this.checkNeeds(instance, ['argument', 'field', 'subclassField']);
  }

  initialised(instance: Instance): void {
    if (instance.isInitialised) this.fault(instance, 'was initialised twice');
    instance.isInitialised = true;
    if (instance.slot !== undefined) this.undestroyed.add(instance);
  }

  processed(instance: Instance, exposed: unknown): void {
    if (exposed !== instance.exposed) this.fault(instance, 'was post-processed without its wrapper');
    if (instance.isProcessed) this.fault(instance, 'was post-processed twice');
    if (instance.spec.hasHooks && !instance.isInitialised)
      this.fault(instance, 'was post-processed too soon');
    instance.isProcessed = true;
  }

  destroying(instance: Instance, request: number | undefined): void {
    if (!this.undestroyed.has(instance) || instance.destruction) {
      this.fault(instance, 'was destroyed twice, or as a prototype, or without being initialised');
    }
    instance.destruction = 'begun';
    if (this.isEnding) instance.endedAt = this.endedCount++;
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

  /** The instance of a bean that was made last. */
  latest(index: number, request?: number): Instance | undefined {
    return this.lastMade.get(this.slotOf(index, request) ?? '');
  }

  isHandedOut(index: number, request: number | undefined): boolean {
    return this.handedOut.has(this.slotOf(index, request) ?? '');
  }

  /**
   * Checks what a look-up gave, and all that it holds. A promise may deliver a bean that a rollback or a close has
   * destroyed since the look-up began, at the `endedCount` of `askedAt`.
   */
  received(value: unknown, index: number, request: number | undefined, askedAt = Infinity): void {
    const instance = (value as TestBean | undefined)?.instance;
    if (instance?.index !== index) {
      this.faults.push(`Expected ${nameOf(index)}, but got ${instance ? label(instance) : String(value)}`);
      return;
    }
    if (value !== instance.exposed) this.fault(instance, 'was handed out without its wrapper');
    if (this.app.beans[index]!.isOverridden) return;
    if (!this.instances.has(instance)) this.fault(instance, 'belongs to another context');
    // What took a bean early can be looked up before that bean is safe. `checkWhenIdle` sees that it falls with it.
    const isUnsafe = (each: Instance) => this.rules.mayBeTakenEarly(each.index) && !this.isReady(each);
    const others = heldBy(instance).filter((each) => each !== instance && !each.spec.isOverridden);
    if (others.some(isUnsafe)) return;
    const hasLostRace = instance.endedAt !== undefined && instance.endedAt >= askedAt;
    if (!this.isReady(instance) || (instance.destruction && !hasLostRace))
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
      if (isHeld(need)) this.received(given[place], need.target, heldIn, askedAt);
      else if (isDeferred(need) && given[place] === undefined)
        this.fault(instance, `has no ${need.by} for ${nameOf(need.target)}`);
    });
  }

  /** Checks what must hold whenever nothing is in flight. */
  checkWhenIdle(isOpen: (request: number) => boolean): void {
    for (const instance of this.undestroyed) {
      const isReplaced = this.lastMade.get(instance.slot!) !== instance;
      if (instance.hasFailed || isReplaced)
        this.fault(instance, 'will never be handed out, but was not destroyed');
      const failed = heldBy(instance).find((each) => each !== instance && each.hasFailed);
      if (failed) this.fault(instance, `still holds ${label(failed)}, which failed`);
      if (instance.spec.scope === 'request' && !isOpen(instance.request!)) {
        this.fault(instance, 'outlived its request');
      }
    }
    this.events.checkDeliveries();
    this.madeInRound = 0;
  }

  /** Every request is opened on the context that has closed, so only a parent's singletons may be left. */
  checkClosed(): void {
    for (const instance of this.undestroyed) {
      const { scope, isInParent } = instance.spec;
      if (scope === 'request' || (scope === 'singleton' && !isInParent))
        this.fault(instance, 'was not destroyed by the end of close()');
    }
  }

  /** Lets go of instances whose life is over, so that only the container could still keep them. */
  forget(isOver: (instance: Instance) => boolean): void {
    for (const known of [this.lastMade, this.handedOut])
      for (const [slot, instance] of known) if (isOver(instance)) known.delete(slot);
  }

  checkAllDestroyed(): void {
    for (const instance of this.undestroyed) this.fault(instance, 'was never destroyed');
    for (const message of this.schedule.unreported) this.faults.push(`Nobody was told of: ${message}`);
  }

  /** Each need of these kinds is there, and is ready unless it is in a cycle with its holder. */
  private checkNeeds(instance: Instance, kinds: string[]): void {
    const given = instance.given();
    instance.spec.needs.forEach(({ target, by }, place) => {
      if (!kinds.includes(by)) return;
      const needed = (given[place] as TestBean | undefined)?.instance;
      if (needed?.index !== target) return this.fault(instance, `lacks its ${by} ${nameOf(target)}`);
      const isInCycle = this.rules.mayCreate([target]).includes(instance.index);
      if (!isInCycle && !needed.spec.isOverridden && !this.isReady(needed)) {
        this.fault(instance, `got ${label(needed)} before that was ready`);
      }
    });
  }

  isReady(instance: Instance): boolean {
    const { spec, isEarly, isInitialised, isProcessed, hasFailed } = instance;
    if (instance.awaitsOtherHook || (spec.isAware && !instance.isNamed)) return false;
    const lacksProcessing = this.app.hasPostProcessor && !isEarly && !isProcessed;
    return !hasFailed && !lacksProcessing && (!spec.hasHooks || isInitialised === true);
  }

  /** Dependents go first, outside cycles. The custom scope ends when its owner says, not the container. */
  private mustGoFirst(dependent: Instance, needed: Instance): boolean {
    if ((dependent.spec.scope === 'tenant') !== (needed.spec.scope === 'tenant')) return false;
    // A request bean goes before the singletons that it holds, even if they can reach it in turn.
    const isOutlived = dependent.spec.scope === 'request' && needed.spec.scope === 'singleton';
    if (isOutlived && !needed.hasFailed && heldBy(dependent).includes(needed)) return true;
    if (this.rules.mayUse(needed.index, dependent.index)) return false;
    const isReachedLater =
      this.handedOut.get(needed.slot!) === needed &&
      (isOutlived || (dependent.spec.scope === needed.spec.scope && dependent.request === needed.request)) &&
      dependent.spec.scope !== 'tenant' &&
      dependent.spec.needs.some((need) => need.target === needed.index && isDeferred(need));
    return isReachedLater || heldBy(dependent).includes(needed);
  }

  private slotOf(index: number, request: number | undefined): string | undefined {
    return {
      prototype: undefined,
      singleton: nameOf(index),
      request: `${nameOf(index)} of request ${request}`,
      tenant: `${nameOf(index)} of ${this.tenant}`,
    }[this.app.beans[index]!.scope];
  }

  fault(instance: Instance, what: string): void {
    this.faults.push(`${label(instance)} ${what}`);
  }
}
