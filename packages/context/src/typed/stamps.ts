// This file reads the stamps, the type facts that `haricot types` writes into compiled files, once those have run.
import type { AbstractClass } from '@haricot/scan';
import { isClassLike } from '@haricot/scan/internal';
import type { StampData, StampPart } from '@haricot/types';
import { NOTHING } from '../support/lists';
import { readMember } from '../support/members';
import { loadedStamps } from '../support/process-state';
import { withIdentities } from './identities';
import { ClassIds, sharedKeyOf } from './class-ids';

const VERSION = 1;

/** A stamp as it was read, or the reason why it cannot be. */
export type ReadStamp = StampData | { readonly unreadable: string };

/** The stamp that binds a class in the file that declares it, and the class's type id there. */
export interface StampedClass {
  readonly stamp: ReadStamp;
  readonly id: string | undefined;
}

interface Binding {
  readonly stamp: ReadStamp;
  readonly get: () => unknown;
  /** The class's type id, followed for an imported class by the member names that lead to it. */
  readonly bound: readonly string[];
}

const parts = ((globalThis as Record<symbol, StampPart[] | undefined>)[Symbol.for('haricot.types')] ??= []);

class StampIndex {
  partsRead = 0;
  readonly stamps: ReadStamp[] = [];
  readonly classes = new WeakMap<object, StampedClass>();
  readonly ids = new ClassIds();
  /** These bindings have no class yet, because their files have begun to run but have not defined it. */
  unready: Binding[] = [];
}

const index = (loadedStamps.index ??= new StampIndex()) as StampIndex;

/** The type ids that stamps give to classes. */
export const stampedIds = index.ids;

/** Takes in the stamps of the files that have run since the last call. */
export function followStamps(): void {
  while (index.partsRead < parts.length) readNextStamp();
  index.unready = index.unready.filter(({ stamp, get, bound: [id, ...names] }) => {
    const type = classAt(get, names);
    if (!type) return true;
    // Names lead to a class of another package, which the stamped file only imports.
    if (names.length === 0) index.classes.set(sharedKeyOf(type), { stamp, id });
    if (id !== undefined) index.ids.associate(id, type);
    return false;
  });
}

export function stampedClassOf(type: AbstractClass): StampedClass | undefined {
  if (!index.classes.has(sharedKeyOf(type))) followStamps();
  return index.classes.get(sharedKeyOf(type));
}

/** The source file of a stamped class that has a decorator, from its package's root. */
export function stampedSourceOf(type: AbstractClass): string | undefined {
  return (stampedClassOf(type)?.stamp as StampData | undefined)?.facts?.source;
}

function readNextStamp(): void {
  const stamp = parse(parts[index.partsRead++], parts[index.partsRead] as string);
  index.stamps.push(stamp);
  const bound = 'bound' in stamp ? stamp.bound : NOTHING;
  for (
    let next = 0;
    index.partsRead < parts.length && typeof parts[index.partsRead] !== 'number';
    index.partsRead++
  ) {
    const get = parts[index.partsRead];
    if (typeof get === 'function') index.unready.push({ stamp, get, bound: bound[next++] ?? NOTHING });
  }
}

/** Finds a stamp by its file. This serves a class that no binding can reach, such as one inside a function. */
export function stampOfFile(file: string): StampData | undefined {
  return index.stamps.findLast(
    (stamp): stamp is StampData => 'bound' in stamp && baseOf(stamp, file) !== undefined,
  );
}

/**
 * Returns the folder that a stamp's paths are relative to, if `file` is the stamped file itself and not a bundle.
 * That is the package's root or, for an output outside the package, a made-up folder at the same depth.
 */
export function baseOf({ output }: StampData, file: string | undefined): string | undefined {
  const inner = output?.replace(/^(\.\.\/)+/, '');
  if (inner === undefined || !file?.replaceAll('\\', '/').toLowerCase().endsWith(`/${inner.toLowerCase()}`))
    return undefined;
  return file.slice(0, -inner.length) + '_/'.repeat((output!.length - inner.length) / '../'.length);
}

/** Returns the class at a path of member names in a module's exports, allowing for ESM and CommonJS interop. */
export function classAt(getExports: () => unknown, names: readonly string[]): AbstractClass | undefined {
  try {
    const exports = getExports();
    if (names.length === 0) return isClassLike(exports) ? exports : undefined;
    const starts = [exports, readMember(exports, 'default'), { default: exports }];
    return starts.map((start) => names.reduce(readMember, start)).find(isClassLike);
  } catch {
    // The binding is not initialised yet.
    return undefined;
  }
}

function parse(version: unknown, json: string): ReadStamp {
  if (version !== VERSION)
    return {
      unreadable: `its stamp has version ${String(version)}, and this Haricot reads version ${VERSION}`,
    };
  try {
    const data = JSON.parse(json) as StampData;
    const { bound, facts, identities, reads = NOTHING } = data;
    const hasSoundFacts =
      !facts || (Array.isArray(facts.declarations) && facts.classes.every(({ is }) => Array.isArray(is)));
    const hasSoundIdentities = Object.values(identities ?? {}).every(
      ({ names, place }) => Array.isArray(names) && typeof place === 'string',
    );
    if (Array.isArray(bound) && Array.isArray(reads) && hasSoundFacts && hasSoundIdentities)
      return identities ? withIdentities({ ...data, identities: undefined }, identities) : data;
  } catch {
    // A stamp that cannot be parsed is reported as damaged below, like one of the wrong shape.
  }
  return { unreadable: 'its stamp is damaged' };
}
