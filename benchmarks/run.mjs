// Prints the report as Markdown on stdout, and progress on stderr. A wrong result fails the run; a missed target does not.
import { parseArgs } from 'node:util';
import contenders from './contenders/index.js';
import { runRounds } from './measuring/rounds.mjs';
import { results } from './reporting/results.mjs';
import { setting } from './reporting/setting.mjs';
import { verdicts } from './reporting/verdicts.mjs';
import scenarios from './scenarios/index.js';

const usual = Object.keys(scenarios).filter((name) => !scenarios[name].isOptional);
const optional = Object.keys(scenarios).filter((name) => scenarios[name].isOptional);

const USAGE = `Usage: npm run bench -- [scenario…] [--only contender,…] [--rounds n] [--timeout seconds]
Scenarios: ${usual.join(', ')}
Scenarios of growth, which take minutes and run only when named: ${optional.join(', ')}
Contenders: ${Object.keys(contenders).join(', ')}
One measurement: node --cpu-prof benchmarks/worker.js <case> <contender>`;

function choose(names, among) {
  const unknown = names?.find((name) => !Object.hasOwn(among, name));
  if (unknown !== undefined) throw new Error(`"${unknown}" is not known.`);
  return Object.keys(among).filter((name) => !names?.length || names.includes(name));
}

function count(text, option) {
  if (text === undefined) return undefined;
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new Error(`${option} needs a whole number above 0.`);
}

function readArguments() {
  const text = { type: 'string' };
  const options = { only: text, rounds: text, timeout: text };
  try {
    const { values, positionals } = parseArgs({ options, allowPositionals: true });
    return {
      names: choose(positionals.length > 0 ? positionals : usual, scenarios),
      only: choose(values.only?.split(','), contenders),
      rounds: count(values.rounds, '--rounds'),
      timeout: count(values.timeout, '--timeout'),
    };
  } catch (error) {
    console.error(`${error.message}\n${USAGE}`);
    process.exit(2);
  }
}

const { names, ...options } = readArguments();
console.log(`${setting(options.only)}\n`);
const runs = names.map((name) => {
  const scenario = scenarios[name];
  const rows = runRounds(name, scenario, options);
  console.log(`${results(name, scenario, rows, options.only)}\n`);
  return { scenario, rows };
});
console.log(verdicts(runs));
if (runs.some(({ rows }) => rows.some(({ isFault }) => isFault))) process.exitCode = 1;
