import { HaricotError } from '@haricot/core-io';
import type { ValueType } from '@haricot/environment';
import type { LayeredEnvironment } from '@haricot/environment/internal';
import type { Key } from '@haricot/scan';
import { isClassLike } from '@haricot/scan/internal';
import { cite, labelOf } from '../definitions/entry';
import {
  describeKey,
  type Collection,
  type RawDependency,
  type RawInjectable,
} from '../definitions/injectables';
import { isTypeName } from '../definitions/of-type';
import { isSelector, type Selector } from '../definitions/selector';
import type { PlainKey } from '../reflection/injection-points';
import { addTo } from '../support/lists';
import { roleOf } from '../support/other-copies';
import type { Candidates, Query } from './candidates';
import type { Explainer } from './explainer';
import { inOrder, sortByRank } from './order';
import type { PlannedBean } from './planned-bean';
import { draftProblem, type ProblemDraft } from './problems';
import type { Link } from './wiring';

/** Describes the injection point or look-up that a key is linked for. */
export interface LinkSite {
  readonly requester?: PlannedBean;
  readonly fallbackName?: string;
  /** The declared type, which a `value()` converts to when it has no type of its own. */
  readonly declared?: unknown;
  /** The type as it is written, if the point is injected by it. */
  readonly writtenType?: string | undefined;
  readonly report: (problem: ProblemDraft) => void;
}

export const UNDEFINED: Link = { kind: 'constant', value: undefined };

/** Links one injection point: it turns the key into a Link to whatever fills that point. */
export class Linker {
  /** The lists, maps and optional injection points that ask for a written type, and so could lack a bean unseen. */
  readonly openQueries = new Map<Selector, Query[]>();
  /** This ends with the plan. Later injection points may belong to classes that must not be kept alive. */
  isNotingQueries = true;

  constructor(
    readonly candidates: Candidates,
    private readonly environment: LayeredEnvironment,
    /** The objects that the context itself supplies, by role. */
    private readonly builtIns: ReadonlyMap<unknown, unknown>,
    readonly explainer: () => Explainer,
  ) {}

  /** Links a key. If `isOptional` is set and nothing matches, the result is the {@link UNDEFINED} constant. */
  link(injectable: RawInjectable, site: LinkSite, isOptional = false): Link {
    const wrapper = typeof injectable === 'object' && injectable !== null ? injectable : undefined;
    switch (wrapper?.kind) {
      case 'optional':
        return this.link(wrapper.of, site, true);
      case 'provider':
      case 'lazy': {
        const target = this.link(wrapper.of, { ...site, declared: undefined }, isOptional);
        return isOptional && target === UNDEFINED
          ? target
          : { kind: wrapper.kind, target, writtenType: site.writtenType };
      }
      case 'composite': {
        const parts = wrapper.parts.map((part) => this.link(part, { ...site, declared: undefined }));
        return { kind: 'composite', parts, assemble: wrapper.assemble };
      }
      case 'value':
        return this.linkValue(wrapper, site, isOptional);
      case 'definition':
        return this.linkDefinition(wrapper, site);
      case 'all':
      case 'mapOf':
        return this.linkAll(wrapper, site);
      default:
        return this.linkOne(injectable, site, isOptional);
    }
  }

  /** This is the fast path of {@link link}. It returns a bean only if that is the key's one certain match. */
  linkPlainly(key: PlainKey, requester?: PlannedBean): PlannedBean | undefined {
    const bean = this.candidates.soleBean(key, requester);
    if (!bean || bean.isExcluded || this.builtInFor(key) !== undefined) return undefined;
    return isSelector(key) && this.candidates.doubtsAbout({ key, requester }, false, bean).length > 0
      ? undefined
      : bean;
  }

  linkMap(parts: readonly PlannedBean[], site: LinkSite, hasProviders = false): Link {
    const byName = new Map<string, PlannedBean>();
    for (const bean of parts) {
      const namesake = byName.get(bean.name);
      if (namesake)
        return broken(`"${bean.name}"`, site, this.explainer().ambiguous(bean.name, [namesake, bean]));
      byName.set(bean.name, bean);
    }
    return collect(parts, hasProviders, (pairs) => new Map(pairs.map(([{ name }, bean]) => [name, bean])));
  }

