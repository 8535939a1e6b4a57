const graphs = require('../apps/graphs');
const { startApp } = require('../apps/load');
const { checkGraphs, checkSingletons, expect } = require('../measuring/checks');
const { hotLoop } = require('../measuring/loop');
const { BEST_PEER, within } = require('./targets');

const app = { id: 'request', graph: graphs.request };

/** What a request does: it looks up the keys and gives the last bean. */
const lookUp = (keys) => (get) => {
  let bean;
  for (const key of keys) bean = get(key);
  return bean;
};

const lookUpAwaiting = (keys) => async (get) => {
  let bean;
  for (const key of keys) bean = await get(key);
  return bean;
};

/** A real scope shares its beans between look-ups, not only within one. */
async function checkScopeIsReal({ beans, keyOf }, request) {
  const handler = beans.at(-1);
  await request(async (get) => {
    const instance = await get(keyOf(handler));
    for (const need of handler.needs)
      expect(instance[need.key] === (await get(keyOf(need))), `a request has one ${need.name}`);
  });
}

module.exports = {
  title: 'Request',
  about:
    'Open a scope, resolve 3 scoped beans and 2 singletons, and close it. `request-root` looks up the handler, ' +
    'which needs the other four; `request-each` looks up all five. Their work is synchronous, so Haricot needs ' +
    'no promise, while most peers close asynchronously. `request-async` is `request-root` with an `await` ' +
    'inside, which shows what `AsyncLocalStorage` adds to promises; the peers pass their scope by hand.',
  units: { time: 'ns' },
  rounds: 5,
  cases: [
    { id: 'request-root', app, lookups: 1 },
    { id: 'request-each', app, lookups: 5 },
    { id: 'request-async', app, lookups: 1, awaits: true },
  ],
  targets: [within(0.1, 'request-root', BEST_PEER), within(0.1, 'request-each', BEST_PEER)],
  async measure(job) {
    const started = await startApp(job);
    const { request } = started;
    const keys = job.beans.slice(-job.lookups).map(job.keyOf);
    const work = job.awaits || job.contender.resolvesAsync ? lookUpAwaiting(keys) : lookUp(keys);
    const [time, results] = await hotLoop(() => request(work));
    checkGraphs(results, job.beans.at(-1), checkSingletons(job, started));
    await checkScopeIsReal(job, request);
    return { time };
  },
};
