import { expandAcrossFolders, isAnyDepth, parseBraces, type Part } from './braces';

/** What a `PathMatchingResourcePatternResolver` asks of its matcher. Paths use `/`. */
export interface PathMatcher {
  /** Whether the text has a wildcard. */
  isPattern(path: string): boolean;
  /** Whether the whole path matches. */
  match(pattern: string, path: string): boolean;
  /** Whether something below the path could match. */
  matchStart(pattern: string, path: string): boolean;
}

interface Pattern {
  readonly absolute: boolean;
  readonly endsInSlash: boolean;
  readonly segments: Part[][];
}

/**
 * Ant patterns: `?` is one character, `*` any characters of one name, `**` any number of folders, and
 * `{a,b}` lists alternatives. Everything else is literal. No pattern takes exponential time.
 */
export class AntPathMatcher implements PathMatcher {
  /** Callers try one pattern on many paths, so the last one is all that is worth keeping. */
  private last?: { text: string; patterns: Pattern[] };

  /** Whether the text has a wildcard or a list of alternatives. */
  isPattern(path: string): boolean {
    return /[*?]/.test(path) || parseBraces(path).some((part) => typeof part !== 'string');
  }

  /** Whether the whole path matches. */
  match(pattern: string, path: string): boolean {
    return this.compile(pattern).some((compiled) => matchPath(compiled, path, true));
  }

  /** Whether the path matches as far as it goes, so that something below it could match. */
  matchStart(pattern: string, path: string): boolean {
    return this.compile(pattern).some((compiled) => matchPath(compiled, path, false));
  }

  /** The part of the path from the pattern's first wildcard on: `a/b.md` for `docs/**` and `docs/a/b.md`. */
  extractPathWithinPattern(pattern: string, path: string): string {
    const parts = parseBraces(pattern);
    const first = segmentsOf(parts).findIndex((segment) =>
      segment.some((part) => typeof part !== 'string' || part === '*' || part === '?'),
    );
    const within = first < 0 ? '' : namesOf(path).slice(first).join('/');
    return within !== '' && first === 0 && parts[0] !== '/' ? `/${within}` : within;
  }

  private compile(text: string): Pattern[] {
    if (this.last?.text !== text) {
      const patterns = expandAcrossFolders(parseBraces(text), text).map((parts) => ({
        absolute: parts[0] === '/',
        endsInSlash: parts.at(-1) === '/',
        segments: segmentsOf(parts),
      }));
      this.last = { text, patterns };
    }
    return this.last.patterns;
  }
}

function namesOf(path: string): string[] {
  return path.split('/').filter(Boolean);
}

function segmentsOf(parts: Part[]): Part[][] {
  const segments: Part[][] = [[]];
  for (const part of parts) {
    if (part === '/') segments.push([]);
    else segments.at(-1)!.push(part);
  }
  return segments.filter((segment) => segment.length > 0);
}

function matchPath({ absolute, endsInSlash, segments }: Pattern, path: string, whole: boolean): boolean {
  if (absolute !== path.startsWith('/')) return false;
  const names = namesOf(path);
  let segment = 0;
  // Only the latest ** ever needs to take more names, which keeps the search quadratic.
  let retry: { segment: number; name: number } | undefined;
  for (let name = 0; name < names.length;) {
    const parts = segments[segment];
    if (isAnyDepth(parts)) {
      if (!whole) return true;
      retry = { segment: ++segment, name };
    } else if (parts && matchName(parts, names[name]!)) {
      segment++;
      name++;
    } else if (retry) {
      segment = retry.segment;
      name = ++retry.name;
    } else return false;
  }
  const rest = segments.slice(segment);
  if (rest.length === 0) return isAnyDepth(segments.at(-1)) || endsInSlash === path.endsWith('/');
  if (!whole || rest.every(isAnyDepth)) return true;
  // As in Spring, `src/*` matches `src/`.
  return !retry && rest.length === 1 && rest[0]!.length === 1 && rest[0]![0] === '*' && path.endsWith('/');
}

function matchName(parts: Part[], name: string): boolean {
  const characters = [...name];
  return advance(parts, characters, [0]).at(-1) === characters.length;
}

/** Every position, ascending, at which the parts can end. Following all at once needs no backtracking. */
function advance(parts: Part[], characters: string[], starts: number[]): number[] {
  let positions = starts;
  for (const part of parts) {
    if (positions.length === 0) break;
    const next: number[] = [];
    if (part === '*') {
      for (let at = positions[0]!; at <= characters.length; at++) next.push(at);
    } else if (typeof part === 'string') {
      for (const at of positions) {
        if (part === '?' ? at < characters.length : characters[at] === part) next.push(at + 1);
      }
    } else {
      const ends = part.flatMap((alternative) => advance(alternative, characters, positions));
      next.push(...[...new Set(ends)].sort((a, b) => a - b));
    }
    positions = next;
  }
  return positions;
}
