const { asyncBeans } = require('../apps/graphs');
const { loadClasses, loadLibrary } = require('../apps/load');
const { checkSingletons, expect } = require('../measuring/checks');
const { median, timed } = require('../measuring/clock');
const { HAND, within } = require('./targets');

module.exports = {
  title: 'Async start',
  about:
    '50 independent beans and a chain of 3, each waiting 20 ms, so 60 ms at best. The classes are loaded ' +
    "beforehand. `first` is the process's first container, and `later` the median of the next three.",
  units: { first: 'ms', later: 'ms' },
  rounds: 5,
  cases: [{ id: 'async', app: { id: 'async', graph: asyncBeans } }],
  targets: [within(1.3, 'async', { contenderId: 'loopback' }, 'first'), within(1.1, 'async', HAND, 'later')],
  async measure(job) {
    loadLibrary(job);
    const beans = loadClasses(job);
    const times = [];
    while (times.length < 4) {
      const [time, app] = await timed(() => job.contender.startAsync(beans, job.folder));
      for (const [{ name }, instance] of checkSingletons(job, app))
        expect(instance.isReady, `${name} is ready, and began after what it needs`);
      times.push(time);
    }
    return { first: times[0], later: median(times.slice(1)) };
  },
};
