// Measures one contender on one case, and prints the figures as JSON:
//   node --cpu-prof benchmarks/worker.js boot-10000 haricot
// If the app's files are missing it writes them first, which spoils that one measurement.
const nodeStartUp = process.uptime() * 1000;

const { existsSync } = require('node:fs');
const { folderOf } = require('./apps/load');
const contenders = require('./contenders');
const scenarios = require('./scenarios');

const [caseId, contenderId = 'haricot'] = process.argv.slice(2);
const cases = Object.values(scenarios).flatMap(({ cases, measure }) =>
  cases.map((own) => ({ measure, ...own })),
);
const chosen = cases.find(({ id }) => id === caseId);
const contender = contenders[contenderId];

if (!chosen || !contender) {
  console.error(`Usage: node worker.js <case> [contender]
Cases: ${cases.map(({ id }) => id).join(', ')}
Contenders: ${Object.keys(contenders).join(', ')}`);
  process.exit(2);
}

const folder = folderOf(chosen.app, contenderId);
if (!existsSync(folder)) require('./apps/generate')(chosen.app, contenderId);

const keyOf = contender.keyOf ?? (({ type }) => type);
chosen.measure({ ...chosen, beans: chosen.app.graph(), contender, keyOf, folder, nodeStartUp }).then(
  (figures) => console.log(JSON.stringify(figures)),
  (error) => {
    // A peer may wrap an overflow once for each level, which makes its message too long to show.
    const overflows = /Maximum call stack size/.test(error.message);
    console.error(overflows ? 'RangeError: Maximum call stack size exceeded' : error);
    process.exitCode = 1;
  },
);
