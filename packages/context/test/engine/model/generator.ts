import fc from 'fast-check';
import {
  HOT_ROUNDS,
  isDeferred,
  isLookUp,
  isParameter,
  type App,
  type BeanSpec,
  type Need,
  type Tuner,
} from './app';
import { Rules } from './rules';

/** Picks by weight, and shrinks towards the first. */
function weighted<const T extends string>(weights: Record<T, number>): fc.Arbitrary<T> {
  const tickets = (Object.keys(weights) as T[]).flatMap((key) => Array<T>(weights[key]).fill(key));
  return fc.nat(tickets.length - 1).map((index) => tickets[index]!);
}
const oneIn = (count: number) => weighted({ no: count - 1, yes: 1 }).map((answer) => answer === 'yes');
const sometimes = <T>(count: number, value: fc.Arbitrary<T>) =>
  fc.tuple(oneIn(count), value).map(([isThere, each]) => (isThere ? each : undefined));

/** Taken modulo the number of beans, so that it stays valid while the app shrinks. */
const target = fc.nat(59);

/** How common each trait is: as weights, or as "one in so many". */
const EVEN_MIX = {
  mostBeans: 7,
  mostSteps: 3,
  scope: { singleton: 5, prototype: 2, request: 4, tenant: 1 },
  madeBy: { constructor: 3, supplier: 1, beanMethod: 1, factoryBean: 1 },
  lookUps: 8,
  when: { always: 4, first: 1, hot: 1 },
  needs: { argument: 4, field: 3, subclassField: 4, provider: 1, lazy: 1 },
  rounds: { once: 4, twice: 3, hot: 1 },
  parent: 5,
  hooks: 2,
  aware: 3,
  events: 4,
  waits: 4,
  fails: 9,
  tuner: 4,
  closes: 6,
  postProcessor: 3,
};
type Mix = typeof EVEN_MIX;

/** Faults lie where several rare traits meet, so most apps have much of a few traits. */
const MIXES: Record<string, Partial<Mix>> = {
  even: {},
  factoryResults: {
    mostBeans: 5,
    scope: { singleton: 7, prototype: 2, request: 2, tenant: 1 },
    madeBy: { constructor: 1, supplier: 1, beanMethod: 1, factoryBean: 1 },
  },
  hotEvents: {
    mostBeans: 4,
    scope: { singleton: 1, prototype: 1, request: 6, tenant: 0 },
    madeBy: { constructor: 8, supplier: 1, beanMethod: 1, factoryBean: 0 },
    needs: { argument: 8, field: 3, subclassField: 1, provider: 1, lazy: 0 },
    rounds: { once: 1, twice: 0, hot: 2 },
    parent: 15,
    hooks: 5,
    events: 2,
    waits: 10,
    postProcessor: 10,
  },
  hotSurprises: {
    mostBeans: 4,
    scope: { singleton: 1, prototype: 4, request: 4, tenant: 0 },
    madeBy: { constructor: 4, supplier: 3, beanMethod: 3, factoryBean: 1 },
    needs: { argument: 8, field: 4, subclassField: 1, provider: 1, lazy: 0 },
    rounds: { once: 1, twice: 0, hot: 3 },
    when: { always: 0, first: 0, hot: 1 },
    lookUps: 5,
    parent: 30,
    events: 15,
    waits: 2,
    fails: 3,
    postProcessor: 2,
  },
  lookUps: { mostBeans: 4, lookUps: 2, hooks: 1, parent: 15, events: 10, fails: 4, waits: 2 },
  closing: {
    mostSteps: 1,
    rounds: { once: 1, twice: 0, hot: 0 },
    closes: 1,
    waits: 1,
    hooks: 1,
    events: 15,
    tuner: 15,
  },
  tuning: {
    mostBeans: 5,
    scope: { singleton: 4, prototype: 1, request: 4, tenant: 1 },
    parent: 15,
    tuner: 1,
  },
  failures: { scope: { singleton: 6, prototype: 1, request: 2, tenant: 1 }, hooks: 1, waits: 3, fails: 3 },
};

/** With no hook, field or post-processor, a singleton takes the engine's cheap path. The other mixes seldom do. */
const PLAIN_SINGLETONS: Partial<Mix> = {
  scope: { singleton: 10, prototype: 1, request: 1, tenant: 0 },
  madeBy: { constructor: 10, supplier: 1, beanMethod: 0, factoryBean: 0 },
  needs: { argument: 10, field: 1, subclassField: 0, provider: 1, lazy: 0 },
  rounds: { once: 1, twice: 1, hot: 0 },
  lookUps: 3,
  hooks: 8,
  aware: 10,
  fails: 4,
  postProcessor: 20,
};

