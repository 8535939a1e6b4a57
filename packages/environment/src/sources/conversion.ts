import { HaricotError, Resource, type ResourcePatternResolver } from '@haricot/core-io';
import { messageOf } from '@haricot/core-io/internal';
import { quote, quoteKey, maskCredentials } from '../settings/secrets';
import type { Resolved } from './placeholders';

/**
 * What a setting converts to: `String`, `Number`, `Boolean`, `BigInt`, `Date`, `URL`, `Resource`,
 * a list such as `[Number]` (`Array` is a list of text), or your own function of the text.
 */
export type ValueType =
  | StringConstructor
  | NumberConstructor
  | BooleanConstructor
  | BigIntConstructor
  | DateConstructor
  | ArrayConstructor
  | typeof URL
  | typeof Resource
  | readonly [ValueType]
  | ((text: string) => unknown);

/** The value that a {@link ValueType} gives. */
export type Converted<T extends ValueType> = ValueType extends T
  ? unknown
  : T extends readonly [infer Item extends ValueType]
    ? Converted<Item>[]
    : T extends DateConstructor
      ? Date
      : T extends ArrayConstructor
        ? string[]
        : T extends (text: string) => infer Result
          ? Result
          : T extends typeof URL
            ? URL
            : Resource;

interface Scalar {
  readonly noun: string;
  readonly fix: string;
  /** Gives `undefined` for text that is no such value. */
  readonly read: (trimmed: string) => unknown;
}

const INTEGER = /^[+-]?(\d+|0x[\da-f]+)$/i;
const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const ISO_DATE = /^(\d{4}-\d\d-\d\d)([T ]\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:?\d\d)?)?$/;

const SCALARS = new Map<unknown, Scalar>([
  [Number, { noun: 'a number', fix: 'Write it like 8080, -1.5 or 0xFF, below 2^53.', read: readNumber }],
  [BigInt, { noun: 'a whole number', fix: 'Write it like 8080, -1 or 0xFF.', read: readBigInt }],
  [
    Boolean,
    { noun: 'a boolean', fix: 'Write true, yes, on or 1; or false, no, off or 0.', read: readBoolean },
  ],
  [Date, { noun: 'a date', fix: 'Write it like 2030-01-31 or 2030-01-31T08:00:00Z.', read: readDate }],
  [URL, { noun: 'a URL', fix: 'Write it like https://example.com/path.', read: readUrl }],
]);

export function convertResolved(
  value: Resolved,
  type: ValueType | undefined,
  resolver: ResourcePatternResolver,
): unknown {
  // Object is what the compiler emits for a union or an interface.
  if (type === undefined || type === String || type === Object) return value.text;
  if (type === Array) return convertResolved(value, [String], resolver);
  if (isListType(type)) {
    const items = itemsOf(value);
    if (type[0] !== Resource) return items.map((item) => convertResolved(item, type[0], resolver));
    return items.flatMap((item) => locate(item, (pattern) => resolver.getResources(pattern)));
  }
  if (type === Resource) return locate(value, (location) => resolver.getResource(location));
  const scalar = SCALARS.get(type);
  if (!scalar) return callConverter(value, type);
  const result = scalar.read(value.text.trim());
  if (result === undefined) throw invalidValue(value, `is not ${scalar.noun}`, scalar.fix);
  return result;
}

/** A list's own members, or else the text between the commas. */
export function itemsOf(value: Resolved): readonly Resolved[] {
  if (value.items) return value.items;
  if (value.text.trim() === '') return [];
  // A comma may cut a URL's password in two, and then no piece can be recognised as one.
  const secret = isConfidential(value);
  return splitList(value.text).map((text) => ({ ...value, text: text.trim(), secret }));
}

export function isConfidential({ secret, text }: Resolved): boolean {
  return secret || maskCredentials(text) !== text;
}

export function invalidValue(value: Resolved, fault: string, fix: string, cause?: unknown): HaricotError {
  const subject = value.key === undefined ? 'the value' : `the setting ${quoteKey(value.key)}`;
  const shown = value.secret ? ' (its value is secret)' : `: ${quote(value.text)}`;
  const message = [`${subject} ${fault}${shown}`, ...value.origins, fix].join('\n');
  return new HaricotError('INVALID_VALUE', message, cause === undefined ? undefined : { cause });
}

function isListType(type: ValueType): type is readonly [ValueType] {
  return Array.isArray(type) && type.length === 1;
}

/** A comma in braces belongs to its item, as in the pattern `*.{yml,yaml}`. */
function splitList(text: string): string[] {
  const items = [''];
  for (const [piece] of text.matchAll(/\{[^{}]*\}|[^,{]+|[,{]/g)) {
    if (piece === ',') items.push('');
    else items[items.length - 1] += piece;
  }
  return items;
}

function locate<T>(value: Resolved, find: (location: string) => T): T {
  const location = value.text.trim();
  if (location !== '') return find(location);
  throw invalidValue(value, 'is not a location', 'Write it like classpath:banner.txt.');
}

function callConverter(value: Resolved, type: unknown): unknown {
  if (typeof type !== 'function' || type === Function || /^class\b/.test(String(type))) {
    const name = typeof type === 'function' ? type.name : 'the given type';
    const fix =
      'Give String, Number, Boolean, BigInt, Date, URL, Resource, [Type] or a function of the text.';
    throw invalidValue(value, `cannot be converted to ${name}`, fix);
  }
  try {
    return (type as (text: string) => unknown)(value.text);
  } catch (error) {
    const fault = `was refused by ${type.name || 'its converter'}`;
    // What a converter throws tends to quote its input.
    if (isConfidential(value)) throw invalidValue(value, fault, 'The reason may quote it, and is left out.');
    throw invalidValue(value, fault, messageOf(error), error);
  }
}

function readBigInt(text: string): bigint | undefined {
  if (!INTEGER.test(text)) return undefined;
  const size = BigInt(text.replace(/^[+-]/, ''));
  return text.startsWith('-') ? -size : size;
}

export function readNumber(text: string): number | undefined {
  const isInteger = INTEGER.test(text);
  if (!isInteger && !DECIMAL.test(text)) return undefined;
  const size = Number(text.replace(/^[+-]/, ''));
  if (isInteger ? !Number.isSafeInteger(size) : !Number.isFinite(size)) return undefined;
  return text.startsWith('-') ? 0 - size : size;
}

export function readBoolean(text: string): boolean | undefined {
  if (/^(true|yes|on|1)$/i.test(text)) return true;
  return /^(false|no|off|0)$/i.test(text) ? false : undefined;
}

function readDate(text: string): Date | undefined {
  const day = ISO_DATE.exec(text)?.[1];
  // Date would roll 30 February over into March.
  if (day === undefined || new Date(day).getUTCDate() !== Number(day.slice(-2))) return undefined;
  const date = new Date(text.replace(' ', 'T'));
  return Number.isNaN(date.getTime()) ? undefined : date;
}

function readUrl(text: string): URL | undefined {
  // "localhost:8080" would parse, with the host as its scheme.
  return URL.canParse(text) && !/^(localhost|[\w-]+\.[\w.-]+):\d+(\/|$)/.test(text)
    ? new URL(text)
    : undefined;
}
