import { HaricotError } from '../support/errors';

/** One character of a pattern, or the alternatives of a `{a,b}` group. */
export type Part = string | Part[][];

const MAX_NESTING = 100;
const MAX_EXPANSIONS = 1000;

/** A brace with no comma, or with no partner, is an ordinary character. */
export function parseBraces(pattern: string): Part[] {
  const outer: Part[][][] = [];
  let group: Part[][] = [[]];
  const leaveGroup = (closing: string[]): void => {
    const inner = group;
    group = outer.pop()!;
    const literal = (): Part[] => [
      '{',
      ...inner.flatMap((parts, i) => (i ? [',', ...parts] : parts)),
      ...closing,
    ];
    for (const part of closing.length > 0 && inner.length > 1 ? [inner] : literal()) group.at(-1)!.push(part);
  };
  for (const character of pattern) {
    if (character === '{') {
      if (outer.push(group) > MAX_NESTING) throw tooComplex(pattern, `nest more than ${MAX_NESTING} deep`);
      group = [[]];
    } else if (character === ',' && outer.length > 0) group.push([]);
    else if (character === '}' && outer.length > 0) leaveGroup(['}']);
    else group.at(-1)!.push(character);
  }
  while (outer.length > 0) leaveGroup([]);
  return group[0]!;
}

/** Expands only the groups that span folders. The rest are matched in place, however many they are. */
export function expandAcrossFolders(parts: Part[], pattern: string): Part[][] {
  let expansions: Part[][] = [[]];
  for (const part of parts) {
    if (typeof part === 'string' || !spansFolders(part)) {
      for (const expansion of expansions) expansion.push(part);
      continue;
    }
    const endings = part.flatMap((alternative) => expandAcrossFolders(alternative, pattern));
    if (expansions.length * endings.length > MAX_EXPANSIONS) {
      throw tooComplex(pattern, `stand for more than ${MAX_EXPANSIONS} paths`);
    }
    expansions = expansions.flatMap((start) => endings.map((ending) => [...start, ...ending]));
  }
  return expansions;
}

export function isAnyDepth(parts: Part[] | undefined): boolean {
  return parts?.length === 2 && parts[0] === '*' && parts[1] === '*';
}

function spansFolders(part: Part): boolean {
  if (typeof part === 'string') return part === '/';
  return part.some((alternative) => isAnyDepth(alternative) || alternative.some(spansFolders));
}

function tooComplex(pattern: string, fault: string): HaricotError {
  return new HaricotError('LIMIT_EXCEEDED', `The braces of the pattern "${pattern}" ${fault}.`);
}