/** Nothing here fails or waits, so the look-ups get as far as compiled code, which must then meet the listeners. */
const HOT_LISTENERS: Partial<Mix> = {
  ...MIXES.hotEvents,
  mostBeans: 3,
  mostSteps: 1,
  scope: { singleton: 0, prototype: 1, request: 8, tenant: 0 },
  rounds: { once: 0, twice: 0, hot: 1 },
  lookUps: 50,
  waits: 50,
  fails: 50,
  tuner: 50,
};

function beanOf(mix: Mix): fc.Arbitrary<BeanSpec> {
  const failure = fc.record({
    in: weighted({ constructor: 1, aware: 1, init: 2, postProcessor: 2 }),
    when: weighted({ ...mix.when, first: mix.when.always, always: mix.when.first }),
  });
  const wait = fc.record({
    in: weighted({ init: 3, factory: 3, postProcessor: 1 }),
    turns: fc.nat(3),
    when: weighted(mix.when),
  });
  const lookUp = sometimes(
    mix.lookUps,
    weighted({ initLookUp: 3, constructorLookUp: 1, unawaitedLookUp: 2 }),
  );
  const by = fc.tuple(lookUp, weighted(mix.needs)).map(([own, injected]) => own ?? injected);
  return fc.record({
    scope: weighted(mix.scope),
    madeBy: weighted(mix.madeBy),
    needs: fc.array(fc.record({ target, by }), { maxLength: 3 }),
    isLazy: weighted({ no: 1, yes: 2 }).map((answer) => answer === 'yes'),
    isInParent: oneIn(mix.parent),
    isOverridden: oneIn(12),
    isRescoped: oneIn(3),
    wrapped: sometimes(3, weighted({ afterInit: 1, beforeInit: 1 })),
    isAware: oneIn(mix.aware),
    isTakenEarly: oneIn(2),
    variesClass: oneIn(3),
    hasFailingDestroyHook: oneIn(8),
    hasHooks: oneIn(mix.hooks),
    listens: oneIn(mix.events),
    publishes: oneIn(mix.events),
    waits: sometimes(mix.waits, wait),
    fails: sometimes(mix.fails, failure),
  });
}

const tuner: fc.Arbitrary<Tuner> = fc.record({
  needs: fc.array(fc.record({ target, by: weighted({ argument: 1, provider: 1, earlyProvider: 1 }) }), {
    minLength: 1,
    maxLength: 4,
  }),
});

const visitor = fc.record({
  request: weighted({ none: 2, run: 5, leftOpen: 1 }),
  lookUps: fc.array(fc.record({ target, isAsync: oneIn(2) }), { minLength: 1, maxLength: 3 }),
});

function appOf(mix: Mix): fc.Arbitrary<App> {
  const step = fc.record({
    visitors: fc.array(visitor, { minLength: 1, maxLength: 2 }),
    rounds: weighted(mix.rounds).map((key) => ({ once: 1, twice: 2, hot: HOT_ROUNDS })[key]),
    tenant: weighted({ acme: 1, globex: 1 }),
  });
  return fc.record({
    beans: fc.array(beanOf(mix), { minLength: 2, maxLength: mix.mostBeans }),
    tuner: sometimes(mix.tuner, tuner),
    hasPostProcessor: oneIn(mix.postProcessor),
    startsAsync: oneIn(2),
    closesAfter: sometimes(mix.closes, fc.nat(3)),
    steps: fc.array(step, { minLength: 1, maxLength: mix.mostSteps }),
  });
}

const appsOf = (...mixes: Partial<Mix>[]): fc.Arbitrary<App> =>
  fc.noBias(fc.oneof(...mixes.map((mix) => appOf({ ...EVEN_MIX, ...mix })))).map(tidy);

export const mixedApps = appsOf(...Object.values(MIXES));
export const hotListenerApps = appsOf(HOT_LISTENERS).map(aroundOnePublisher);
export const plainApps = appsOf(PLAIN_SINGLETONS);

/** Visitors ask for the first bean alone, so it is its event that makes the other request beans. */
function aroundOnePublisher(app: App): App {
  const beans = app.beans.map((bean, index) => ({
    ...bean,
    publishes: index === 0 && !bean.isOverridden,
    listens: index > 0 && bean.scope === 'request',
  }));
  const steps = app.steps.map((step) => ({
    ...step,
    visitors: step.visitors.map((each) => ({ ...each, lookUps: [{ ...each.lookUps[0]!, target: 0 }] })),
  }));
  return { ...app, beans, steps };
}

