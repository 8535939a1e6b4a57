const { layered } = require('../apps/graphs');
const { startApp } = require('../apps/load');
const { checkSingletons, expect } = require('../measuring/checks');
const { KEPT, hotLoop } = require('../measuring/loop');
const { HAND, within } = require('./targets');

module.exports = {
  title: 'Singleton look-up',
  about: '16 keys in turn, spread evenly among 1,000 beans.',
  units: { time: 'ns' },
  rounds: 5,
  cases: [{ id: 'lookup', app: { id: 'plain-1000', graph: () => layered(1000) } }],
  targets: [within(1.3, 'lookup', HAND)],
  async measure(job) {
    const app = await startApp(job);
    const { beans, keyOf } = job;
    const wanted = Array.from(
      { length: KEPT },
      (_, i) => beans[Math.floor(((i + 0.5) * beans.length) / KEPT)],
    );
    const keys = wanted.map(keyOf);
    const { get } = app;
    const [time, results] = await hotLoop((i) => get(keys[i]));
    const singletons = checkSingletons(job, app);
    wanted.forEach((bean, i) => expect(results[i] === singletons.get(bean), `the loop got ${bean.name}`));
    return { time };
  },
};
