const MAX_LENGTH = 200;

/** Finds up to three known names that `name` may be a typo of, the nearest first. */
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

/**
 * Whether two names differ by case, or by one letter that is added, changed or swapped with the next. A warning needs
 * more proof than a hint does: `host` and `port`, `us` and `uk`, or `node1` and `node2` are no typos.
 */
export function isTypo(name: string, meant: string): boolean {
  const [a, b] = [name.toLowerCase(), meant.toLowerCase()];
  if (a === b) return name !== meant;
  if (a.replace(/\d/g, '') === b.replace(/\d/g, '')) return false;
  let at = 0;
  while (a[at] === b[at]) at++;
  const agreeAfter = (inA: number, inB: number): boolean => a.slice(at + inA) === b.slice(at + inB);
  const length = Math.max(a.length, b.length);
  if (a[at] === b[at + 1] && a[at + 1] === b[at] && agreeAfter(2, 2)) return length > 2;
  return length > 3 && (agreeAfter(1, 1) || agreeAfter(1, 0) || agreeAfter(0, 1));
}
