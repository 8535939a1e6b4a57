const { prototypeTree } = require('../apps/graphs');
const { startApp } = require('../apps/load');
const { checkGraphs, checkSingletons } = require('../measuring/checks');
const { hotLoop } = require('../measuring/loop');
const { HAND, within } = require('./targets');

async function measure(job) {
  const app = await startApp(job);
  const root = job.beans.at(-1);
  const key = job.keyOf(root);
  const get = job.isAsync ? app.getAsync : (app.getFresh ?? app.get);
  const [time, results] = await hotLoop(() => get(key));
  checkGraphs(results, root, checkSingletons(job, app));
  return { time };
}

const appOf = (id, traits) => ({ id, graph: () => prototypeTree(traits) });

exports.plain = {
  title: 'Prototype graph',
  about: 'One look-up builds a tree of 15 classes, 4 deep, whose leaves share 2 singletons.',
  units: { time: 'ns' },
  rounds: 5,
  cases: [{ id: 'prototype', app: appOf('prototype') }],
  targets: [within(1.5, 'prototype', HAND)],
  measure,
};

const OURS = ['hand', 'haricot'];
const WITH_HOOKS = [...OURS, 'inversify', 'inversify-jit'];
const hooked = appOf('hooks', { hook: 'prepare' });

exports.hooks = {
  title: 'Prototype graph with more to do',
  about:
    'The same tree, where each of the 15 has an init hook, comes from a `@Bean` method, or passes a post-processor. ' +
    '`hooks-awaited` asks for the first of those asynchronously. In `hooks-async` each hook returns a promise. ' +
    'The hand-written code makes the same calls.',
  units: { time: 'ns' },
  rounds: 5,
  cases: [
    { id: 'hooks', app: hooked, only: WITH_HOOKS },
    { id: 'factories', app: appOf('factories', { hasFactory: true, isBare: true }), only: OURS },
    { id: 'processor', app: appOf('processor', { isProcessed: true }), only: OURS },
    { id: 'hooks-awaited', app: hooked, isAsync: true, only: WITH_HOOKS },
    { id: 'hooks-async', app: appOf('hooks-async', { hook: 'connect' }), isAsync: true, only: WITH_HOOKS },
  ],
  targets: [
    within(2, 'hooks', HAND),
    ...['factories', 'processor', 'hooks-awaited'].map((id) => within(4, id, HAND)),
  ],
  measure,
};
