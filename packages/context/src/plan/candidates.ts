import type { Key } from '@haricot/scan';
import { isAnnotation, isClassLike, isSubclass, lineageOf } from '@haricot/scan/internal';
import type { Entry } from '../definitions/entry';
import { isTypeName } from '../definitions/of-type';
import type { Registry } from '../definitions/registry';
import { isSelector, type Selector } from '../definitions/selector';
import { annotationOn } from '../reflection/blueprint';
import type { Describer, Description } from '../reflection/describer';
import { addTo, NOTHING } from '../support/lists';
import { PlannedBean } from './planned-bean';

/** A query asks for the beans that match a key, on behalf of a requester. */
export interface Query {
  readonly key: Key;
  readonly qualifier?: string;
  readonly requester?: PlannedBean;
  /** The name of the field or setter's property. A bean of that name wins when nothing else decides. */
  readonly fallbackName?: string;
}

interface Shortlist {
  readonly eligible: readonly PlannedBean[];
  readonly primaries: readonly PlannedBean[];
}

/** A context's beans by type and by name, and Spring's rules for choosing among them. */
export class Candidates {
  readonly beans: PlannedBean[] = [];
  /** Holds the bean that each entry's name stands for, by entry id. For a FactoryBean that is the product. */
  private readonly byEntry: PlannedBean[];
  private readonly byType = new Map<Key, PlannedBean[]>();
  private readonly resolved = new WeakMap<object, Key>();
  private readonly byQualifier = new Map<string, PlannedBean[]>();
  private readonly standIns: PlannedBean[] = [];
  /** Caches the matches of selectors and annotations. The keys are weak, since a child context brings its own. */
  private readonly selected = new WeakMap<object, readonly PlannedBean[]>();
  /** Caches a shortlist for each list of matching beans, so the shortlist lives no longer than their key. */
  private readonly shortlists = new WeakMap<readonly PlannedBean[], Shortlist>();

  /** The new index takes over the beans of the `earlier` one, so that an entry keeps its PlannedBean. */
  constructor(
    owner: PlannedBean['owner'],
    readonly registry: Registry,
    private readonly describer: Describer,
    earlier: Candidates | undefined,
    readonly parent: Candidates | undefined,
  ) {
    this.byEntry = earlier?.byEntry ?? [];
    for (const entry of registry.entries.values()) {
      const known = this.byEntry[entry.id];
      const bean = known?.producedBy ?? known ?? new PlannedBean(owner, entry);
      const description = describer.describe(entry);
      const { product } = description;
      this.add(bean, product ? `&${entry.name}` : entry.name, description);
      if (product)
        this.add(known?.producedBy ? known : new PlannedBean(owner, entry, bean), entry.name, product);
    }
  }

  /** Gives the key to match by, which under `@EnableTypeInjection` may be a selector. See {@link Describer.resolve}. */
  resolve<K extends Key>(key: K): K | Selector {
    if (typeof key === 'string' || isSelector(key) || !(this.describer.types ?? isTypeName(key))) return key;
    if (!this.resolved.has(key)) this.resolved.set(key, this.describer.resolve(key, this.listsOfBeans()));
    return this.resolved.get(key) as K | Selector;
  }

  private listsOfBeans(): (readonly PlannedBean[])[] {
    return [this.beans, ...(this.parent?.listsOfBeans() ?? [])];
  }

  of(entry: Entry): PlannedBean | undefined {
    return this.byEntry[entry.id];
  }

  /** Returns this context's beans of a name. A leading `&` asks for the FactoryBeans instead of their products. */
  named(name: string): readonly PlannedBean[] {
    const wantsFactory = name.startsWith('&');
    return this.registry
      .named(wantsFactory ? name.slice(1) : name)
      .map((entry) => (wantsFactory ? this.of(entry)?.producedBy : this.of(entry)))
      .filter((bean) => bean !== undefined);
  }

  /** Returns this context's beans that match a key. */
  matching(given: Key): readonly PlannedBean[] {
    const key = this.resolve(given);
    if (typeof key === 'string') return this.named(key);
    const known = this.byType.get(key) ?? this.selected.get(key);
    if (known || !(isAnnotation(key) || isSelector(key))) return known ?? NOTHING;
    const found = isSelector(key)
      ? key.select(this.beans).sort((a, b) => a.index - b.index)
      : this.beans.filter((bean) => isOfType(bean, key));
    const visible = found.filter((bean) => !bean.entry.isInner);
    this.selected.set(key, visible);
    return visible;
  }

  /** Returns the beans, here or in a parent, that may or may not match. Any such bean blocks the query. */
  doubtsAbout(
    query: Query,
    missWouldBeSilent: boolean,
    nearest?: PlannedBean,
  ): readonly [PlannedBean, string][] {
    const all = isSelector(query.key) ? query.key.doubts(this.beans, missWouldBeSilent) : NOTHING;
    const own = all.length > 0 ? all.filter(([bean]) => this.couldBeCandidate(bean, query)) : all;
    // If a bean of this context has been chosen, no bean of a parent could beat it.
    const isSettled =
      nearest !== undefined && nearest !== query.requester && this.beans[nearest.index] === nearest;
    return this.parent && !isSettled
      ? [...own, ...this.parent.doubtsAbout(query, missWouldBeSilent, nearest)]
      : own;
  }