/** Turns random choices into an app whose plan is sound. Only a `subclassField` may still be a wiring mistake. */
function tidy(draft: App): App {
  const resolve = <T extends { target: number }>(each: T) => ({
    ...each,
    target: each.target % draft.beans.length,
  });
  const beans = draft.beans.map((each) => tidyBean(each, draft));
  const rules = new Rules(beans);
  const wishes = draft.beans.flatMap(({ needs }, index) =>
    needs.map((need) => ({ holder: beans[index]!, need: resolve(need) })),
  );
  // Planned needs go first, since they are judged without the fields that the plan cannot see.
  const isHidden = ({ holder, need }: (typeof wishes)[number]) =>
    need.by === 'subclassField' && (holder.madeBy === 'supplier' || holder.madeBy === 'beanMethod');
  for (const wish of wishes) if (!isHidden(wish)) addNeed(beans, wish.holder, wish.need, false);
  // Chance alone seldom makes a bean depend on the one that looks it up.
  for (const { holder, need } of wishes) {
    if (need.by === 'initLookUp' && holder.isTakenEarly)
      addNeed(beans, beans[need.target]!, { target: beans.indexOf(holder), by: 'field' }, false);
  }
  for (const wish of wishes) if (isHidden(wish)) addNeed(beans, wish.holder, wish.need, true);

  const tunerNeeds = (draft.tuner?.needs ?? [])
    .map(resolve)
    .map((need) => (beans[need.target]!.scope === 'singleton' ? need : { ...need, by: 'provider' as const }));
  const early = rules.closure(
    tunerNeeds.filter(({ by }) => by !== 'provider').map((need) => need.target),
    (need) => !isDeferred(need),
  );
  const inTenants = rules.closure(beans.flatMap(({ scope }, index) => (scope === 'tenant' ? [index] : [])));
  beans.forEach((each, index) => {
    // The model cannot tell which tenant such a bean belongs to, nor whether it comes before the post-processor.
    const isUnclear = ({ target, by }: Need) =>
      inTenants.includes(index) ||
      rules.setsOff([target]).some((other) => beans[other]!.scope === 'tenant') ||
      (by === 'unawaitedLookUp' && early.includes(index));
    each.needs = each.needs.filter((need) => !isLookUp(need) || !isUnclear(need));
    // It is too late to change a bean that exists, or to replace one that its cycle already holds.
    if (early.includes(index)) each.isRescoped = false;
    if (rules.isInCycle(index)) each.wrapped = undefined;
    // A listener could ask the custom scope for a bean that it is making, and the scope would make another.
    if (inTenants.includes(index)) each.publishes = false;
  });
  const steps = draft.steps.map((each) => ({
    ...each,
    visitors: each.visitors.map(({ request, lookUps }) => ({ request, lookUps: lookUps.map(resolve) })),
  }));
  return { ...draft, beans, steps, tuner: draft.tuner && { needs: tunerNeeds } };
}

/** Drops the traits that the bean has no place for. */
function tidyBean(draft: BeanSpec, app: App): BeanSpec {
  const { scope, madeBy, isInParent } = draft;
  // A FactoryBean's product is made on demand, and gets only the post-processors' last call.
  const isProduct = madeBy === 'factoryBean';
  const hasHooks = draft.hasHooks && !isProduct;
  const isAware = draft.isAware && !isProduct;
  const isOverridden = draft.isOverridden && !isProduct && (scope === 'singleton' || scope === 'prototype');
  const isBuilt = !isOverridden;
  const hasPlace = {
    constructor: true,
    factory: madeBy !== 'constructor',
    aware: isAware,
    init: hasHooks,
    postProcessor: app.hasPostProcessor,
  };
  return {
    ...draft,
    needs: [],
    isOverridden,
    hasHooks,
    isAware,
    variesClass: draft.variesClass && !isProduct,
    isLazy: (draft.isLazy || isProduct) && scope === 'singleton',
    isRescoped: draft.isRescoped && isBuilt && !isProduct && !isInParent && app.tuner !== undefined,
    wrapped: isBuilt && app.hasPostProcessor ? draft.wrapped : undefined,
    listens: draft.listens && isBuilt && !isProduct && (scope === 'singleton' || scope === 'request'),
    publishes: draft.publishes && isBuilt,
    waits: draft.waits && isBuilt && hasPlace[draft.waits.in] ? draft.waits : undefined,
    fails: draft.fails && isBuilt && hasPlace[draft.fails.in] ? draft.fails : undefined,
  };
}

/** Adds the need, as a provider if the plan would refuse it. */
function addNeed(beans: BeanSpec[], holder: BeanSpec, need: Need, isHidden: boolean): void {
  const needed = beans[need.target]!;
  if (holder === needed || holder.isOverridden || (holder.isInParent && !needed.isInParent)) return;
  if (isLookUp(need) && !holder.hasHooks) need.by = 'constructorLookUp';
  if (holder.madeBy === 'factoryBean' && !isLookUp(need) && !isParameter(need)) need.by = 'argument';
  holder.needs.push(need);
  if (isHidden || isLookUp(need)) return;
  if (need.by === 'subclassField') need.by = 'field';
  const rules = new Rules(beans);
  const isRefused = beans.some((_, index) => rules.isCaptor(index) || rules.isInUnbuildableCycle(index));
  // A proxy keeps its first prototype, which the model of a look-up does not cover.
  if (isRefused || (need.by === 'lazy' && needed.scope === 'prototype')) need.by = 'provider';
}
