import fc from 'fast-check';
import {
  HOT_ROUNDS,
  isDeferred,
  isLookUp,
  isParameter,
  type App,
  type BeanSpec,
  type Need,
  type FactoryProcessorSpec,
} from './app';
import {
  EVEN_MIX,
  HOT_LISTENERS,
  LARGE_GRAPHS,
  MIXES,
  OPEN_REQUESTS,
  PLAIN_SINGLETONS,
  type Mix,
} from './mixes';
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

function beanOf(mix: Mix): fc.Arbitrary<BeanSpec> {
  const failure = fc.record({
    in: weighted({ constructor: 1, aware: 1, init: 2, postProcessor: 2 }),
    when: weighted({ ...mix.when, first: mix.when.always, always: mix.when.first }),
  });
  const wait = fc.record({
    in: weighted({ init: 3, factory: 3, postProcessor: 1, everyStep: 2 }),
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
    destroyTurns: sometimes(mix.waits, fc.nat(3)),
    hasHooks: oneIn(mix.hooks),
    listens: oneIn(mix.events),
    publishes: oneIn(mix.events),
    publishesOnDestroy: oneIn(2),
    waits: sometimes(mix.waits, wait),
    fails: sometimes(mix.fails, failure),
  });
}

const factoryProcessor: fc.Arbitrary<FactoryProcessorSpec> = fc.record({
  needs: fc.array(fc.record({ target, by: weighted({ argument: 1, provider: 1, earlyProvider: 1 }) }), {
    minLength: 1,
    maxLength: 4,
  }),
});

function appOf(mix: Mix): fc.Arbitrary<App> {
  const client = fc.record({
    request: weighted(mix.request),
    lookUps: fc.array(fc.record({ target, isAsync: oneIn(2) }), { minLength: 1, maxLength: 3 }),
  });
  const step = fc.record({
    clients: fc.array(client, { minLength: 1, maxLength: 2 }),
    rounds: weighted(mix.rounds).map((key) => ({ once: 1, twice: 2, hot: HOT_ROUNDS })[key]),
    tenant: weighted({ acme: 1, globex: 1 }),
  });
  return fc.record({
    beans: fc.array(beanOf(mix), { minLength: 2, maxLength: mix.mostBeans, size: 'max' }),
    factoryProcessor: sometimes(mix.factoryProcessor, factoryProcessor),
    hasPostProcessor: oneIn(mix.postProcessor),
    hasServer: oneIn(mix.server),
    startsAsync: oneIn(2),
    closesAfter: sometimes(mix.closes, fc.nat(3)),
    steps: fc.array(step, { minLength: 1, maxLength: mix.mostSteps }),
  });
}

const appsOf = (...mixes: Partial<Mix>[]): fc.Arbitrary<App> =>
  fc.noBias(fc.oneof(...mixes.map((mix) => appOf({ ...EVEN_MIX, ...mix })))).map(tidy);

export const mixedApps = appsOf(...Object.values(MIXES));
export const hotListenerApps = appsOf(HOT_LISTENERS).map(aroundOnePublisher);
export const openRequestApps = appsOf(OPEN_REQUESTS);
export const largeApps = appsOf(LARGE_GRAPHS);
export const plainApps = appsOf(PLAIN_SINGLETONS);

/** Clients ask for the first bean alone, so it is its event that makes the other request beans. */
function aroundOnePublisher(app: App): App {
  const beans = app.beans.map((bean, index) => ({
    ...bean,
    publishes: index === 0 && !bean.isOverridden,
    listens: index > 0 && bean.scope === 'request',
  }));
  const steps = app.steps.map((step) => ({
    ...step,
    clients: step.clients.map((each) => ({ ...each, lookUps: [{ ...each.lookUps[0]!, target: 0 }] })),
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

  const factoryProcessorNeeds = (draft.factoryProcessor?.needs ?? [])
    .map(resolve)
    .map((need) => (beans[need.target]!.scope === 'singleton' ? need : { ...need, by: 'provider' as const }));
  const early = rules.closure(
    factoryProcessorNeeds.filter(({ by }) => by !== 'provider').map((need) => need.target),
    (need) => !isDeferred(need),
  );
  const inTenants = rules.closure(beans.flatMap(({ scope }, index) => (scope === 'tenant' ? [index] : [])));
  beans.forEach((each, index) => {
    // The model cannot tell which tenant such a bean belongs to, nor whether it comes before the post-processor.
    const isUnclear = ({ target, by }: Need) =>
      inTenants.includes(index) ||
      rules.mayCreate([target]).some((other) => beans[other]!.scope === 'tenant') ||
      (by === 'unawaitedLookUp' && early.includes(index));
    each.needs = each.needs.filter((need) => !isLookUp(need) || !isUnclear(need));
    if (rules.isInCycle(index)) each.needs = each.needs.filter(({ by }) => by !== 'dependsOn');
    // It is too late to change a bean that exists, or to replace one that its cycle already holds.
    if (early.includes(index)) each.isRescoped = false;
    if (rules.isInCycle(index)) each.wrapped = undefined;
    // A listener could ask the custom scope for a bean that it is making, and the scope would make another.
    if (inTenants.includes(index)) each.publishes = false;
  });
  const steps = draft.steps.map((each) => ({
    ...each,
    clients: each.clients.map(({ request, lookUps }) => ({ request, lookUps: lookUps.map(resolve) })),
  }));
  return {
    ...draft,
    beans,
    steps,
    factoryProcessor: draft.factoryProcessor && { needs: factoryProcessorNeeds },
  };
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
    everyStep: hasHooks,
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
    isRescoped:
      draft.isRescoped && isBuilt && !isProduct && !isInParent && app.factoryProcessor !== undefined,
    wrapped: isBuilt && app.hasPostProcessor ? draft.wrapped : undefined,
    listens: draft.listens && isBuilt && !isProduct && (scope === 'singleton' || scope === 'request'),
    publishes: draft.publishes && isBuilt,
    publishesOnDestroy: draft.publishesOnDestroy && hasHooks && scope === 'request',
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
  if (holder.madeBy === 'definition' && need.by === 'lazy') need.by = 'provider';
  // Nothing is injected for a `dependsOn`, so the model can tell its instance only for a singleton that it has seen built.
  const isSeen = (bean: BeanSpec) =>
    bean.scope === 'singleton' && bean.madeBy !== 'factoryBean' && !bean.isOverridden;
  if (need.by === 'dependsOn' && !(isSeen(holder) && isSeen(needed))) need.by = 'argument';
  holder.needs.push(need);
  if (isHidden || isLookUp(need)) return;
  if (need.by === 'subclassField') need.by = 'field';
  const rules = new Rules(beans);
  const isRefused = beans.some((_, index) => rules.isCaptor(index) || rules.isInUnbuildableCycle(index));
  // A proxy keeps its first prototype, which the model of a look-up does not cover.
  if (isRefused || (need.by === 'lazy' && needed.scope === 'prototype')) need.by = 'provider';
}
