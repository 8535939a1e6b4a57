import type { Warnings } from '@haricot/core-io/internal';
import type { PropertiesNode } from 'properties-file/parser';
import type { Setting } from '../settings/setting';
import { DOCUMENT_BYTES, HeapWatch, TABLE_BYTES } from './heap-watch';
import { malformed } from './tree';

/** A setting, or a comment as it is written. A blank line counts as an empty comment. */
type PropertyLine = Setting | { readonly comment: string; readonly origin: string };

const SEPARATOR = /^[#!]---\s*$/;
const LIKE_SEPARATOR = /^\s*[#!]\s*-{3,}\s*$/;
const CONDITION = /^(spring|haricot)\.(config\.activate\.|profiles$)/;
/** The parser keeps much about each line, so it gets about this many characters at a time. */
const PIECE_LENGTH = 65_536;
/** The bytes of memory that the parser takes for each backslash. */
const ESCAPE_BYTES = 64;

/** Parses a file as Java does, where `#---` is only a comment. */
export function parseProperties(text: string, file: string): Setting[] {
  const settings: Setting[] = [];
  for (const entry of entriesOf(text, file, new HeapWatch(file))) if ('key' in entry) settings.push(entry);
  return settings;
}

/** Parses a file into documents. As in Spring Boot, `#---` next to another `#` line is part of a banner. */
export function parsePropertyDocuments(text: string, file: string, warnings: Warnings): Setting[][] {
  const heap = new HeapWatch(file);
  const documents: Setting[][] = [[]];
  let falseSeparator: string | undefined;
  let isSeparated = false;
  // The two lines before this one, where they are comments.
  let [beforeLast, last] = ['', ''];
  for (const entry of entriesOf(text, file, heap)) {
    const comment = 'key' in entry ? '' : entry.comment;
    isSeparated ||=
      SEPARATOR.test(last) && ![beforeLast, comment].some((other) => other.trim()[0] === last[0]);
    [beforeLast, last] = [last, comment];
    if (LIKE_SEPARATOR.test(comment)) falseSeparator ??= entry.origin;
    if (!('key' in entry)) continue;
    if (isSeparated && documents.at(-1)!.length > 0) {
      documents.push([]);
      heap.reserve(DOCUMENT_BYTES);
    }
    const document = documents.at(-1)!;
    if (falseSeparator && document.length > 0 && CONDITION.test(entry.key)) {
      warnings.add(
        'AMBIGUOUS_SYNTAX',
        falseSeparator,
        `this line starts no new document, so ${entry.key} governs the settings above it too`,
        'Write exactly "#---", with no comment on the line before or after it.',
      );
    }
    document.push(entry);
    falseSeparator = undefined;
    isSeparated = false;
  }
  return documents;
}

function* entriesOf(text: string, file: string, heap: HeapWatch): Generator<PropertyLine> {
  const endOfEntry = /(?<!\\)\n/g;
  const prefix = `${file}:`;
  for (let start = 0, linesBefore = 0; start < text.length;) {
    endOfEntry.lastIndex = start + PIECE_LENGTH;
    const end = endOfEntry.exec(text)?.index ?? text.length;
    const piece = text.slice(start, end);
    if (piece.includes('\\')) heap.check(ESCAPE_BYTES * (piece.split('\\').length - 1));
    const nodes = tryToParse(piece);
    if (!nodes) {
      const reason = '"\\u" needs four hex digits. In a path, write "/" or "\\\\"';
      throw malformed(prefix + (linesBefore + lineOfBadEscape(piece)), '.properties', reason);
    }
    for (const node of nodes) {
      if (node.type === 'property') heap.reserve(TABLE_BYTES);
      else heap.check();
      yield node.type === 'property'
        ? { key: node.key, text: node.value, origin: prefix + (linesBefore + node.startingLineNumber) }
        : { comment: node.rawLine, origin: prefix + (linesBefore + node.lineNumber) };
    }
    const last = nodes.at(-1)!;
    linesBefore += last.type === 'property' ? last.endingLineNumber : last.lineNumber;
    start = end + 1;
  }
}

/** Returns `undefined` for a bad `\u` escape, which is the format's only error. */
function tryToParse(text: string): readonly PropertiesNode[] | undefined {
  const { Properties } = require('properties-file/parser') as typeof import('properties-file/parser');
  try {
    return new Properties(text).nodes;
  } catch {
    return undefined;
  }
}

/** The parser names no line, so this finds the entries with the escapes disarmed, and tries each alone. */
function lineOfBadEscape(text: string): number {
  const lines = text.split('\n');
  const faulty = tryToParse(text.replaceAll('\\u', '\\U'))
    ?.filter((node) => node.type === 'property')
    .find((node) => !tryToParse(lines.slice(node.startingLineNumber - 1, node.endingLineNumber).join('\n')));
  return faulty?.startingLineNumber ?? 1;
}
