import type { Warnings } from '@haricot/core-io/internal';
import type { Setting } from '../settings/setting';
import { HeapWatch, TABLE_BYTES } from './heap-watch';
import { malformed } from './tree';

const NOTHING = /[^\S\n]*(?:#[^\n]*)?(?:\n|$)/y;
const ASSIGNMENT = /[^\S\n]*(?:export[^\S\n]+)?([\p{L}\p{N}_.-]+)(?:[^\S\n]*=|:[^\S\n])/uy;
const OPENING_QUOTE = /\s*["'`]/y;
const REST_OF_LINE = /[^\n]*\n?/y;

/** dotenv reads the values. The statements are found here, as it gives no lines and skips what it can't read. */
export function parseDotenv(text: string, file: string, warnings: Warnings): Setting[] {
  const { parse } = require('dotenv') as typeof import('dotenv');
  const heap = new HeapWatch(file);
  const prefix = `${file}:`;
  const settings: Setting[] = [];
  const withDollar: Setting[] = [];
  for (let start = 0, line = 1; start < text.length;) {
    let end = endOf(NOTHING, text, start);
    if (end === undefined) {
      const origin = prefix + line;
      ASSIGNMENT.lastIndex = start;
      const key = ASSIGNMENT.exec(text)?.[1];
      if (key === undefined) throw malformed(origin, '.env', 'expected NAME=value');
      const valueStart = ASSIGNMENT.lastIndex;
      end = endOfValue(text, valueStart, origin);
      const written = text.slice(valueStart, end).trim();
      const value = parse(`KEY=${written}`, { fast: true }).KEY ?? '';
      const setting: Setting = value.includes('$')
        ? { key, text: value, origin, hasShellSyntax: true }
        : { key, text: value, origin };
      settings.push(setting);
      if (setting.hasShellSyntax && !written.startsWith("'")) withDollar.push(setting);
      heap.reserve(TABLE_BYTES);
    }
    for (; start < end; start++) if (text[start] === '\n') line++;
  }
  if (withDollar.length > 0) warnOfDollars(withDollar, new Set(settings.map(({ key }) => key)), warnings);
  return settings;
}

/** As in dotenv, an escaped quote that ends a line closes the value only if no later quote does. */
function endOfValue(text: string, start: number, origin: string): number {
  const endOfLine = endOf(REST_OF_LINE, text, start)!;
  const inside = endOf(OPENING_QUOTE, text, start);
  if (inside === undefined) return endOfLine;
  let end: number | undefined;
  let quote = inside - 1;
  while ((quote = text.indexOf(text[inside - 1]!, quote + 1)) >= 0) {
    end = endOf(NOTHING, text, quote + 1) ?? end;
    if (text[quote - 1] !== '\\') break;
  }
  if (end !== undefined) return end;
  if (quote < 0) throw malformed(origin, '.env', 'the quote is never closed');
  // Quotes within one line, as in "{"a":1}", are part of the value.
  if (quote < endOfLine) return endOfLine;
  throw malformed(origin, '.env', 'text follows the closing quote. Use another kind of quote around it');
}

function endOf(pattern: RegExp, text: string, start: number): number | undefined {
  pattern.lastIndex = start;
  return pattern.test(text) ? pattern.lastIndex : undefined;
}

/** dotenv leaves `$NAME` and `\$` alone, as we do, but the shell and dotenv-expand do not. */
function warnOfDollars(settings: readonly Setting[], names: ReadonlySet<string>, warnings: Warnings): void {
  const namesVariable = (text: string): boolean => {
    for (const [, name = ''] of text.matchAll(/\$([A-Za-z_]\w+)/g)) {
      if (names.has(name) || Object.hasOwn(process.env, name)) return true;
    }
    return false;
  };
  const escaped = settings.find(({ text }) => text.includes('\\$'));
  if (escaped) {
    const fix = 'Write "$" alone, or "${:$}{" for a literal "${". To keep the backslash, use single quotes.';
    warnings.add('AMBIGUOUS_SYNTAX', escaped.origin, 'the backslash of "\\$" stays in the value', fix);
  }
  const dotted = settings.find(({ text }) => /\$\{\w+[.-][\w.-]*:-/.test(text));
  if (dotted) {
    const fix =
      "For the shell's default, name a variable: ${DB_PORT:-1}. For a negative one, use single quotes.";
    warnings.add(
      'AMBIGUOUS_SYNTAX',
      dotted.origin,
      'after a key like db.port, the "-" of ":-" is part of the default',
      fix,
    );
  }
  const bare = settings.find(({ text }) => !text.includes('\\$') && namesVariable(text));
  if (bare) {
    const fix = 'Write ${NAME} for the variable, or put the value in single quotes.';
    warnings.add('AMBIGUOUS_SYNTAX', bare.origin, 'a $NAME without braces stays as it is written', fix);
  }
}
