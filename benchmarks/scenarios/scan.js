const { readdirSync, statSync } = require('node:fs');
const { join } = require('node:path');
const { keyOfName, layered } = require('../apps/graphs');
const { loadClasses, loadLibrary, startApp } = require('../apps/load');
const { checkSingletons, expect } = require('../measuring/checks');
const { median, timed, timedAndWeighed } = require('../measuring/clock');
const { growsLinearly, within } = require('./targets');

const TSYRINGE = { contenderId: 'tsyringe' };

/** A file holds one component, or is plain. */
const appOf = (files, components = files / 2) => ({
  id: `files-${files}`,
  graph: () => layered(components),
  classesPerFile: 1,
  plainFiles: files - components,
});

/** A container that cannot scan runs every file and registers the classes exported. */
function globAndStart(folder, contender) {
  const beans = require('fast-glob')
    .sync('**/*.js', { cwd: folder, absolute: true })
    .flatMap((file) => Object.values(require(file)))
    .filter((exported) => typeof exported === 'function')
    .map((type, index) => ({ index, type, key: keyOfName(type.name), scope: 'singleton' }));
  return contender.start(beans);
}

function scanAndStart(job) {
  loadLibrary(job);
  return (job.contender.scan ?? globAndStart)(join(job.folder, 'src'), job.contender);
}

function checkApp(job, app) {
  loadClasses(job);
  checkSingletons(job, app);
}

function loadOnly(job) {
  loadLibrary(job);
  return loadClasses(job);
}

function checkLoaded(_job, beans) {
  for (const { name, type } of beans) expect(type?.name === name, `${name} is loaded`);
}

const wholeProcess = (action, check) => async (job) => {
  const [time, result] = await timed(() => action(job));
  check(job, result);
  return { time: job.nodeStartUp + time };
};

const app = appOf(2000);

exports.scan = {
  title: 'Whole process with a scan',
  about:
    'From the start of Node until 1,000 component files among 1,000 plain ones are wired, less the loading of ' +
    'this harness. No peer tells the two kinds apart, so they run every file that fast-glob finds; a naming ' +
    'rule would spare them that. The ratios refer to `scan-listed`, where the same decorated files are required ' +
    'by hand and given to the same container. `scan-loaded` only requires them, and creates nothing.',
  units: { time: 'ms' },
  rounds: 5,
  cases: [
    { id: 'scan-found', app, measure: wholeProcess(scanAndStart, checkApp) },
    { id: 'scan-listed', app, measure: wholeProcess(startApp, checkApp) },
    { id: 'scan-loaded', app, measure: wholeProcess(loadOnly, checkLoaded), only: ['haricot', 'tsyringe'] },
  ],
  baseline: (_caseId, contenderId) => ({ caseId: 'scan-listed', contenderId }),
  targets: [within(0.95, 'scan-found', TSYRINGE)],
};

exports.small = {
  title: 'Whole process with a small scan',
  about:
    'Measured as `scan-found` is, with 40 component files among 40 plain ones. The ratios refer to tsyringe.',
  units: { time: 'ms' },
  rounds: 21,
  cases: [
    {
      id: 'scan-small',
      app: appOf(80),
      measure: wholeProcess(scanAndStart, checkApp),
      only: ['haricot', 'tsyringe'],
    },
  ],
  baseline: () => TSYRINGE,
  targets: [within(1.2, 'scan-small', TSYRINGE)],
};

/** Gives a way to start: from the classes, with the one `stat` of each file that seeing a change must cost. */
function listedStart(job) {
  const folder = join(job.folder, 'src');
  const files = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.js'));
  const paths = files.map((name) => join(folder, name));
  const beans = loadClasses(job);
  return () => {
    for (const path of paths) statSync(path);
    return job.contender.start(beans);
  };
}

const further = (startOf) => async (job) => {
  const start = startOf(job);
  const times = [];
  while (times.length <= 30) {
    const [time, started] = await timed(start);
    checkApp(job, started);
    times.push(time);
  }
  return { time: median(times.slice(1)) };
};

const rescanned = { app: appOf(430, 130), only: ['haricot'] };
const RESCAN_FLOOR = { caseId: 'rescan-listed', contenderId: 'haricot' };

exports.rescan = {
  title: 'Further contexts that scan',
  about:
    'After the first, the median of 30 more contexts that scan 430 files, 130 of them components. ' +
    '`rescan-listed` is a context that is given the classes, plus one `stat` of each file.',
  units: { time: 'ms' },
  rounds: 5,
  cases: [
    { id: 'rescan', ...rescanned, measure: further((job) => () => scanAndStart(job)) },
    { id: 'rescan-listed', ...rescanned, measure: further(listedStart) },
  ],
  baseline: () => RESCAN_FLOOR,
  targets: [within(1.5, 'rescan', RESCAN_FLOOR)],
};

const SIZES = [2000, 20_000];

exports.scale = {
  isOptional: true,
  title: 'Growth with the number of files',
  about: 'Scan and start. Half of the files are components.',
  units: { time: 'ms', heap: 'MiB' },
  rounds: 1,
  cases: SIZES.map((size) => ({ id: `files-${size}`, app: appOf(size), only: ['haricot'] })),
  targets: growsLinearly('files', SIZES),
  async measure(job) {
    loadLibrary(job);
    const [figures, started] = await timedAndWeighed(() => scanAndStart(job));
    checkApp(job, started);
    return figures;
  },
};
