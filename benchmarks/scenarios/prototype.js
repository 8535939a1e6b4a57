const { prototypeTree } = require('../apps/graphs');
const { startApp } = require('../apps/load');
const { checkGraphs, checkSingletons } = require('../measuring/checks');
const { hotLoop } = require('../measuring/loop');
const { HAND, within } = require('./targets');

module.exports = {
  title: 'Prototype graph',
  about: 'One look-up builds a tree of 15 classes, 4 deep, whose leaves share 2 singletons.',
  units: { time: 'ns' },
  rounds: 9,
  cases: [{ id: 'prototype', app: { id: 'prototype', graph: prototypeTree } }],
  targets: [within(1.5, 'prototype', HAND)],
  async measure(job) {
    const app = await startApp(job);
    const root = job.beans.at(-1);
    const key = job.keyOf(root);
    const get = app.getFresh ?? app.get;
    const [time, results] = await hotLoop(() => get(key));
    checkGraphs(results, root, checkSingletons(job, app));
    return { time };
  },
};
