import { isDate, isMap, isRegExp, isSet } from 'node:util/types';
import { Resource } from '@haricot/core-io';
import { assignmentsIn } from '@haricot/scan/internal';
import type { ValueType } from '../sources/conversion';

export type Data = Record<string, unknown>;

const PRIMITIVES: Partial<Record<string, ValueType>> = {
  string: String,
  number: Number,
  boolean: Boolean,
  bigint: BigInt,
};

/** The type of a default that is one value, not a list or a group. */
export function scalarTypeOf(example: unknown): ValueType | undefined {
  if (isDate(example)) return Date;
  if (isRegExp(example)) return RegExp;
  if (example instanceof URL) return URL;
  return example instanceof Resource ? Resource : PRIMITIVES[typeof example];
}

export function isList(example: unknown): example is Iterable<unknown> {
  return Array.isArray(example) || isSet(example);
}

export function isGroup(value: unknown): value is Data {
  return typeof value === 'object' && value !== null && !isList(value) && !scalarTypeOf(value);
}

/** True for object literals of any realm. */
export function isPlain(value: object): boolean {
  const prototype = Object.getPrototypeOf(value) as object | null;
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** Maps each field and setter of a group to its default. */
export function examplesOf(group: Data): Map<string, unknown> {
  if (isMap(group)) return new Map(group as Map<string, unknown>);
  const setters = prototypesOf(group).flatMap((prototype) =>
    Object.getOwnPropertyNames(prototype).filter((name) => hasSetter(prototype, name)),
  );
  const examples = new Map<string, unknown>();
  for (const name of [...Object.keys(group), ...setters]) {
    if (typeof group[name] !== 'function') examples.set(name, group[name]);
  }
  return examples;
}

/** Makes an example value of a field's emitted type. Only a field with a decorator has such a type. */
export function emittedExample(group: object, name: string): unknown {
  const reflect = Reflect as { getMetadata?(key: string, target: object, name: string): unknown };
  return exampleOf(reflect.getMetadata?.('design:type', group, name));
}

/** Makes an example value of a class, or of a list such as `[Number]`. */
export function exampleOf(type: unknown): unknown {
  if (Array.isArray(type)) return type.map(exampleOf);
  if (typeof type !== 'function' || type === Symbol || type === Object || type === Function) return undefined;
  if (type === String || type === Number || type === Boolean || type === BigInt) {
    return (type as (value: number) => unknown)(0);
  }
  if (type === URL || type === Resource) return Object.create(type.prototype as object);
  return new (type as new () => unknown)();
}

/**
 * Whether a field with no default would show on an instance. It does where the compiler keeps fields as
 * fields (target ES2022 and later). Older targets turn defaults into `this.x = …` and erase the others.
 */
export function showsAllFields(instance: Data): boolean {
  const names = Object.keys(instance);
  if (names.some((name) => instance[name] === undefined)) return true;
  const assignsToThis = ({ constructor }: object): boolean =>
    assignmentsIn(constructor).some(({ isOnThis }) => isOnThis);
  return names.length > 0 && !prototypesOf(instance).some(assignsToThis);
}

/** Whether a setting may be assigned to this name. Methods, getters, `constructor` and `__proto__` are refused. */
export function isAssignable(instance: Data, name: string): boolean {
  if (Object.hasOwn(instance, name)) return typeof instance[name] !== 'function';
  return !(name in instance) || prototypesOf(instance).some((prototype) => hasSetter(prototype, name));
}

/** Makes a new object of the example's class with these values. The example may be shared, so it is not changed. */
export function groupLike(example: Data | undefined, values: Iterable<readonly [string, unknown]>): Data {
  if (isMap(example)) return new Map(values) as unknown as Data;
  if (!example || isPlain(example)) return Object.fromEntries(values);
  const type = example.constructor as new () => Data;
  const group = type.length === 0 ? new type() : (Object.create(type.prototype as object) as Data);
  for (const [name, value] of values) {
    if (Object.hasOwn(example, name) || isAssignable(group, name)) group[name] = value;
  }
  return group;
}

export function entriesOf(group: Data): [string, unknown][] {
  return isMap(group) ? [...(group as Map<string, unknown>)] : Object.entries(group);
}

function prototypesOf(instance: object): object[] {
  const prototypes: object[] = [];
  for (let current = instance; !isPlain(current);) {
    prototypes.push((current = Object.getPrototypeOf(current) as object));
  }
  return prototypes;
}

function hasSetter(prototype: object, name: string): boolean {
  return Object.getOwnPropertyDescriptor(prototype, name)?.set !== undefined;
}
