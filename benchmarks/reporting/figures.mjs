import { median } from '../measuring/clock.js';

export const valuesOf = (row, metric) =>
  row && !row.failure ? row.samples.flatMap((sample) => sample[metric] ?? []) : [];

/** `undefined` for a row that was not run, or that failed. */
export function medianOf(row, metric) {
  const values = valuesOf(row, metric);
  return values.length > 0 ? median(values) : undefined;
}

export const findRow = (rows, { caseId, contenderId }) =>
  rows.find((row) => row.caseId === caseId && row.contenderId === contenderId);
