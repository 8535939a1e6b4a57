import type { Key } from '@haricot/scan';
import { isUseOf, type Use } from '@haricot/scan/internal';
import { describeKey } from '../definitions/dependencies';
import { keysOf, labelOf, type Entry, type WhyLeftOut } from '../definitions/entry';
import { draftBeanMethods } from '../reflection/class-definitions';
import { ConditionalOnMissingBean } from '../decorators/conditions';

/** A bean with `@ConditionalOnMissingBean`, and the keys that no other bean may match. */
export interface Fallback {
  readonly entry: Entry;
  readonly keys: readonly Key[];
}

export function fallbackOf(entry: Entry, uses: readonly Use[]): Fallback | undefined {
  const { name, definition } = entry;
  const keys = uses.flatMap((use): Key[] => {
    if (!isUseOf(use, ConditionalOnMissingBean)) return [];
    const given = [use.options?.type, use.options?.name].filter((key) => key !== undefined);
    const own = [definition.type, ...(definition.provides ?? [])].filter((key) => key !== undefined);
    return given.length > 0 ? given : own.length > 0 ? own : [name];
  });
  return keys.length > 0 ? { entry, keys } : undefined;
}

/** The fallbacks that a bean which is sure to stay displaces. */
export function displaced(
  fallbacks: readonly Fallback[],
  entries: readonly Entry[],
): Map<Fallback, WhyLeftOut> {
  const undecided = new Set(fallbacks.map(({ entry }) => entry));
  const rivals = new Map<Key, Entry>();
  for (const entry of entries)
    if (!undecided.has(entry)) for (const key of keysOf(entry)) rivals.set(key, entry);
  const leftOut = new Map<Fallback, WhyLeftOut>();
  for (const fallback of fallbacks) {
    const key = fallback.keys.find((each) => rivals.has(each));
    if (key === undefined) continue;
    const reason = `it is a fallback for ${describeKey(key)}, which ${labelOf(rivals.get(key)!)} provides`;
    leftOut.set(fallback, { reason, fix: `Ask for ${describeKey(key)} instead.` });
  }
  return leftOut;
}

/** Those that no other fallback could displace or, among mere rivals, the first by order and then by name. */
export function unrivalled(fallbacks: readonly Fallback[]): Fallback[] {
  const offers = new Map<Key, Set<Entry>>();
  for (const { entry } of fallbacks) {
    for (const key of [entry, ...draftBeanMethods(entry)].flatMap(keysOf))
      offers.set(key, (offers.get(key) ?? new Set<Entry>()).add(entry));
  }
  const rank = ({ entry }: Fallback): number => entry.definition.order ?? Infinity;
  const label = ({ entry }: Fallback): string => `${entry.name} ${labelOf(entry)}`;
  const sorted = fallbacks.toSorted((a, b) => rank(a) - rank(b) || (label(a) < label(b) ? -1 : 1));
  const hasRival = (key: Key, entry: Entry): boolean =>
    (offers.get(key)?.size ?? 0) > (offers.get(key)?.has(entry) ? 1 : 0);
  const free = sorted.filter(({ entry, keys }) => !keys.some((key) => hasRival(key, entry)));
  return free.length > 0 ? free : sorted.slice(0, 1);
}
