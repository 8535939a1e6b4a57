import { isDate } from 'node:util/types';
import { HaricotError } from '@haricot/core-io';
import { messageOf } from '@haricot/core-io/internal';
import { MAX_DEPTH } from '../settings/setting';
import { readNumber } from '../sources/conversion';
import { dateFormat, numberFormat } from './intl-formats';

/**
 * Java's MessageFormat. As in Spring, a message without arguments is no pattern, so its apostrophes stay.
 * `subject` names the message in errors.
 */
export function formatMessage(
  pattern: string,
  args: readonly unknown[],
  locale: Intl.Locale,
  subject: string,
): string {
  return args.length === 0 ? pattern : new Formatting(args, locale, subject).pattern(pattern, 0);
}

class Formatting {
  constructor(
    private readonly args: readonly unknown[],
    private readonly locale: Intl.Locale,
    private readonly subject: string,
  ) {}

  pattern(pattern: string, depth: number): string {
    if (depth > MAX_DEPTH) {
      throw new HaricotError('LIMIT_EXCEEDED', `${this.subject} nests more than ${MAX_DEPTH} choices.`);
    }
    let result = '';
    let quoted = false;
    for (let index = 0; index < pattern.length; index++) {
      const character = pattern[index]!;
      if (character === "'") {
        if (pattern[index + 1] === "'") result += pattern[++index]!;
        else quoted = !quoted;
      } else if (character === '{' && !quoted) {
        const end = this.closingBrace(pattern, index);
        result += this.element(pattern.slice(index + 1, end), depth);
        index = end;
      } else {
        result += character;
      }
    }
    return result;
  }

  private closingBrace(pattern: string, start: number): number {
    let quoted = false;
    for (let index = start, open = 0; index < pattern.length; index++) {
      if (pattern[index] === "'") quoted = !quoted;
      else if (pattern[index] === '{' && !quoted) open++;
      else if (pattern[index] === '}' && !quoted && --open === 0) return index;
    }
    throw this.malformed(`a "{" is never closed. For a literal one, write '{'`);
  }

  private element(body: string, depth: number): string {
    const [position = '', written = '', ...rest] = body.split(',');
    if (!/^\d{1,9}$/.test(position)) throw this.malformed('an argument must be a number, as in {0}');
    const index = Number(position);
    const type = written.trim().toLowerCase();
    const format = this.formatOf(type, rest.join(','), depth);
    if (index >= this.args.length) return `{${index}}`;
    const value = this.args[index];
    const text = value === null || value === undefined ? String(value) : format(value);
    if (text !== undefined) return text;
    const noun = type === 'number' || type === 'choice' ? 'a number' : 'a valid date';
    throw new HaricotError('INVALID_VALUE', `${this.subject} needs ${noun} as argument ${index}.`);
  }

  /** The format gives `undefined` for a value that it can't take. */
  private formatOf(type: string, style: string, depth: number): (value: unknown) => string | undefined {
    if (type === '') return (value) => this.plain(value);
    if (type === 'choice') {
      const choices = this.choices(style);
      return (value) => {
        if (!isNumeric(value)) return undefined;
        const reached = choices.findLast(({ limit, above }) => (above ? value > limit : value >= limit));
        const { text } = reached ?? choices[0]!;
        return text.includes('{') ? this.pattern(text, depth + 1) : text;
      };
    }
    if (type === 'number') {
      const format = numberFormat(this.locale, style);
      if (typeof format === 'string') throw this.malformed(format);
      return (value) => (isNumeric(value) ? format(value) : undefined);
    }
    if (type !== 'date' && type !== 'time')
      throw this.malformed('the formats are number, date, time and choice');
    return this.dates(type, style);
  }

  private dates(type: 'date' | 'time' | 'both', style: string): (value: unknown) => string | undefined {
    const format = dateFormat(this.locale, type, style);
    if (typeof format === 'string') throw this.malformed(format);
    return (value) => {
      const date = typeof value === 'number' ? new Date(value) : value;
      return isDate(date) && !Number.isNaN(date.getTime()) ? format(date) : undefined;
    };
  }

  private plain(value: unknown): string | undefined {
    if (isNumeric(value)) return this.formatOf('number', '', 0)(value);
    if (isDate(value)) return this.dates('both', '')(value);
    try {
      return String(value);
    } catch (error) {
      const message = `${this.subject} got an argument that has no text: ${messageOf(error)}`;
      throw new HaricotError('INVALID_VALUE', message, { cause: error });
    }
  }

  /** Reads `0#none|1#one|1<many`. */
  private choices(style: string): { limit: number; above: boolean; text: string }[] {
    const parts = [''];
    let quoted = false;
    let open = 0;
    for (const [piece] of style.matchAll(/''|[^'|{}]+|[^]/g)) {
      if (piece === "'") quoted = !quoted;
      else if (piece === '|' && !quoted && open === 0) parts.push('');
      else parts[parts.length - 1] += piece === "''" ? "'" : piece;
      if (!quoted && (piece === '{' || piece === '}')) open += piece === '{' ? 1 : -1;
    }
    if (parts.length > 1 && parts.at(-1)!.trim() === '') parts.pop();
    let previous: { limit: number; above: boolean } | undefined;
    return parts.map((part) => {
      const mark = part.search(/[#<≤]/);
      const written = part.slice(0, Math.max(mark, 0)).trim();
      const limit = written === '∞' ? Infinity : written === '-∞' ? -Infinity : readNumber(written);
      if (limit === undefined) throw this.malformed('write a choice like {0,choice,0#none|1#one|1<many}');
      const above = part[mark] === '<';
      if (previous && !(limit > previous.limit || (limit === previous.limit && above && !previous.above))) {
        throw this.malformed('the limits of a choice must rise');
      }
      previous = { limit, above };
      return { limit, above, text: part.slice(mark + 1) };
    });
  }

  private malformed(reason: string): HaricotError {
    return new HaricotError('INVALID_FORMAT', `${this.subject} is malformed: ${reason}.`);
  }
}

function isNumeric(value: unknown): value is number | bigint {
  return typeof value === 'number' || typeof value === 'bigint';
}
