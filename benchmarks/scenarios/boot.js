const { layered } = require('../apps/graphs');
const { measureStart } = require('../measuring/starts');
const { BEST_PEER, within } = require('./targets');

const cases = [1000, 10_000].map((size) => ({
  id: `boot-${size}`,
  app: { id: `plain-${size}`, graph: () => layered(size) },
}));

module.exports = {
  title: 'Boot',
  about:
    'Load the classes (100 to a file), apply their decorators, register them and create every singleton, once, ' +
    'in a cold process. The library is loaded beforehand. Haricot validates the whole graph first; the peers ' +
    'find mistakes as they create. The heap is what all this retains after a full collection, classes included.',
  units: { time: 'ms', heap: 'MiB' },
  rounds: 3,
  cases,
  targets: cases.flatMap(({ id }) => ['time', 'heap'].map((metric) => within(1, id, BEST_PEER, metric))),
  measure: measureStart,
};
