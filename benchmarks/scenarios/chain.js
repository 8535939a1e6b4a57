const { chain } = require('../apps/graphs');
const { checkSingletons, expect } = require('../measuring/checks');
const { timed } = require('../measuring/clock');
const { measureReport, measureStart, startAndCheck } = require('../measuring/starts');
const { finishes } = require('./targets');

const LENGTH = 100_000;

const caseOf = (id, graph, rest) => ({ id, app: { id, graph }, headFirst: true, ...rest });

async function createAndClose(job) {
  const [figures, app] = await startAndCheck(job);
  const links = [...checkSingletons(job, app).values()].reverse();
  const [close] = await timed(app.close);
  links.forEach((link, i) => expect(link.releasedAs === i, 'every dependent is destroyed first, and once'));
  return { ...figures, close };
}

exports.depth = {
  isOptional: true,
  title: 'Constructor chain, beside the peers',
  about:
    'Boot a chain, asking for its head first; NestJS creates in its own order. A peer that fails might go deeper if its user ' +
    'resolved the links one by one from the far end.',
  units: { time: 'ms', heap: 'MiB' },
  rounds: 1,
  timeout: 10,
  cases: [1000, 3000].map((size) => caseOf(`depth-${size}`, () => chain(size, 'sound'))),
  targets: [],
  measure: measureStart,
};

const cases = Object.entries({
  sound: createAndClose,
  broken: (job) => measureReport(job, 'NO_SUCH_BEAN', 1),
  cyclic: (job) => measureReport(job, 'CIRCULAR_DEPENDENCY', 1),
}).map(([end, measure]) => {
  const graph = () => chain(LENGTH, end, end === 'sound' ? { hook: 'release' } : {});
  return caseOf(`chain-${end}`, graph, { measure, only: ['haricot'] });
});

exports.chain = {
  isOptional: true,
  title: 'Constructor chain of 100,000',
  about:
    'A sound chain is created, and then closed, with a `@PreDestroy` on every link. ' +
    'One whose far end needs a missing bean, or needs the head, is reported.',
  units: { time: 'ms', heap: 'MiB', close: 'ms' },
  rounds: 1,
  cases,
  targets: cases.map(({ id }) => finishes(id)),
};
