const { loadClasses, loadLibrary } = require('../apps/load');
const { checkSingletons, expect } = require('./checks');
const { timedAndWeighed } = require('./clock');

/** With `headFirst`, nothing that a bean needs has been met before it, so the container must go all the way down. */
function loadAndStart(job) {
  const beans = loadClasses(job);
  return job.contender.start(job.headFirst ? beans.reverse() : beans, job.folder);
}

/** From the first file of the app to the last singleton. Gives `[{ time, heap }, app]`. */
async function startAndCheck(job) {
  loadLibrary(job);
  const [figures, app] = await timedAndWeighed(() => loadAndStart(job));
  checkSingletons(job, app);
  return [figures, app];
}

/** From the first file of the app to the text of Haricot's report, which must list `count` problems of `code`. */
async function measureReport(job, code, count) {
  loadLibrary(job);
  const [figures, [error, text]] = await timedAndWeighed(() => {
    try {
      loadAndStart(job);
      return [];
    } catch (error) {
      if (error.code !== 'WIRING') throw error;
      return [error, error.message];
    }
  });
  expect(text?.includes(code), `the start is refused with ${code}`);
  const { problems } = error;
  expect(problems.length === count, `there are ${count} problems, not ${problems.length}`);
  expect(
    problems.every((problem) => problem.code === code),
    `every problem is ${code}`,
  );
  return figures;
}

const measureStart = async (job) => (await startAndCheck(job))[0];

module.exports = { startAndCheck, measureStart, measureReport };
