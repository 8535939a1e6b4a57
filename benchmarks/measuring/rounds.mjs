import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import generate from '../apps/generate.js';
import contenders from '../contenders/index.js';

const WORKER = fileURLToPath(new URL('../worker.js', import.meta.url));

export const isPeer = (contenderId) => contenderId !== 'haricot' && contenderId !== 'hand';

const enters = ({ cannot, scenarios }, name) => !cannot?.[name] && (scenarios?.includes(name) ?? true);

/** Adds a sample to the row, or says why there is none. A peer may meet a limit; all else is a fault. */
function sample(row, timeout) {
  const { caseId, contenderId } = row;
  const options = { encoding: 'utf8', timeout: timeout * 1000, maxBuffer: Infinity };
  const { status, stdout, stderr, error } = spawnSync(
    process.execPath,
    [WORKER, caseId, contenderId],
    options,
  );
  if (status === 0) return row.samples.push(JSON.parse(stdout));

  const limits = { 'Maximum call stack size': 'stack overflow', ...contenders[contenderId].limits };
  if (error?.code === 'ETIMEDOUT') row.failure = `over ${timeout} s`;
  else row.failure = Object.entries(limits).find(([text]) => stderr.includes(text))?.[1];
  row.isFault = !row.failure || !isPeer(contenderId);
  row.failure ??= 'FAILED';
  if (row.isFault) console.error(`${caseId} ${contenderId}: ${row.failure}\n${stderr.slice(0, 2000)}`);
}

/** Gives a row for each case and contender: `{ caseId, contenderId, samples, failure, isFault }`. */
export function runRounds(
  name,
  scenario,
  { only, rounds = scenario.rounds, timeout = scenario.timeout ?? 60 },
) {
  const rows = [];
  for (const { id: caseId, app, only: entrants = only } of scenario.cases) {
    for (const contenderId of only.filter((id) => entrants.includes(id) && enters(contenders[id], name))) {
      generate(app, contenderId);
      rows.push({ caseId, contenderId, samples: [] });
    }
  }
  for (let round = 0; round < rounds; round++) {
    console.error(`${name}: round ${round + 1} of ${rounds}`);
    // Each round begins elsewhere, so that a drift in the machine's speed favours nobody.
    const first = Math.floor((round * rows.length) / rounds);
    for (const row of [...rows.slice(first), ...rows.slice(0, first)]) if (!row.failure) sample(row, timeout);
  }
  return rows;
}
