import { randomUUID } from 'node:crypto';
import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { hashOf } from '@haricot/core-io/internal';
import { OUTLINE_VERSION, type FileOutline } from './outline';
import { parse, type Dialect, type SyntaxFault } from './parse';
import { outlines } from './process-state';

/** Gets the outline of a text from memory, or else from the cache folder, or else by parsing the text. */
export function cachedOutline(
  text: string,
  hash: string,
  dialect: Dialect,
  cacheFolder: () => string | undefined,
): FileOutline | SyntaxFault {
  const key = `${hash}-${OUTLINE_VERSION}${dialect.isDeclaration ? 'd' : ''}${dialect.hasJsx ? 'x' : ''}`;
  let outline = outlines.get(key);
  if (outline) return outline;
  const folder = cacheFolder();
  const entry = folder === undefined ? undefined : join(folder, key);
  let json = entry && load(entry);
  if (!json) {
    const parsed = parse(text, dialect);
    if ('fault' in parsed) return parsed;
    json = JSON.stringify(parsed);
    if (entry) store(entry, json);
  }
  // The outline always passes through JSON, so that a cold run sees exactly what a warm one does.
  outline = JSON.parse(json) as FileOutline;
  outlines.set(key, outline);
  return outline;
}

/** Reads a cache entry. Its first line is the hash of the rest, so that damage shows even if it leaves valid JSON. */
function load(entry: string): string | undefined {
  try {
    const [hash, json = ''] = readFileSync(entry, 'utf8').split('\n');
    return hash === hashOf(json) ? json : undefined;
  } catch {
    return undefined;
  }
}

function store(entry: string, json: string): void {
  const draft = `${entry}.${randomUUID()}`;
  try {
    mkdirSync(dirname(entry), { recursive: true });
    try {
      writeFileSync(draft, `${hashOf(json)}\n${json}`);
      renameSync(draft, entry);
    } catch {
      rmSync(draft, { force: true });
    }
  } catch {
    // A cache that cannot be written only costs time.
  }
}
