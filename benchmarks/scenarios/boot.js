const { join } = require('node:path');
const { layered } = require('../apps/graphs');
const { loadClasses, loadLibrary } = require('../apps/load');
const { checkSingletons, expect } = require('../measuring/checks');
const { median, timed, timedAndWeighed } = require('../measuring/clock');
const { within } = require('./targets');

const TSYRINGE = { contenderId: 'tsyringe' };

const appOf = (size) => ({ id: `bare-${size}`, graph: () => layered(size, { isBare: true }) });

/** Loads all the code, and gives the beans and a function that decorates their classes. */
function prepare(job) {
  loadLibrary(job);
  const beans = loadClasses(job);
  const { decorate } = require(join(job.folder, 'decorate.js'));
  const needs = beans.map((bean) => bean.needs.map(({ type }) => type));
  job.contender.preload?.(job.folder);
  return [beans, () => beans.forEach(({ type }, index) => decorate(type, needs[index]))];
}

async function lookUpEach(starting, beans, keyOf) {
  const app = await starting;
  for (const bean of beans) app.get(keyOf(bean));
  return app;
}

const cases = [1000, 10_000].map((size) => ({ id: `boot-${size}`, app: appOf(size) }));

exports.boot = {
  title: 'Boot',
  about:
    'From the first decorator to a look-up of each singleton, once, in a cold process. The library and the classes ' +
    'are loaded beforehand. Haricot validates the whole graph first; the peers find mistakes as they create. ' +
    'The heap is what the app retains after a full collection, classes included.',
  units: { time: 'ms', heap: 'MiB' },
  rounds: 5,
  cases,
  baseline: () => TSYRINGE,
  targets: cases.flatMap(({ id }) => [within(1.8, id, TSYRINGE), within(1.4, id, TSYRINGE, 'heap')]),
  async measure(job) {
    loadLibrary(job);
    const [loading, [beans, decorate]] = await timedAndWeighed(() => prepare(job));
    const [{ time, heap }, app] = await timedAndWeighed(() => {
      decorate();
      return lookUpEach(job.contender.start(beans, job.folder), beans, job.keyOf);
    });
    checkSingletons(job, app);
    return { time, heap: loading.heap + heap };
  },
};

const FURTHER = 30;

exports.contexts = {
  title: 'Further contexts',
  about:
    `As in a test suite: after the first container of 1,000 singletons, the median of ${FURTHER} more in the same ` +
    'process, each with a look-up of every bean. They share no instance.',
  units: { time: 'ms' },
  rounds: 5,
  cases: [{ id: 'contexts', app: appOf(1000) }],
  baseline: () => TSYRINGE,
  targets: [within(4, 'contexts', TSYRINGE)],
  async measure(job) {
    const { contender, folder, keyOf } = job;
    const [beans, decorate] = prepare(job);
    decorate();
    let earlier = checkSingletons(job, await contender.start(beans, folder));
    const start = contender.startAnother ?? contender.start;
    const times = [];
    while (times.length < FURTHER) {
      const [time, app] = await timed(() => lookUpEach(start(beans, folder), beans, keyOf));
      const instances = checkSingletons(job, app);
      for (const [bean, instance] of instances) expect(instance !== earlier.get(bean), `${bean.name} is new`);
      earlier = instances;
      times.push(time);
    }
    return { time: median(times) };
  },
};
