import type { Key } from '@haricot/scan';
import { isUseOf, type Use } from '@haricot/scan/internal';
import { ConditionalOnMissingBean, type MissingBeanCondition } from '../decorators/conditions';
import { keysOf, labelOf, type Entry, type WhyLeftOut } from '../definitions/entry';
import { describeKey } from '../definitions/injectables';
import { isSelector } from '../definitions/selector';
import { draftBeanMethods } from '../reflection/class-definitions';
import { addTo } from '../support/lists';

/** A bean with `@ConditionalOnMissingBean`. */
export interface Fallback {
  readonly entry: Entry;
  readonly conditions: readonly Use<MissingBeanCondition>[];
}

export function fallbackOf(entry: Entry, uses: readonly Use[]): Fallback | undefined {
  const conditions = uses.filter((use) => isUseOf(use, ConditionalOnMissingBean));
  return conditions.length > 0 ? { entry, conditions } : undefined;
}

/** The keys that no other bean may match. */
function guardedKeys({ entry: { name, definition }, conditions }: Fallback): Key[] {
  const { type, provides = [], written } = definition;
  return conditions.flatMap(({ options }): Key[] => {
    const given = [options?.type, options?.name].filter((key) => key !== undefined);
    const own = [type, ...provides, ...(written?.ownKeys?.() ?? [])].filter((key) => key !== undefined);
    return given.length > 0 ? given : own.length > 0 ? own : [name];
  });
}

/** Finds the fallbacks that are not needed, because a bean that is sure to stay has one of their keys. */
export function displaced(
  fallbacks: readonly Fallback[],
  entries: readonly Entry[],
): Map<Fallback, WhyLeftOut> {
  const undecided = new Set(fallbacks.map(({ entry }) => entry));
  const others = entries.filter((entry) => !undecided.has(entry));
  const rivals = new Map<Key, Entry>();
  for (const entry of others) for (const key of keysOf(entry)) rivals.set(key, entry);
  const rivalFor = (key: Key): Entry | undefined =>
    isSelector(key) ? key.select(others)[0] : rivals.get(key);
  const leftOut = new Map<Fallback, WhyLeftOut>();
  for (const fallback of fallbacks) {
    const key = guardedKeys(fallback).find(rivalFor);
    if (key === undefined) continue;
    const reason = `it is a fallback for ${describeKey(key)}, which ${labelOf(rivalFor(key)!)} provides`;
    leftOut.set(fallback, { reason, fix: `Ask for ${describeKey(key)} instead.` });
  }
  return leftOut;
}

/**
 * Finds the fallbacks that no other fallback could displace. If each has a rival, the first by order and then by name
 * wins.
 */
export function unrivalled(fallbacks: readonly Fallback[]): Fallback[] {
  const brought = fallbacks.flatMap(({ entry }) =>
    [entry, ...draftBeanMethods(entry)].map((each) => ({ ...each, entry })),
  );
  const providers = new Map<Key, Entry[]>();
  for (const each of brought) for (const key of keysOf(each)) addTo(providers, key, each.entry);
  const rank = ({ entry }: Fallback): number => entry.definition.order ?? Infinity;
  const label = ({ entry }: Fallback): string => `${entry.name} ${labelOf(entry)}`;
  const sorted = fallbacks.toSorted((a, b) => rank(a) - rank(b) || (label(a) < label(b) ? -1 : 1));
  const providersOf = (key: Key): Entry[] =>
    isSelector(key) ? key.select(brought).map(({ entry }) => entry) : (providers.get(key) ?? []);
  const free = sorted.filter(
    (each) => !guardedKeys(each).some((key) => providersOf(key).some((entry) => entry !== each.entry)),
  );
  return free.length > 0 ? free : sorted.slice(0, 1);
}
