const { cpSync, existsSync, renameSync, rmSync } = require('node:fs');
const { join } = require('node:path');
const { layered } = require('../apps/graphs');
const { projectFiles, wiringOf } = require('../apps/typescript');
const { expect } = require('../measuring/checks');
const { median } = require('../measuring/clock');
const { cachesOf, runNode } = require('../measuring/commands');
const { growsLinearly, within } = require('./targets');

const TSC = [require.resolve('typescript/bin/tsc')];
const STAMP = [join(__dirname, '..', '..', 'dist', 'cli.js'), 'types'];
const RUN_COMPILED = ['out/main.js'];
const RUN_SOURCE = ['--import', 'tsx', 'src/main.ts'];

const remove = (path) => rmSync(path, { recursive: true, force: true });

/** Leaves `out` as tsc writes it. A copy of that is kept, as compiling takes long. */
function restoreOutput(folder) {
  const [out, copy] = [join(folder, 'out'), join(folder, 'unstamped')];
  remove(out);
  if (!existsSync(copy)) {
    runNode(folder, TSC);
    renameSync(out, copy);
  }
  cpSync(copy, out, { recursive: true });
}

function build(folder, style) {
  restoreOutput(folder);
  if (style === 'types') runNode(folder, STAMP);
}

const appOf = (style, size) => ({
  id: `${style}-${size}`,
  graph: () => layered(size),
  files: (beans) => projectFiles(beans, style),
  prepare(folder) {
    build(folder, style);
    runNode(folder, RUN_SOURCE);
  },
});

function start({ folder, beans }, command) {
  const [figures, printed] = runNode(folder, command);
  expect(printed.trim() === wiringOf(beans), 'every bean is of its class, and holds the very beans it needs');
  return figures;
}

const startCompiled = async (job) => start(job, RUN_COMPILED);
const startSource = async (job) => start(job, RUN_SOURCE);

/** It fills the cache again, as `stamp` does, so the next case finds it warm. */
async function startCold(job) {
  remove(cachesOf(job.folder).haricot);
  return start(job, RUN_SOURCE);
}

async function stamp(job) {
  restoreOutput(job.folder);
  remove(cachesOf(job.folder).haricot);
  const [figures] = runNode(job.folder, STAMP);
  start(job, RUN_COMPILED);
  return figures;
}

async function compile({ folder }) {
  const out = join(folder, 'timed');
  remove(out);
  const [figures] = runNode(folder, [...TSC, '--outDir', out]);
  expect(existsSync(join(out, 'main.js')), 'tsc has written its output');
  return figures;
}

const caseOf = (id, app, measure) => ({ id, app, measure, only: ['haricot'] });
const rowOf = (caseId) => ({ caseId, contenderId: 'haricot' });

const UNITS = { time: 'ms', cpu: 'ms', memory: 'MiB' };
const [tokens, types] = [appOf('tokens', 1000), appOf('types', 1000)];
const BASELINES = {
  'compiled-types': 'compiled-tokens',
  'source-types': 'source-tokens',
  'source-types-cold': 'source-tokens',
  stamp: 'tsc',
};

exports.typed = {
  title: 'Injection by type',
  about:
    'Whole processes, on a scanned TypeScript app of 1,000 classes, one to a file, that inject interfaces. The ' +
    'ratios refer to the same app with tokens. `compiled` runs the output of tsc, which is stamped for types. ' +
    "`source` runs under tsx, whose own cache is warm; Haricot's is too, unless `cold`. `stamp` is `haricot types` " +
    'with a cold cache, and refers to `tsc` on the same project. `cpu` counts every thread, and `memory` is the ' +
    'peak above that of a bare Node.',
  units: UNITS,
  rounds: 5,
  cases: [
    caseOf('compiled-tokens', tokens, startCompiled),
    caseOf('compiled-types', types, startCompiled),
    caseOf('source-tokens', tokens, startSource),
    caseOf('source-types', types, startSource),
    caseOf('source-types-cold', types, startCold),
    caseOf('tsc', types, compile),
    caseOf('stamp', types, stamp),
  ],
  baseline: (caseId) => rowOf(BASELINES[caseId] ?? caseId),
  targets: Object.entries({ 'compiled-types': 1.1, 'source-types': 1.25, stamp: 1 }).map(([caseId, limit]) =>
    within(limit, caseId, rowOf(BASELINES[caseId])),
  ),
};

function sourceApp(style) {
  return {
    id: `further-source-${style}`,
    graph: () => layered(100),
    files: (beans) => projectFiles(beans, style, { repeats: true, isListed: true }),
    prepare: (folder) => runNode(folder, RUN_SOURCE),
  };
}

function compiledApp(style) {
  return {
    id: `further-compiled-${style}`,
    graph: () => layered(130),
    files: (beans) => projectFiles(beans, style, { repeats: true, isGeneric: true }),
    prepare: (folder) => build(folder, style),
  };
}

const further =
  (command) =>
  async ({ folder, beans }) => {
    const { starts, instances } = JSON.parse(runNode(folder, command)[1]);
    for (const { wiring } of starts) expect(wiring === wiringOf(beans), 'every context is soundly wired');
    expect(instances === starts.length * beans.length, 'the contexts share no instance');
    const times = starts.slice(1).map(({ time }) => time);
    return { time: median(times), early: median(times.slice(0, 30)) };
  };

const withTokens = (caseId) => rowOf(caseId.replace(/types$/, 'tokens'));

exports.contexts = {
  title: 'Further contexts by type',
  about:
    'After the first, the median of 300 more contexts, each with a look-up of every bean. `early` is the median of ' +
    'the first 30 of those, in which V8 still compiles the library and grows its heap. The ratios refer to the ' +
    'same app with tokens. `further-source` is given 100 classes, under tsx. `further-compiled` scans the stamped ' +
    'output of tsc for 130, which all implement one generic interface.',
  units: { time: 'ms', early: 'ms' },
  rounds: 9,
  cases: ['tokens', 'types'].flatMap((style) => [
    caseOf(`further-source-${style}`, sourceApp(style), further(RUN_SOURCE)),
    caseOf(`further-compiled-${style}`, compiledApp(style), further(RUN_COMPILED)),
  ]),
  baseline: withTokens,
  targets: ['further-source-types', 'further-compiled-types'].map((id) => within(1.5, id, withTokens(id))),
};

const SIZES = [1000, 10_000];
const APPS = { 1000: types, 10_000: appOf('types', 10_000) };
const WAYS = { 'typed-compiled': startCompiled, 'typed-source': startSource, 'typed-stamp': stamp };

exports.scale = {
  isOptional: true,
  title: 'Growth with the number of typed classes',
  about: 'Measured as `compiled-types`, `source-types` and `stamp` are in Injection by type.',
  units: UNITS,
  rounds: 1,
  timeout: 180,
  cases: Object.entries(WAYS).flatMap(([way, measure]) =>
    SIZES.map((size) => caseOf(`${way}-${size}`, APPS[size], measure)),
  ),
  targets: Object.keys(WAYS).flatMap((way) => growsLinearly(way, SIZES, ['time', 'memory'])),
};