  /** Unwraps `qualified` and `forwardRef`, and reports a problem if what remains is not a key. */
  private queryOf(injectable: RawInjectable, site: LinkSite): Query | undefined {
    let key: unknown = injectable;
    let qualifier: string | undefined;
    for (let wrapper = key as RawDependency | undefined; ; wrapper = key as RawDependency | undefined) {
      if (typeof wrapper !== 'object') break;
      if (wrapper?.kind === 'qualified') [key, qualifier] = [wrapper.of, qualifier ?? wrapper.qualifier];
      else if (wrapper?.kind === 'forwardRef') key = wrapper.get();
      else break;
    }
    try {
      if (isTypeName(key)) key = this.candidates.resolve(key);
    } catch (error) {
      if (!(error instanceof HaricotError)) throw error;
      return void site.report(draftOfError(error));
    }
    const kind = typeof key === 'object' ? (key as RawDependency | null)?.kind : undefined;
    if (typeof key === 'string' || kind === 'token' || (isClassLike(key) && key !== Object)) {
      return { key: key as Key, qualifier, requester: site.requester, fallbackName: site.fallbackName };
    }
    site.report(key === undefined ? this.explainer().undefinedKey() : notAKey(key, kind));
    return undefined;
  }

  private builtInFor(key: Key): unknown {
    return this.builtIns.get(roleFor(key));
  }

  private linkOne(injectable: RawInjectable, site: LinkSite, isOptional: boolean): Link {
    const query = this.queryOf(injectable, site);
    if (!query) return broken('?');
    const { key } = query;
    const chosen = this.candidates.choose(query);
    const builtIn = query.qualifier === undefined ? this.builtInFor(key) : undefined;
    if (builtIn !== undefined && !chosen[0]?.definition.primary)
      return { kind: 'constant', value: builtIn, role: roleFor(key) };
    if (this.isInDoubt(query, site, isOptional && chosen.length === 0, chosen[0]))
      return broken(describeKey(key));
    if (chosen.length === 1) return this.unlessExcluded(chosen[0]!, site, isOptional);
    if (chosen.length > 1) return broken(describeKey(key), site, this.explainer().ambiguous(key, chosen));

    // As in Spring, a look-up finds a bean that is no candidate for injection, if it is the only one.
    const hidden = site.requester || query.qualifier !== undefined ? [] : this.candidates.matching(key);
    if (hidden.length === 1) return this.unlessExcluded(hidden[0]!, site, isOptional);
    if (isOptional && !misspelling(key)) {
      this.noteOpen(query);
      return UNDEFINED;
    }
    if (isSelector(key) && key.nearNames)
      return broken(key.description, site, noSuchType(key.plainName, key.nearNames));
    const plain =
      typeof key === 'string' && key.startsWith('&')
        ? this.candidates.choose({ key: key.slice(1) })[0]
        : undefined;
    if (!plain) return broken(describeKey(key), site, this.explainer().missing(query, this.candidates));
    const headline = `the bean "${plain.name}" is no FactoryBean: it is ${labelOf(plain.entry)}`;
    return broken(
      describeKey(key),
      site,
      draftProblem('WRONG_TYPE', headline, 'Ask for it without the "&".'),
    );
  }

  private linkAll({ kind, of, hasProviders = false, hasDefault }: Collection, site: LinkSite): Link {
    const query = this.queryOf(of, site);
    if (!query) return broken('?');
    if (this.isInDoubt(query, site, true)) return broken(describeKey(query.key));
    this.noteOpen(query);
    const beans = this.candidates.chooseAll(query);
    const mistake = beans.length === 0 && misspelling(query.key);
    if (mistake) return broken(describeKey(query.key), site, mistake);
    const parts = beans.filter((bean) => this.unlessExcluded(bean, site, true) === bean);
    if (hasDefault && parts.length === 0) return UNDEFINED;
    if (kind === 'mapOf') return this.linkMap(parts, site, hasProviders);
    return collect(parts, hasProviders, (pairs) => pairs.map(([, bean]) => bean));
  }

  private unlessExcluded(bean: PlannedBean, site: LinkSite, isOptional: boolean): Link {
    // A bean that `only` has left out is still taken in if a bean of its own context turns out to need it.
    if (!bean.isExcluded || site.requester?.owner === bean.owner) return bean;
    // A look-up may go without it, but a child's bean would be wired unlike in the whole app.
    if (isOptional && !site.requester) return UNDEFINED;
    const headline = cite(bean.entry, `the option "only" left out ${labelOf(bean.entry)}`);
    return broken(bean.name, site, draftProblem('NO_SUCH_BEAN', headline, 'Add it to "only".'));
  }

