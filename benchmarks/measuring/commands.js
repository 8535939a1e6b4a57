const { spawnSync } = require('node:child_process');
const { mkdirSync } = require('node:fs');
const { join } = require('node:path');

/** Haricot's and tsx's caches are the project's own, so that nothing else on the machine warms or slows them. */
const cachesOf = (folder) => ({
  haricot: join(folder, 'cache', 'haricot'),
  tsx: join(folder, 'cache', 'tsx'),
});

/** Runs Node in a project, where it must succeed and warn of nothing. Gives `[{ time, cpu, memory }, stdout]`. */
function runNode(folder, args) {
  const { haricot, tsx } = cachesOf(folder);
  mkdirSync(tsx, { recursive: true });
  const options = {
    cwd: folder,
    env: { ...process.env, HARICOT_CACHE_DIR: haricot, TMPDIR: tsx, TEMP: tsx },
    stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
    encoding: 'utf8',
    maxBuffer: Infinity,
  };
  const start = performance.now();
  const run = spawnSync(process.execPath, ['--require', require.resolve('./usage'), ...args], options);
  const time = performance.now() - start;
  if (run.error) throw run.error;
  if (run.status !== 0 || run.stderr)
    throw new Error(`"node ${args.join(' ')}" went wrong in ${folder}:\n${run.stderr || run.stdout}`);
  return [{ time, ...JSON.parse(run.output[3]) }, run.stdout];
}

module.exports = { cachesOf, runNode };
