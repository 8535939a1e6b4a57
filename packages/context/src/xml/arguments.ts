import { Resource } from '@haricot/core-io';
import type { AbstractClass } from '@haricot/scan';
import type { ValueType } from '../environment/conversion';
import type { MergedBean } from './bean-element';
import { xmlError, type Element } from './document';

type Argument = MergedBean['args'][number];

const TEXT_TYPES: [RegExp, ValueType][] = [
  [/^(string|char|character)$/, String],
  [/^(number|int|integer|long|short|byte|float|double|bigdecimal)$/, Number],
  [/^boolean$/, Boolean],
  [/^(bigint|biginteger)$/, BigInt],
  [/^date$/, Date],
  [/^ur[li]$/, URL],
  [/^resource$/, Resource],
];

/** What an attribute says that a `<value>` converts to. Java's names count too, with or without their package. */
export function textTypeOf(value: Element, holder: Element, attribute: string): ValueType | undefined {
  const name = holder.attributes.get(attribute);
  if (name === undefined || value.name !== 'value') return undefined;
  const found = TEXT_TYPES.find(([pattern]) => pattern.test(simpleName(name).toLowerCase()));
  if (found) return found[1];
  throw xmlError(
    holder,
    `text cannot be converted to "${name}". Use string, number, boolean, bigint, Date, URL or Resource.`,
  );
}

/** Those with an index take their places first, then those whose `type` is a parameter's, and then the rest. */
export function inParameterOrder(args: readonly Argument[], parameterTypes: readonly unknown[]): Argument[] {
  const placed = args.map((): Argument | undefined => undefined);
  const byIndex = ({ at }: Argument): number => {
    const given = at.attributes.get('index');
    if (given === undefined) return -1;
    const index = /^\d+$/.test(given) ? Number(given) : Infinity;
    if (index < args.length && !placed[index]) return index;
    const why = placed[index] ? 'is taken' : `leaves a gap: the ${args.length} arguments count from 0`;
    throw xmlError(at, `the index "${given}" ${why}.`);
  };
  const byType = (arg: Argument): number =>
    placed.findIndex((taken, index) => !taken && names(arg, parameterTypes[index]));

  for (const findPlace of [byIndex, byType, (): number => placed.indexOf(undefined)]) {
    for (const arg of args) {
      const index = placed.includes(arg) ? -1 : findPlace(arg);
      if (index >= 0) placed[index] = arg;
    }
  }
  return placed as Argument[];
}

function names({ at, value }: Argument, parameterType: unknown): boolean {
  const name = at.attributes.get('type');
  if (name === undefined || parameterType === undefined) return false;
  return (
    textTypeOf(value, at, 'type') === parameterType ||
    simpleName(name) === (parameterType as AbstractClass).name
  );
}

function simpleName(name: string): string {
  return name.split(/[.#]/).at(-1)!.trim();
}
