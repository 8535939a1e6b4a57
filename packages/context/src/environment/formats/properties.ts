import type { Setting } from '../settings/setting';
import { malformed } from './tree';

export function parseProperties(text: string, file: string): Setting[] {
  const nodes = tryToParse(text);
  if (!nodes) {
    const reason = '"\\u" needs four hex digits. In a path, write "/" or "\\\\"';
    throw malformed(`${file}:${lineOfBadEscape(text)}`, '.properties', reason);
  }
  return nodes.map(({ key, value, startingLineNumber }) => ({
    key,
    text: value,
    origin: `${file}:${startingLineNumber}`,
  }));
}

/** A bad `\u` is the format's only error. */
function tryToParse(text: string): import('properties-file/parser').PropertyNode[] | undefined {
  const { Properties } = require('properties-file/parser') as typeof import('properties-file/parser');
  try {
    return new Properties(text).getProperties();
  } catch {
    return undefined;
  }
}

/** The parser names no line, so this finds the entries with the escapes disarmed, and tries each alone. */
function lineOfBadEscape(text: string): number {
  const lines = text.split('\n');
  const faulty = tryToParse(text.replaceAll('\\u', '\\U'))?.find(
    (node) => !tryToParse(lines.slice(node.startingLineNumber - 1, node.endingLineNumber).join('\n')),
  );
  return faulty?.startingLineNumber ?? 1;
}
