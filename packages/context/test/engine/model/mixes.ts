/** How common each trait is: as weights, or as "one in so many". */
export const EVEN_MIX = {
  mostBeans: 7,
  mostSteps: 3,
  scope: { singleton: 5, prototype: 2, request: 4, tenant: 1 },
  madeBy: { constructor: 3, supplier: 1, beanMethod: 1, factoryBean: 1, definition: 1 },
  lookUps: 8,
  when: { always: 4, first: 1, hot: 1 },
  needs: { argument: 4, field: 3, subclassField: 4, provider: 1, lazy: 1, dependsOn: 1 },
  rounds: { once: 4, twice: 3, hot: 1 },
  parent: 5,
  hooks: 2,
  aware: 3,
  events: 4,
  waits: 4,
  fails: 9,
  factoryProcessor: 4,
  closes: 6,
  server: 2,
  request: { none: 2, run: 5, leftOpen: 1 },
  postProcessor: 3,
};
export type Mix = typeof EVEN_MIX;

/** Faults lie where several rare traits meet, so most apps have much of a few traits. */
export const MIXES: Record<string, Partial<Mix>> = {
  even: {},
  factoryResults: {
    mostBeans: 5,
    scope: { singleton: 7, prototype: 2, request: 2, tenant: 1 },
    madeBy: { constructor: 1, supplier: 1, beanMethod: 1, factoryBean: 1, definition: 0 },
  },
  hotEvents: {
    mostBeans: 4,
    scope: { singleton: 1, prototype: 1, request: 6, tenant: 0 },
    madeBy: { constructor: 8, supplier: 1, beanMethod: 1, factoryBean: 0, definition: 0 },
    needs: { argument: 8, field: 3, subclassField: 1, provider: 1, lazy: 0, dependsOn: 0 },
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
    madeBy: { constructor: 4, supplier: 3, beanMethod: 3, factoryBean: 1, definition: 0 },
    needs: { argument: 8, field: 4, subclassField: 1, provider: 1, lazy: 0, dependsOn: 0 },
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
    factoryProcessor: 15,
  },
  factoryProcessing: {
    mostBeans: 5,
    scope: { singleton: 4, prototype: 1, request: 4, tenant: 1 },
    parent: 15,
    factoryProcessor: 1,
  },
  failures: { scope: { singleton: 6, prototype: 1, request: 2, tenant: 1 }, hooks: 1, waits: 3, fails: 3 },
};

/** Many singletons that start, fail and stop at their own pace, with nothing to blur the order. */
export const LARGE_GRAPHS: Partial<Mix> = {
  mostBeans: 12,
  mostSteps: 1,
  scope: { singleton: 1, prototype: 0, request: 0, tenant: 0 },
  madeBy: { constructor: 1, supplier: 1, beanMethod: 1, factoryBean: 0, definition: 5 },
  needs: { argument: 1, field: 1, subclassField: 0, provider: 1, lazy: 0, dependsOn: 1 },
  rounds: { once: 1, twice: 0, hot: 0 },
  lookUps: 200,
  events: 200,
  parent: 200,
  hooks: 1,
  waits: 2,
  fails: 8,
  factoryProcessor: 50,
  postProcessor: 20,
};

/** Requests that are still open when their context closes, and beans that have much to do at their end. */
export const OPEN_REQUESTS: Partial<Mix> = {
  mostBeans: 6,
  mostSteps: 2,
  scope: { singleton: 3, prototype: 1, request: 5, tenant: 0 },
  needs: { argument: 4, field: 2, subclassField: 0, provider: 3, lazy: 1, dependsOn: 0 },
  rounds: { once: 8, twice: 2, hot: 1 },
  request: { none: 0, run: 1, leftOpen: 2 },
  hooks: 1,
  events: 3,
  waits: 8,
  fails: 30,
  closes: 10,
};

/** Most real beans have no hook, field or post-processor, which in the other mixes is rare. */
export const PLAIN_SINGLETONS: Partial<Mix> = {
  scope: { singleton: 10, prototype: 1, request: 1, tenant: 0 },
  madeBy: { constructor: 10, supplier: 1, beanMethod: 0, factoryBean: 0, definition: 0 },
  needs: { argument: 10, field: 1, subclassField: 0, provider: 1, lazy: 0, dependsOn: 0 },
  rounds: { once: 1, twice: 1, hot: 0 },
  lookUps: 3,
  hooks: 8,
  aware: 10,
  fails: 4,
  postProcessor: 20,
};

/** Nothing here fails or waits, so the look-ups get as far as compiled code, which must then meet the listeners. */
export const HOT_LISTENERS: Partial<Mix> = {
  ...MIXES.hotEvents,
  mostBeans: 3,
  mostSteps: 1,
  scope: { singleton: 0, prototype: 1, request: 8, tenant: 0 },
  rounds: { once: 0, twice: 0, hot: 1 },
  lookUps: 50,
  waits: 50,
  fails: 50,
  factoryProcessor: 50,
};
