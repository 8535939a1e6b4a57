import { HaricotError } from '@haricot/core-io';
import type { Key } from '@haricot/scan';
import { isUseOf, type Use } from '@haricot/scan/internal';
import { ConditionalOnMissingBean, type MissingBeanCondition } from '../decorators/conditions';
import type { BeanDefinition } from '../definitions/bean-definition';
import { cite, keysOf, labelOf, type Entry, type WhyLeftOut } from '../definitions/entry';
import { describeKey } from '../definitions/injectables';
import { isTypeName } from '../definitions/of-type';
import { isSelector } from '../definitions/selector';
import { draftBeanMethods, type Draft } from '../reflection/class-definitions';
import type { Describer } from '../reflection/describer';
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
function guardedKeys({ entry, conditions }: Fallback, describer: Describer): Key[] {
  const { name } = entry;
  const { type, provides = [] } = entry.definition;
  const written = describer.types?.writtenTypesOf(entry);
  return conditions.flatMap(({ options }): Key[] => {
    const given = [options?.type, options?.name].filter((key) => key !== undefined);
    const own = [type, ...provides, ...(written?.ownKeys?.() ?? [])].filter((key) => key !== undefined);
    return given.length > 0 ? given : own.length > 0 ? own : [name];
  });
}

/** Finds, among some beans, those that answer to a key. A FactoryBean answers for its product too. */
class Rivals<T extends Draft> {
  private readonly byKey = new Map<Key, T[]>();
  private readonly described: { definition: BeanDefinition; bean: T }[];

  constructor(
    beans: readonly T[],
    private readonly describer: Describer,
  ) {
    for (const bean of beans) for (const key of keysOf(bean)) addTo(this.byKey, key, bean);
    this.described = beans.flatMap((bean) => {
      const { definition, product } = describer.describe(bean);
      return [{ definition, bean }, ...(product ? [{ definition: product.definition, bean }] : [])];
    });
  }

  of(given: Key): T[] {
    const key = this.describer.resolve(given, [this.described]);
    return isSelector(key) ? key.select(this.described).map(({ bean }) => bean) : (this.byKey.get(key) ?? []);
  }
}

/** Finds the fallbacks that are not needed, because a bean that is sure to stay has one of their keys. */
export function displaced(
  fallbacks: readonly Fallback[],
  entries: readonly Entry[],
  describer: Describer,
): Map<Fallback, WhyLeftOut> {
  const undecided = new Set(fallbacks.map(({ entry }) => entry));
  const rivals = new Rivals(
    entries.filter((entry) => !undecided.has(entry)),
    describer,
  );
  const rivalFor = (key: Key): Entry | undefined => rivals.of(key).at(-1);
  const leftOut = new Map<Fallback, WhyLeftOut>();
  for (const fallback of fallbacks) {
    const keys = guardedKeys(fallback, describer);
    const key = keys.find(rivalFor);
    if (key === undefined) {
      for (const each of keys.filter(isTypeName)) refuseMisspelling(fallback, describer.resolve(each, []));
      continue;
    }
    const reason = `it is a fallback for ${describeKey(key)}, which ${labelOf(rivalFor(key)!)} provides`;
    leftOut.set(fallback, { reason, fix: `Ask for ${describeKey(key)} instead.`, gaveWayFor: key });
  }
  return leftOut;
}

/** A misspelt `ofType` would keep the fallback beside the bean that it should give way to. */
function refuseMisspelling({ entry }: Fallback, key: Key): void {
  if (!isSelector(key) || !key.nearNames?.length) return;
  const headline = `No bean has a type named ${key.plainName}, for the condition of ${labelOf(entry)}`;
  throw new HaricotError(
    'NO_SUCH_BEAN',
    `${cite(entry, headline)}\n   Did you mean ofType('${key.nearNames[0]}')?`,
  );
}

/**
 * Finds the fallbacks that no other fallback could displace. If each has a rival, the first by order and then by name
 * wins.
 */
export function unrivalled(fallbacks: readonly Fallback[], describer: Describer): Fallback[] {
  const brought = fallbacks.flatMap(({ entry }) =>
    [entry, ...draftBeanMethods(entry)].map((each) => ({ ...each, entry })),
  );
  const rivals = new Rivals(brought, describer);
  const rank = ({ entry }: Fallback): number => entry.definition.order ?? Infinity;
  const label = ({ entry }: Fallback): string => `${entry.name} ${labelOf(entry)}`;
  const sorted = fallbacks.toSorted((a, b) => rank(a) - rank(b) || (label(a) < label(b) ? -1 : 1));
  const free = sorted.filter(
    (each) =>
      !guardedKeys(each, describer).some((key) => rivals.of(key).some(({ entry }) => entry !== each.entry)),
  );
  return free.length > 0 ? free : sorted.slice(0, 1);
}
