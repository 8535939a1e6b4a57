import contenders from '../contenders/index.js';
import { isPeer } from '../measuring/rounds.mjs';
import { BEST_PEER } from '../scenarios/targets.js';
import { findRow, medianOf } from './figures.mjs';
import { number, table } from './format.mjs';

function referenceOf({ caseId, metric, against }, rows) {
  if (against !== BEST_PEER) return findRow(rows, { caseId, ...against });
  return rows
    .filter((row) => row.caseId === caseId && isPeer(row.contenderId) && !row.failure)
    .sort((a, b) => medianOf(a, metric) - medianOf(b, metric))[0];
}

function nameOf({ against }, reference) {
  if (against !== BEST_PEER) return against.caseId ?? contenders[against.contenderId].label;
  return `the best peer run${reference ? `, ${contenders[reference.contenderId].label}` : ''}`;
}

function judge(target, units, rows) {
  const { caseId, metric, limit, against } = target;
  const row = findRow(rows, { caseId, contenderId: 'haricot' });
  if (!row) return [];
  const reference = against && referenceOf(target, rows);
  const goal = against ? `${metric} at most ${limit}x ${nameOf(target, reference)}` : 'finishes';
  if (row.failure) return [[caseId, goal, row.failure, '**missed**']];

  const own = medianOf(row, metric);
  const figure = `${number(own)} ${units[metric]}`;
  if (!against) return [[caseId, goal, figure, 'met']];
  const ratio = own / medianOf(reference, metric);
  if (Number.isNaN(ratio)) return [[caseId, goal, figure, 'nothing to compare with']];
  return [[caseId, goal, `${figure}, ${number(ratio)}x`, ratio <= limit ? 'met' : '**missed**']];
}

/** The table of targets, from a list of `{ scenario, rows }`. */
export function verdicts(runs) {
  const lines = runs.flatMap(({ scenario, rows }) =>
    scenario.targets.flatMap((target) => judge(target, scenario.units, rows)),
  );
  return `## Targets\n\n${table(['Case', 'Target', 'Haricot', 'Verdict'], lines)}`;
}
