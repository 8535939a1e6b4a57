const { allBroken, layered } = require('../apps/graphs');
const { measureReport, measureStart } = require('../measuring/starts');
const { growsLinearly } = require('./targets');

const SIZES = [1000, 10_000, 100_000];

const SHAPES = {
  plain: [layered, measureStart],
  based: [(size) => layered(size, { hasBase: true }), measureStart],
  broken: [allBroken, (job) => measureReport(job, 'NO_SUCH_BEAN', job.size)],
};

module.exports = {
  isOptional: true,
  title: 'Growth with the number of beans',
  about:
    'Measured as Boot is. `based` beans all extend one class. ' +
    '`broken` beans each need a missing class of their own, and the time includes the report.',
  units: { time: 'ms', heap: 'MiB' },
  rounds: 1,
  cases: Object.entries(SHAPES).flatMap(([shape, [graph, measure]]) =>
    SIZES.map((size) => {
      const id = `${shape}-${size}`;
      return { id, size, measure, app: { id, graph: () => graph(size) }, only: ['haricot'] };
    }),
  ),
  targets: Object.keys(SHAPES).flatMap((shape) => growsLinearly(shape, SIZES)),
};
