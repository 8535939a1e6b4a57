import { constructorPoints } from '@haricot/context/internal';
import { Resource } from '@haricot/core-io';
import type { ValueType } from '@haricot/environment';
import type { AbstractClass, Injectable } from '@haricot/scan';
import type { MergedBean } from './bean-element';
import { xmlError, type Element } from './document';

type Argument = MergedBean['args'][number];

/** A `<constructor-arg>`. Its parameter may depend on the class of a bean, which only the plan knows. */
export interface GivenArgument {
  readonly key: Injectable;
  /** `data` is a plain object, which may stand in for any class. A collection's kind is its class. */
  readonly kind: 'bean' | 'text' | 'null' | 'data' | AbstractClass;
  /** Whether its `index` or `type` has chosen its parameter. */
  readonly isPlaced: boolean;
  readonly source: string;
  /** Returns the argument's key for a given parameter, since text converts to that parameter's type. */
  keyFor(parameterType: unknown): Injectable;
}

export interface DeclaredParameter {
  /** The parameter's type, as the compiler emitted it. */
  readonly type: unknown;
  /** Whether `@Qualifier` or `@Lazy` wraps the key that it is given. */
  readonly wrapsKey: boolean;
}

const TEXT_TYPES: [RegExp, ValueType][] = [
  [/^(string|char|character)$/, String],
  [/^(number|int|integer|long|short|byte|float|double|bigdecimal)$/, Number],
  [/^boolean$/, Boolean],
  [/^(bigint|biginteger)$/, BigInt],
  [/^date$/, Date],
  [/^ur[li]$/, URL],
  [/^resource$/, Resource],
];

const KINDS: Record<string, GivenArgument['kind']> = {
  ref: 'bean',
  bean: 'bean',
  null: 'null',
  props: 'data',
  list: Array,
  array: Array,
  set: Set,
  map: Map,
};

/** Finds the type that an attribute names for a `<value>`. Java's names count too, with or without their package. */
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

export function kindOf({ name }: Element): GivenArgument['kind'] {
  return KINDS[name] ?? 'text';
}

/**
 * Lists a constructor's parameters. A subclass with its own constructor does not inherit the types emitted for its
 * base.
 */
export function parametersOf(type: AbstractClass, count: number): DeclaredParameter[] {
  const inject = new Array<string>(count).fill('');
  return constructorPoints(type, { inject }).map(({ key, declared }) => ({
    type: declared,
    wrapsKey: key !== '',
  }));
}

/** Whether an argument says itself that it belongs to a parameter. */
export function isPlaced(arg: Argument, parameterType: unknown): boolean {
  return arg.at.attributes.has('index') || namesType(arg, parameterType);
}

/**
 * Orders the arguments. Those with an index take their places first, then those whose `type` is a parameter's, and then
 * the rest, which the plan may still move.
 */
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
    placed.findIndex((taken, index) => !taken && namesType(arg, parameterTypes[index]));

  for (const findPlace of [byIndex, byType, (): number => placed.indexOf(undefined)]) {
    for (const arg of args) {
      const index = placed.includes(arg) ? -1 : findPlace(arg);
      if (index >= 0) placed[index] = arg;
    }
  }
  return placed as Argument[];
}

function namesType({ at, value }: Argument, parameterType: unknown): boolean {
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
