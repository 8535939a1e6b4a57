import type { PathMatcher } from '../paths/ant-path-matcher';
import { fromRoot, withSlashes } from '../paths/clean-path';
import { decodeEscapes } from '../paths/urls';

interface SplitPattern {
  /** The location of the folder to list, or, without `pattern`, of the one resource that is meant. */
  readonly base: string;
  /** What a path from that folder must match. */
  readonly pattern?: string;
}

/** Splits `classpath:conf/*.xml` into `classpath:conf/` and `*.xml`. */
export function splitPattern(location: string, matcher: PathMatcher): SplitPattern {
  // In these URLs a ? starts the query, and nothing can be listed.
  if (/^data:/i.test(location)) return { base: location };
  if (/^(https?|ftp):[^*?]*(\?|$)/i.test(location)) return { base: location };

  // One letter before a colon is a drive.
  const prefix = /^(?:jar:)?[a-z][\w+.-]+:/i.exec(location)?.[0] ?? '';
  const path = withSlashes(location.slice(prefix.length));
  if (!matcher.isPattern(path)) return { base: location };

  const segments = path.split('/');
  // A brace that closes in a later segment starts the pattern too.
  const first = segments.findIndex((segment) => matcher.isPattern(segment) || /\{[^}]*$/.test(segment));
  const fixed = segments.slice(0, Math.max(first, 0));
  const base = prefix + fixed.map((segment) => `${segment}/`).join('');
  const written = segments.slice(fixed.length).join('/');
  const pattern = fromRoot(written);
  // A .. may have cancelled the wildcard, or moved the base.
  if (pattern !== written && written.split('/').includes('..')) {
    return splitPattern(base + pattern, matcher);
  }
  const decoded = /^(jar:)?file:$/i.test(prefix) ? decodeEscapes(pattern) : pattern;
  return { base, pattern: written.endsWith('/') ? `${decoded}/` : decoded };
}
