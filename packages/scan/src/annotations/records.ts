import 'reflect-metadata';
import type { CallSite } from './call-site';

/** A class that can be constructed. */
export type Class<T = unknown> = new (...args: never[]) => T;

/** A class, abstract or not. */
export type AbstractClass<T = unknown> = abstract new (...args: never[]) => T;

export type Place = 'class' | 'field' | 'setter' | 'method' | 'parameter';

/** The member that an annotation stands on. A constructor's parameter has no `name`. */
export interface Member {
  readonly place: Exclude<Place, 'class'>;
  readonly name: string | symbol | undefined;
  readonly isStatic: boolean;
  readonly index?: number;
  /** The only way to a `#private` member, which standard decorators can stand on. */
  readonly access?: { get?(bean: unknown): unknown; set?(bean: unknown, value: unknown): void };
}

/** One use of an annotation. A meta-annotation is recorded as a use of its own. */
export interface Use<Options = unknown> {
  readonly id: symbol;
  readonly options: Options | undefined;
  readonly member: Member | undefined;
  site: CallSite | undefined;
}

interface Records {
  /** By class, or by `Symbol.metadata` object: a standard member decorator is not told its class. */
  readonly uses: WeakMap<object, Use[]>;
  /** Held strongly: nothing else keeps a component that is not exported alive. */
  readonly unfiled: AbstractClass[];
  readonly byFile: Map<string, AbstractClass[]>;
  /** The files that scans are loading now. */
  readonly loading: Set<{ file: string; isSync: boolean; misuse?: Error }>;
}

// tsc gives standard decorators a metadata object only if this symbol exists.
const METADATA = ((Symbol as { metadata?: symbol }).metadata ??= Symbol.for('Symbol.metadata'));

/** On the global object, so that two installed copies of Haricot see each other's classes. */
export const records: Records = ((globalThis as Record<symbol, Records | undefined>)[
  Symbol.for('haricot.records.1')
] ??= {
  uses: new WeakMap(),
  unfiled: [],
  byFile: new Map(),
  loading: new Set(),
});

const NONE: readonly Use[] = [];

/** A later use beats an earlier one, so a meta-annotation goes before all that were written out. */
export function record(owner: object, use: Use, isMeta: boolean): void {
  const uses = records.uses.get(owner);
  if (!uses) records.uses.set(owner, [use]);
  else if (isMeta) uses.unshift(use);
  else uses.push(use);
}

/** The annotations of this very class and its members: meta-annotations, and then the others as they were applied. */
export function usesOn(type: object): readonly Use[] {
  const own = records.uses.get(type) ?? NONE;
  if (!Object.hasOwn(type, METADATA)) return own;
  const members = records.uses.get((type as Record<symbol, object>)[METADATA]!);
  return members ? [...members, ...own] : own;
}

/** Where a class with a class-level annotation is declared. */
export function siteOf(type: object): CallSite | undefined {
  return records.uses.get(type)?.find((use) => use.site && !use.member)?.site;
}

/** The class and its base classes, the class first. */
export function lineageOf(type: AbstractClass): AbstractClass[] {
  const lineage: AbstractClass[] = [];
  for (let next: unknown = type; isClassLike(next); next = Object.getPrototypeOf(next)) lineage.push(next);
  return lineage;
}

/** Whether a use on the class or a base class passes a test. Most classes fail it, and need no closer look. */
export function hasUse(type: AbstractClass, test: (use: Use) => boolean): boolean {
  for (let next: unknown = type; isClassLike(next); next = Object.getPrototypeOf(next)) {
    if (usesOn(next).some(test)) return true;
  }
  return false;
}

export function isOnMember({ member }: Use): boolean {
  return member?.name !== undefined;
}

export function isClassLike(value: unknown): value is AbstractClass {
  return typeof value === 'function' && value.prototype !== undefined;
}

export function isSubclass(type: AbstractClass, base: AbstractClass): boolean {
  return type === base || Object.prototype.isPrototypeOf.call(base.prototype, type.prototype as object);
}