  private noteOpen(query: Query): void {
    if (isSelector(query.key) && query.requester && this.isNotingQueries)
      addTo(this.openQueries, query.key, query);
  }

  private isInDoubt(query: Query, site: LinkSite, missWouldBeSilent: boolean, chosen?: PlannedBean): boolean {
    const doubts = this.candidates.doubtsAbout(query, missWouldBeSilent, chosen);
    if (doubts.length > 0) site.report(this.explainer().doubtful(query.key, doubts));
    return doubts.length > 0;
  }

  private linkDefinition(
    { definition, wantsProduct }: Extract<RawDependency, { kind: 'definition' }>,
    site: LinkSite,
  ): Link {
    const { registry } = this.candidates;
    const entry = registry.entries.get(definition);
    const bean = entry && this.candidates.of(entry);
    if (bean) return wantsProduct ? bean : (bean.producedBy ?? bean);
    const label = labelOf({ name: '', definition });
    const reason =
      registry.leftOut.find((each) => each.definition === definition)?.reason ?? 'its definition was removed';
    return broken(
      label,
      site,
      draftProblem('NO_SUCH_BEAN', `the bean ${label} is not registered: ${reason}`),
    );
  }

  private linkValue(
    { text, type }: Extract<RawDependency, { kind: 'value' }>,
    site: LinkSite,
    isOptional: boolean,
  ): Link {
    try {
      const declared =
        typeof site.declared === 'function' || Array.isArray(site.declared)
          ? (site.declared as ValueType)
          : undefined;
      const value = this.environment.resolveValue(text, type ?? declared);
      // Each prototype gets a list of its own.
      if (Array.isArray(value))
        return { kind: 'composite', parts: [], assemble: () => (value as unknown[]).slice() };
      return { kind: 'constant', value };
    } catch (error) {
      if (!(error instanceof HaricotError)) throw error;
      if (isOptional && error.code === 'UNRESOLVED_PLACEHOLDER') return UNDEFINED;
      return broken('a setting', site, draftOfError(error));
    }
  }
}

const roleFor = (key: Key): unknown => roleOf(isSelector(key) ? key.runtimeClass : key);

/** Links a list or a map. Providers are sorted by `@Order` alone, since their beans are not there to be asked. */
function collect(
  beans: readonly PlannedBean[],
  hasProviders: boolean,
  build: (pairs: [PlannedBean, unknown][]) => unknown,
): Link {
  if (!hasProviders)
    return { kind: 'composite', parts: beans, assemble: (values) => build(inOrder(beans, values)) };
  const sorted = sortByRank(beans, ({ definition }) => definition);
  return {
    kind: 'composite',
    parts: sorted.map((target) => ({ kind: 'provider', target })),
    assemble: (providers) => build(sorted.map((bean, index) => [bean, providers[index]])),
  };
}

/** A list or an optional key may find nothing. But a name in `ofType` that only comes close to a type's is a mistake. */
export function misspelling(key: Key): ProblemDraft | undefined {
  return isSelector(key) && key.nearNames?.length ? noSuchType(key.plainName, key.nearNames) : undefined;
}

function noSuchType(name: string, near: readonly string[]): ProblemDraft {
  const fix =
    near.length > 0
      ? `Did you mean ${near.map((other) => `ofType('${other}')`).join(' or ')}?`
      : 'Give the name under which the type is declared, and let a bean implement or return it.';
  return { ...draftProblem('NO_SUCH_BEAN', `no bean has a type named ${name}`, fix), writtenType: name };
}

export function draftOfError({ code, message }: HaricotError): ProblemDraft {
  const [headline = '', ...details] = message.split('\n');
  return draftProblem(code, headline, ...details);
}

export function broken(key: string, site?: LinkSite, why?: ProblemDraft): Link {
  if (why) site?.report(why);
  return { kind: 'broken', key };
}

function notAKey(key: unknown, kind: string | undefined): ProblemDraft {
  if (kind) {
    return draftProblem(
      'UNKNOWN_TYPE',
      `the wrapper ${kind}() cannot stand inside all(), mapOf() or qualified()`,
      `Put ${kind}() outermost.`,
    );
  }
  const what =
    key === Object
      ? 'Object'
      : typeof key === 'function'
        ? 'a plain function'
        : `a value of type ${typeof key}`;
  const fix =
    'Give a class, an InjectionToken or a bean name. For a class that does not exist yet, write forwardRef(() => TheClass).';
  return draftProblem('UNKNOWN_TYPE', `the key is ${what}, which matches no bean`, fix);
}
