import contenders from '../contenders/index.js';
import { HAND } from '../scenarios/targets.js';
import { findRow, medianOf, valuesOf } from './figures.mjs';
import { number, table } from './format.mjs';

/** A scenario's section of the report. */
export function results(name, { title, about, units, baseline = () => HAND }, rows, only) {
  const baselineOf = ({ caseId, contenderId }) => findRow(rows, { caseId, ...baseline(caseId, contenderId) });
  const hasRatios = rows.some(baselineOf);
  const metrics = Object.keys(units);

  function cells(row, metric) {
    const values = valuesOf(row, metric);
    const [own, base] = [row, baselineOf(row)].map((each) => medianOf(each, metric));
    const range = values.length > 1 ? ` (${number(Math.min(...values))}–${number(Math.max(...values))})` : '';
    const figure = row.failure ?? (own === undefined ? '' : number(own) + range);
    return hasRatios ? [figure, own && base ? `${number(own / base)}x` : ''] : [figure];
  }

  const header = metrics.flatMap((metric) => [
    `${metric}, ${units[metric]}`,
    ...(hasRatios ? ['ratio'] : []),
  ]);
  const body = rows.map((row) => [
    row.caseId,
    contenders[row.contenderId].label,
    ...metrics.flatMap((metric) => cells(row, metric)),
  ]);
  const absent = only
    .map((id) => contenders[id])
    .filter(({ cannot }) => cannot?.[name])
    .map(({ label, cannot }) => `- Not ${label}: ${cannot[name]}.`);
  const rounds = Math.max(0, ...rows.map(({ samples }) => samples.length));
  const parts = [`## ${title}`, `${about} Rounds: ${rounds}.`, table(['Case', 'Contender', ...header], body)];
  return [...parts, absent.join('\n')].filter(Boolean).join('\n\n');
}
