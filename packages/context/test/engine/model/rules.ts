import { isDeferred, isDirect, isHeld, isLookUp, reach, type BeanSpec, type Need } from './app';

export type ErrorKind =
  'CAPTIVE_DEPENDENCY' | 'CIRCULAR_DEPENDENCY' | 'ASYNC_REQUIRED' | 'NO_REQUEST' | 'PLANTED' | 'ENDED';

/** What an attempt to make beans runs into. With no `certain` error it may succeed; with none at all it must. */
export interface ExpectedErrors {
  certain: ErrorKind[];
  possible: ErrorKind[];
}

export interface Attempt {
  isAsync: boolean;
  isInRequest: boolean;
  /** Whether the bean is known to be there already, so that nothing has to be made for it. */
  isReady: (index: number) => boolean;
}

const isSyncLookUp = (need: Need) => isLookUp(need) && isHeld(need);

/** The half of the model that follows from an app's shape alone. */
export class Rules {
  constructor(private readonly beans: BeanSpec[]) {}

  /** Whether the container alone asks for beans: no bean's own code does, by a look-up or an event. */
  get isOnlyInjected(): boolean {
    return !this.beans.some(({ needs, publishes }) => publishes || needs.some(isLookUp));
  }

  /** These beans, and all that must exist for them to be complete. */
  closure(starts: number[], follows: (need: Need) => boolean = isDirect): number[] {
    return reach(starts, (index) => this.targets(index, follows));
  }

  /** Whether one bean leads to the other in any way, be it a provider or an event. */
  mayUse(user: number, used: number): boolean {
    return reach([user], (index) => [
      ...this.targets(index, () => true),
      ...this.listenersOf(index),
    ]).includes(used);
  }

  /** These beans, and all that making them may make: through needs, their own look-ups and events. */
  mayCreate(starts: number[], follows = (need: Need) => !isDeferred(need)): number[] {
    return reach(starts, (index) => [...this.targets(index, follows), ...this.listenersOf(index)]);
  }

  /** Whether a synchronous look-up that it sets off leads back to it. */
  mayBeTakenEarly(index: number): boolean {
    return this.mayCreate([index]).some((each) =>
      this.mayCreate(this.targets(each, isSyncLookUp)).includes(index),
    );
  }

  isInCycle(index: number): boolean {
    const next = [...this.targets(index, (need) => !isDeferred(need)), ...this.listenersOf(index)];
    return this.mayCreate(next).includes(index);
  }

  /** A cycle can be built if one of its edges is a singleton's field, or one of a request bean's subclass. */
  isInUnbuildableCycle(index: number): boolean {
    const isNeededFirst = {
      singleton: ({ by }: Need) => by === 'argument' || by === 'dependsOn',
      request: (need: Need) => isDirect(need) && need.by !== 'subclassField',
    };
    const neededFirst = (each: number) => this.targets(each, isNeededFirst[this.beans[each]!.scope]);
    return reach(neededFirst(index), neededFirst).includes(index);
  }

  /** Whether it would keep a bean of a shorter life, itself or through prototypes. */
  isCaptor(index: number): boolean {
    const { scope } = this.beans[index]!;
    const tooShort = scope === 'singleton' ? ['request', 'tenant'] : scope === 'tenant' ? ['request'] : [];
    const kept = reach(this.targets(index), (each) =>
      this.beans[each]!.scope === 'prototype' ? this.targets(each) : [],
    );
    return kept.some((each) => tooShort.includes(this.beans[each]!.scope));
  }

  /** Events go up to a parent's listeners, and never down. */
  listenersOf(publisher: number): number[] {
    const { publishes, isInParent } = this.beans[publisher]!;
    return this.beans.flatMap((bean, index) =>
      publishes && bean.listens && (bean.isInParent || !isInParent) ? [index] : [],
    );
  }

  expectedErrors(starts: number[], { isAsync, isInRequest, isReady }: Attempt): ExpectedErrors {
    const missing = (indexes: number[]) => indexes.filter((index) => !isReady(index));
    const needed = reach(missing(starts), (index) => missing(this.targets(index)));
    // Events and look-ups in a bean's code make more beans. They pass on those beans' failures, and cannot wait.
    const askedBy = (index: number) => [...this.listenersOf(index), ...this.targets(index, isSyncLookUp)];
    const indirect = reach(missing(needed.flatMap(askedBy)), (index) =>
      missing([...this.targets(index), ...askedBy(index)]),
    );
    const certain = needed.flatMap((index) => this.wiringErrorsOf(index));
    if (!isInRequest && needed.some((index) => this.beans[index]!.scope === 'request')) {
      const isCaptive = certain.includes('CAPTIVE_DEPENDENCY');
      const isAskedFor = starts.some((index) => this.beans[index]!.scope !== 'singleton');
      if (!isCaptive || isAskedFor) certain.push('NO_REQUEST');
    }
    const possible = indirect.flatMap((index) => this.wiringErrorsOf(index));
    if ([...needed, ...indirect].some((index) => this.beans[index]!.fails)) possible.push('PLANTED');
    if ([...(isAsync ? [] : needed), ...indirect].some((index) => this.beans[index]!.waits)) {
      possible.push('ASYNC_REQUIRED');
    }
    for (const index of [...needed, ...indirect]) {
      const asked = this.mayCreate(missing(this.targets(index, isSyncLookUp)), isHeld);
      if (asked.includes(index)) possible.push('CIRCULAR_DEPENDENCY');
      const isForSingleton = [...needed, ...indirect].some(
        (each) => this.beans[each]!.scope === 'singleton' && this.mayCreate([each], isHeld).includes(index),
      );
      const asksForRequestBean = this.closure(this.targets(index, isSyncLookUp)).some(
        (each) => this.beans[each]!.scope === 'request',
      );
      if (asksForRequestBean && (!isInRequest || isForSingleton)) possible.push('NO_REQUEST');
    }
    // A look-up that nobody awaits starts at once too, so its target may look up a bean that is still being made.
    const startsEarly = (index: number) =>
      this.targets(index, ({ by }) => by === 'unawaitedLookUp').some((target) => starts.includes(target));
    if (this.mayCreate(indirect).some(startsEarly)) possible.push('CIRCULAR_DEPENDENCY');
    if (starts.some((index) => this.isEndless(index))) possible.push('CIRCULAR_DEPENDENCY');
    return { certain, possible };
  }

  /** Whether each instance leads to another, through prototypes alone. */
  private isEndless(index: number): boolean {
    const next = (each: number) =>
      this.beans[each]!.scope === 'prototype' ? this.targets(each, (need) => !isDeferred(need)) : [];
    return reach(next(index), next).includes(index);
  }

  private wiringErrorsOf(index: number): ErrorKind[] {
    const errors: ErrorKind[] = [];
    if (this.isCaptor(index)) errors.push('CAPTIVE_DEPENDENCY');
    if (this.isInUnbuildableCycle(index)) errors.push('CIRCULAR_DEPENDENCY');
    return errors;
  }

  private targets(index: number, follows: (need: Need) => boolean = isDirect): number[] {
    return this.beans[index]!.needs.filter(follows).map(({ target }) => target);
  }
}
