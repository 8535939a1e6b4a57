// Records which annotations each class has. Another library's decorator may replace a class with a wrapper or a
// subclass, so this file also works out which class stands for which.
import 'reflect-metadata';
import type { CallSite } from './call-site';
import { declaresItsName } from './function-text';
import { finalClasses, records, wrappers } from './process-state';
import type { AbstractClass, Use } from './uses';

export type { AbstractClass, Class, Member, ElementKind, Use } from './uses';

// tsc gives standard decorators a metadata object only if this symbol exists.
const METADATA = ((Symbol as { metadata?: symbol }).metadata ??= Symbol.for('Symbol.metadata'));

const wrappedBases = new WeakMap<object, AbstractClass | undefined>();

export const COMPONENT = Symbol.for('haricot.Component');

const NONE: readonly Use[] = [];

export function useCount(): number {
  return records.count ?? 0;
}

/** Records one use. Later uses win, so a meta-annotation is put before the annotations that were written out. */
export function record(owner: object, use: Use, isMeta: boolean): void {
  const uses = records.uses.get(owner);
  records.count = useCount() + 1;
  if (!uses && isClassLike(owner)) {
    const earlier = wrappedClassOf(owner);
    if (earlier) wrappers.earlier.set(owner, earlier);
    wrappers.latest.set(prototypeOf(owner)!, owner);
  }
  if (!uses) records.uses.set(owner, [use]);
  else if (isMeta) uses.unshift(use);
  else uses.push(use);
}

/**
 * The annotations of this very class and its members: meta-annotations, and then the others as they were
 * applied. Those on a class that it wraps come first.
 */
export function usesOn(type: object): readonly Use[] {
  let uses = records.uses.get(type) ?? NONE;
  const members =
    Object.hasOwn(type, METADATA) && records.uses.get((type as Record<symbol, object>)[METADATA]!);
  if (members) uses = [...members, ...uses];
  const original = originalOf(type as AbstractClass);
  return original ? [...usesOn(original).filter(({ member }) => !member), ...uses] : uses;
}

/** Where a class with a class-level annotation is declared. */
export function siteOf(type: object): CallSite | undefined {
  return (
    ownSiteOf(type) ??
    originalsOf(type as AbstractClass)
      .map(ownSiteOf)
      .find(Boolean)
  );
}

export function ownSiteOf(type: object): CallSite | undefined {
  return records.uses.get(type)?.find(locatesClass)?.site;
}

function locatesClass({ site, member }: Use): boolean {
  return site !== undefined && !member;
}

/** The class, the classes that it wraps, and its base classes, in that order. */
export function lineageOf(type: AbstractClass): AbstractClass[] {
  if (!isClassLike(type)) return [];
  const lineage = [type];
  let next = wrappedClassOf(type) ?? baseOf(type);
  while (isClassLike(next)) {
    lineage.push(next);
    next = wrappedClassOf(next) ?? baseOf(next);
  }
  return lineage;
}

/** Finds the class that a prototype belongs to: its constructor, or the wrapper that replaced the constructor. */
export function classOfPrototype(prototype: object): unknown {
  return wrappers.latest.get(prototype) ?? Reflect.get(prototype, 'constructor');
}

/** Lists the classes that a decorator has replaced with this one, the outermost first. */
export function originalsOf(type: AbstractClass): AbstractClass[] {
  const original = originalOf(type);
  return original ? [original, ...originalsOf(original)] : [];
}

function originalOf(type: AbstractClass): AbstractClass | undefined {
  const wrapped = wrappedClassOf(type);
  if (wrapped || Object.getPrototypeOf(type) === Function.prototype) return wrapped;
  if (!wrappedBases.has(type)) wrappedBases.set(type, wrappedBaseOf(type));
  return wrappedBases.get(type);
}

/** Finds the class that a Proxy or a wrapper function wraps. The two have the same prototype object. */
export function wrappedClassOf(type: AbstractClass): AbstractClass | undefined {
  if (records.uses.has(type)) return wrappers.earlier.get(type);
  const prototype = prototypeOf(type);
  const first = prototype && classOfPrototype(prototype);
  if (first === type || !isClassLike(first) || first.prototype !== prototype) return undefined;
  // If all of our decorators stand above the wrapper, the original has no record, and must not be taken for a wrapper.
  for (let each = wrappers.earlier.get(first); each; each = wrappers.earlier.get(each))
    if (each === type) return undefined;
  return first;
}

/** Finds the base class. A wrapper function may inherit from a class through its prototype alone. */
function baseOf(type: AbstractClass): unknown {
  const base: unknown = Object.getPrototypeOf(type);
  if (base !== Function.prototype || !prototypeOf(type)) return base;
  return wrappers.latest.get(Object.getPrototypeOf(prototypeOf(type)) as object);
}

/** The base class, if a decorator has put this subclass in its place. How `extends` spells the base plays no part. */
function wrappedBaseOf(type: AbstractClass): AbstractClass | undefined {
  const base: unknown = Object.getPrototypeOf(type);
  return isClassLike(base) && replaces(type, base) ? base : undefined;
}

function replaces(type: AbstractClass, base: AbstractClass): boolean {
  const isComponent = (uses: readonly Use[] = NONE): boolean => uses.some(({ id }) => id === COMPONENT);
  if (isComponent(records.uses.get(type)) && isComponent(usesOn(base))) return false;
  const final = [base, ...originalsOf(base)].map((each) => finalClasses.get(each)).find(Boolean);
  if (final) return isSubclass(final, type);
  const [site, baseSite] = [ownSiteOf(type), siteOf(base)];
  if (!site && !baseSite) return false;
  if (site && baseSite) {
    if (site.file !== baseSite.file || site.fingerprint !== baseSite.fingerprint) return false;
    if (site.isDeclaration) return true;
  }
  // Legacy decorators leave no other trace: a replacement has no name, or has been given that of its base.
  return type.name === '' || (type.name === base.name && type.name !== 'default' && !declaresItsName(type));
}

export function isOnMember({ member }: Use): boolean {
  return member?.name !== undefined;
}

export function isClassLike(value: unknown): value is AbstractClass {
  return typeof value === 'function' && prototypeOf(value) !== undefined;
}

/**
 * Reads a prototype. With `type.prototype`, V8 would miss its inline cache for every class, at several times the cost.
 */
export function prototypeOf(type: object): object | null | undefined {
  return Reflect.get(type, 'prototype') as object | null | undefined;
}

export function isSubclass(type: AbstractClass, base: AbstractClass): boolean {
  if (type.prototype === base.prototype) return lineageOf(type).includes(base);
  return Object.prototype.isPrototypeOf.call(base.prototype, type.prototype as object);
}
