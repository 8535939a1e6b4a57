// The report in the form of tsc's, which editors read: `file(line,column): error CODE: text`.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import type { Failure } from '../support/failure';
import { displayPath } from '../support/paths';

export interface EditorMessage {
  readonly code: string;
  readonly message: string;
  /** `file:line`, or a file alone. */
  readonly source?: string;
  readonly internal?: { readonly column?: number };
}

/** What has no place of its own goes to the top of `fallback`, since an editor shows nothing without a file. */
export function toTscFormat(severity: 'error' | 'warning', finding: EditorMessage, fallback: string): string {
  const { code, message, source = fallback, internal } = finding;
  const [, file = source, line = 1] = /^(.*):(\d+)$/.exec(source) ?? [];
  const place = `${displayPath(resolve(file))}(${line},${internal?.column ?? 1})`;
  // A matcher passes over the lines that are indented.
  return `${place}: ${severity} ${code}: ${message.replaceAll('\n', '\n  ')}`;
}

/** An app that does not load, at the first place in the user's files that the compiler or the error names. */
export function findingOf({ code, message: coloured }: Failure): EditorMessage {
  const message = stripVTControlCharacters(coloured);
  for (const text of message.split('\n')) {
    const places = text.matchAll(/\.\w+(?=:(\d+)(?::(\d+))?|\((\d+),(\d+)\))/g);
    for (const { 0: extension, 1: line, 2: column, 3: tscLine, 4: tscColumn, index } of places) {
      const file = fileEnding(text.slice(0, index + extension.length));
      if (!file) continue;
      // esbuild, which tsx runs on, counts columns from 0.
      const shift = text.includes(': ERROR: ') ? 1 : 0;
      const internal = { column: Number(column ?? tscColumn ?? 1) + shift };
      // The cause may be on a later line, and an editor shows only the first.
      return {
        code,
        message: message.replace(/:\n\s*/, ': '),
        source: `${file}:${line ?? tscLine}`,
        internal,
      };
    }
  }
  const importer = /(?:required by|imported from) (.*)/.exec(message)?.[1];
  return { code, message, source: importer && fileEnding(importer) };
}

/** A path may hold spaces, so only the disk can tell where it begins. */
function fileEnding(text: string): string | undefined {
  const starts = [0, ...Array.from(text.matchAll(/[\s("']/g), ({ index }) => index + 1)];
  return starts
    .map((start) => text.slice(start))
    .find((path) => !path.includes('node_modules') && existsSync(path));
}