  /** Returns the bean for a key if it is the only match, is a candidate, and is not the requester. */
  soleBean(key: Key, requester?: PlannedBean): PlannedBean | undefined {
    const matching = this.matching(key);
    const bean = matching[0];
    return matching.length === 1 && bean !== requester && isCandidate(bean!) ? bean : undefined;
  }

  /** Returns the best bean for a query, several if they are equally good, or none. The nearest context wins. */
  choose(query: Query): readonly PlannedBean[] {
    const key = this.resolve(query.key);
    if (key === query.key) return this.chooseResolved(query);
    // Among equals, a bean that is of the class beats those that only implement it.
    const chosen = this.chooseResolved({ ...query, key });
    const instances = chosen.filter((bean) => isOfType(bean, query.key as Exclude<Key, string>));
    return instances.length === 1 ? instances : chosen;
  }

  private chooseResolved(query: Query): readonly PlannedBean[] {
    const { key, requester, fallbackName } = query;
    if (typeof key === 'string' && query.qualifier === undefined) {
      const named = this.named(key);
      return named.length > 0 || !this.parent ? named : this.parent.choose(query);
    }
    const sole = query.qualifier === undefined && this.soleBean(key, requester);
    if (sole) return [sole];
    const { eligible, primaries } = this.shortlist(query);
    // A bean gets itself only as the last resort.
    if (eligible.every((bean) => bean === requester)) {
      const inherited = this.parent?.choose(query).filter((bean) => !this.hides(bean, query)) ?? NOTHING;
      return inherited.length > 0 ? inherited : eligible;
    }
    if (eligible.length === 1) return eligible;
    const best = primaries.some((bean) => bean !== requester) ? primaries : eligible;
    const others = requester && best.includes(requester) ? best.filter((bean) => bean !== requester) : best;
    if (best === primaries || others.length === 1 || fallbackName === undefined) return others;
    const named = this.named(fallbackName).filter((bean) => bean !== requester && isEligible(bean, query));
    return named.length === 1 ? named : others;
  }

  /** Returns every bean for a collection: this context's, then those of its parents that it does not hide. */
  chooseAll(given: Query): PlannedBean[] {
    const query = { ...given, key: this.resolve(given.key) };
    const own = this.shortlist(query).eligible.filter((bean) => bean !== query.requester);
    return own.concat(this.parent?.chooseAll(query).filter((bean) => !this.hides(bean, query)) ?? []);
  }

  /** Tells whether a bean would be a candidate for the query if its type matched. */
  couldBeCandidate(bean: PlannedBean, { qualifier, requester }: Query): boolean {
    if (bean === requester || !isCandidate(bean) || bean.entry.isInner) return false;
    return qualifier === undefined || this.withQualifier(qualifier).includes(bean);
  }

  private withQualifier(qualifier: string): PlannedBean[] {
    const beans = new Set([
      ...this.named(qualifier),
      ...(this.byQualifier.get(qualifier) ?? NOTHING),
      ...this.standIns,
    ]);
    return [...beans].sort((a, b) => a.index - b.index);
  }

  private hides(inherited: PlannedBean, { key }: Query): boolean {
    return this.named(inherited.name).some((own) => typeof key === 'string' || isOfType(own, key));
  }

  private shortlist(query: Query): Shortlist {
    const { key, qualifier } = query;
    const pool = qualifier === undefined ? this.matching(key) : this.withQualifier(qualifier);
    const known = this.shortlists.get(pool);
    if (known) return known;
    const eligible = pool.filter((bean) => isEligible(bean, query));
    const shortlist = { eligible, primaries: eligible.filter((bean) => bean.definition.primary) };
    // The shortlist is cached so that many queries for a common base class cost one pass over its beans.
    if (qualifier === undefined && pool.length > 1) this.shortlists.set(pool, shortlist);
    return shortlist;
  }

  private add(bean: PlannedBean, name: string, description: Description): void {
    const { definition } = description;
    bean.define(this.beans.push(bean) - 1, name, description);
    this.byEntry[bean.entry.id] = bean;
    if (bean.entry.isInner) return;
    for (const key of bean.shape.lineage) addTo(this.byType, key, bean);
    definition.provides?.forEach((provided) => {
      for (const key of isClassLike(provided) ? lineageOf(provided) : [provided])
        addTo(this.byType, key, bean);
    });
    if (definition.isStandIn) this.standIns.push(bean);
    definition.qualifiers?.forEach((qualifier) => addTo(this.byQualifier, qualifier, bean));
  }
}

export function isOfType(bean: PlannedBean, key: Exclude<Key, string>): boolean {
  if (isAnnotation(key)) return annotationOn(bean.definition, key) !== undefined;
  const { definition } = bean;
  if (isSelector(key)) return key.matches(definition);
  const fits = (own: unknown): boolean =>
    own === key || (isClassLike(own) && isClassLike(key) && isSubclass(own, key));
  return fits(definition.type) || (definition.provides?.some(fits) ?? false);
}

function isEligible(bean: PlannedBean, { key }: Query): boolean {
  if (typeof key === 'string') return bean.name === key;
  return isCandidate(bean) && isOfType(bean, key);
}

function isCandidate({ definition }: PlannedBean): boolean {
  return definition.autowireCandidate !== false;
}
