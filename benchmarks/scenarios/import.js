const { layered } = require('../apps/graphs');
const { loadLibrary, startApp } = require('../apps/load');
const { checkSingletons } = require('../measuring/checks');
const { timed } = require('../measuring/clock');
const { within } = require('./targets');

const TSYRINGE = { contenderId: 'tsyringe' };

module.exports = {
  title: 'Import',
  about: '`require` of the library, with reflect-metadata where it needs that. The ratios refer to tsyringe.',
  units: { time: 'ms' },
  rounds: 9,
  cases: [{ id: 'import', app: { id: 'plain-3', graph: () => layered(3) } }],
  baseline: () => TSYRINGE,
  targets: [within(0.9, 'import', TSYRINGE)],
  async measure(job) {
    const [time] = await timed(() => loadLibrary(job));
    checkSingletons(job, await startApp(job));
    return { time };
  },
};
