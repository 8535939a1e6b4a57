const { join } = require('node:path');
const { keyOfName, layered } = require('../apps/graphs');
const { loadClasses, loadLibrary, startApp } = require('../apps/load');
const { checkSingletons, expect } = require('../measuring/checks');
const { timed, timedAndWeighed } = require('../measuring/clock');
const { growsLinearly, within } = require('./targets');

/** Half of the files hold one component each, and half are plain. */
const appOf = (files) => ({
  id: `files-${files}`,
  graph: () => layered(files / 2),
  classesPerFile: 1,
  withPlainFiles: true,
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
const floor = (caseId) => ({ caseId, contenderId: 'haricot' });

exports.scan = {
  title: 'Whole process with a scan',
  about:
    'From the start of Node until 1,000 component files among 1,000 plain ones are wired, less the loading of ' +
    'this harness. No peer tells the two kinds apart, so they run every file that fast-glob finds; a naming ' +
    'rule would spare them that. The ratios refer to `scan-listed`, where the same decorated files are required ' +
    'by hand and given to the same container. `scan-loaded` only requires them, and creates nothing.',
  units: { time: 'ms' },
  rounds: 3,
  cases: [
    { id: 'scan-found', app, measure: wholeProcess(scanAndStart, checkApp) },
    { id: 'scan-listed', app, measure: wholeProcess(startApp, checkApp) },
    { id: 'scan-loaded', app, measure: wholeProcess(loadOnly, checkLoaded), only: ['haricot', 'tsyringe'] },
  ],
  baseline: (_caseId, contenderId) => ({ caseId: 'scan-listed', contenderId }),
  targets: [within(1.2, 'scan-found', floor('scan-listed')), within(1.2, 'scan-found', floor('scan-loaded'))],
};

const SIZES = [2000, 20_000];

exports.scale = {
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
