const MAX_LENGTH = 200;

/** Up to three known names that `name` may be a slip for, the nearest first. */
export function nearNames(name: string, known: Iterable<string>): string[] {
  if (name.length > MAX_LENGTH) return [];
  const { distance } = require('fastest-levenshtein') as typeof import('fastest-levenshtein');
  const wanted = name.toLowerCase();
  // Two swapped letters cost 2.
  const limit = wanted.length < 4 ? 1 : wanted.length < 12 ? 2 : 3;
  return [...new Set(known)]
    .filter((other) => other !== name && Math.abs(other.length - name.length) <= limit)
    .map((other) => ({ other, cost: distance(wanted, other.toLowerCase()) }))
    .filter(({ cost }) => cost <= limit && cost < wanted.length)
    .sort((a, b) => a.cost - b.cost || (a.other < b.other ? -1 : 1))
    .slice(0, 3)
    .map(({ other }) => other);
}
