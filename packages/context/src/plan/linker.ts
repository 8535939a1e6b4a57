import { HaricotError } from '@haricot/core-io';
import type { Key } from '@haricot/scan';
import { isClassLike } from '@haricot/scan/internal';
import { describeKey, type Want, type Wrapper } from '../definitions/dependencies';
import { labelOf } from '../definitions/registry';
import { roleOf } from '../support/other-copies';
import type { ValueType } from '../environment/conversion';
import type { LayeredEnvironment } from '../environment/layered-environment';
import type { Candidates, Request } from './candidates';
import { ambiguous, missing } from './hints';
import { inOrder, type Link, type PlannedBean } from './planned-bean';
import { fault, type Fault } from './problems';
import { undefinedKey } from './unknown-types';

/** The place that a key is injected at. */
export interface Site {
  readonly requester?: PlannedBean;
  readonly fallbackName?: string;
  /** What a `value()` with no type of its own converts to. */
  readonly declared?: unknown;
  readonly report: (fault: Fault) => void;
}

const UNDEFINED: Link = { kind: 'constant', value: undefined };

/** key → Link: ties one injection point to what fills it. */
export class Linker {
  constructor(
    private readonly candidates: Candidates,
    private readonly environment: LayeredEnvironment,
    /** What the context itself answers to, by role. */
    readonly builtIns: Map<unknown, unknown>,
  ) {}

  /** With `isOptional`, gives {@link UNDEFINED} itself where nothing matches. */
  link(want: Want, site: Site, isOptional = false): Link {
    const wrapper = typeof want === 'object' && want !== null ? want : undefined;
    switch (wrapper?.kind) {
      case 'optional':
        return this.link(wrapper.of, site, true);
      case 'provider':
      case 'lazy': {
        const target = this.link(wrapper.of, { ...site, declared: undefined }, isOptional);
        return isOptional && target === UNDEFINED ? target : { kind: wrapper.kind, target };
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
        return this.linkAll(wrapper.of, wrapper.kind, site);
      default:
        return this.linkOne(want, site, isOptional);
    }
  }

  private linkOne(want: Want, site: Site, isOptional: boolean): Link {
    const request = requestOf(want, site);
    if (!request) return broken('?');
    const { key } = request;
    const chosen = this.candidates.choose(request);
    const builtIn = request.qualifier === undefined ? this.builtIns.get(roleOf(key)) : undefined;
    if (builtIn !== undefined && !chosen[0]?.definition.primary) return { kind: 'constant', value: builtIn };
    if (chosen.length === 1) return chosen[0]!;
    if (chosen.length > 1) return broken(describeKey(key), site, ambiguous(key, chosen));

    // As in Spring, a look-up finds a bean that is no candidate for injection, if it is the only one.
    const hidden = site.requester || request.qualifier !== undefined ? [] : this.candidates.matching(key);
    if (hidden.length === 1) return hidden[0]!;
    if (isOptional) return UNDEFINED;
    const plain =
      typeof key === 'string' && key.startsWith('&')
        ? this.candidates.choose({ key: key.slice(1) })[0]
        : undefined;
    if (!plain) return broken(describeKey(key), site, missing(request, this.candidates));
    const headline = `the bean "${plain.name}" is no FactoryBean: it is ${labelOf(plain.entry)}`;
    return broken(describeKey(key), site, fault('WRONG_TYPE', headline, 'Ask for it without the "&".'));
  }

  private linkAll(want: Want, shape: 'all' | 'mapOf', site: Site): Link {
    const request = requestOf(want, site);
    if (!request) return broken('?');
    const parts = this.candidates.chooseAll(request);
    return shape === 'mapOf'
      ? linkMap(parts, site)
      : { kind: 'composite', parts, assemble: (beans) => inOrder(parts, beans).map(([, bean]) => bean) };
  }

  private linkDefinition(
    { definition, wantsProduct }: Extract<Wrapper, { kind: 'definition' }>,
    site: Site,
  ): Link {
    const { registry } = this.candidates;
    const entry = registry.entries.get(definition);
    const bean = entry && this.candidates.of(entry);
    if (bean) return wantsProduct ? bean : (bean.factory ?? bean);
    const label = labelOf({ name: '', definition });
    const reason =
      registry.leftOut.find((each) => each.definition === definition)?.reason ?? 'its definition was removed';
    return broken(label, site, fault('NO_SUCH_BEAN', `the bean ${label} is not registered: ${reason}`));
  }

  private linkValue(
    { text, type }: Extract<Wrapper, { kind: 'value' }>,
    site: Site,
    isOptional: boolean,
  ): Link {
    try {
      const declared = typeof site.declared === 'function' ? (site.declared as ValueType) : undefined;
      const value = this.environment.resolveValue(text, type ?? declared);
      // Each prototype gets a list of its own.
      if (Array.isArray(value))
        return { kind: 'composite', parts: [], assemble: () => (value as unknown[]).slice() };
      return { kind: 'constant', value };
    } catch (error) {
      if (!(error instanceof HaricotError)) throw error;
      if (isOptional && error.code === 'UNRESOLVED_PLACEHOLDER') return UNDEFINED;
      return broken('a setting', site, faultOf(error));
    }
  }
}

export function linkMap(parts: readonly PlannedBean[], site: Site): Link {
  const byName = new Map<string, PlannedBean>();
  for (const bean of parts) {
    const namesake = byName.get(bean.name);
    if (namesake) return broken(`"${bean.name}"`, site, ambiguous(bean.name, [namesake, bean]));
    byName.set(bean.name, bean);
  }
  const assemble = (beans: unknown[]): unknown =>
    new Map(inOrder(parts, beans).map(([{ name }, bean]) => [name, bean]));
  return { kind: 'composite', parts, assemble };
}

export function faultOf({ code, message }: HaricotError): Fault {
  const [headline = '', ...details] = message.split('\n');
  return fault(code, headline, ...details);
}

export function broken(key: string, site?: Site, why?: Fault): Link {
  if (why) site?.report(why);
  return { kind: 'broken', key };
}

/** Takes `qualified` and `forwardRef` off a key. Reports what is no key. */
function requestOf(want: Want, site: Site): Request | undefined {
  let key: unknown = want;
  let qualifier: string | undefined;
  for (let wrapper = key as Wrapper | undefined; ; wrapper = key as Wrapper | undefined) {
    if (typeof wrapper !== 'object') break;
    if (wrapper?.kind === 'qualified') [key, qualifier] = [wrapper.of, qualifier ?? wrapper.qualifier];
    else if (wrapper?.kind === 'forwardRef') key = wrapper.get();
    else break;
  }
  const kind = typeof key === 'object' ? (key as Wrapper | null)?.kind : undefined;
  if (typeof key === 'string' || kind === 'token' || (isClassLike(key) && key !== Object)) {
    return { key: key as Key, qualifier, requester: site.requester, fallbackName: site.fallbackName };
  }
  site.report(key === undefined ? undefinedKey() : notAKey(key, kind));
  return undefined;
}

function notAKey(key: unknown, kind: string | undefined): Fault {
  if (kind) {
    return fault(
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
  return fault('UNKNOWN_TYPE', `the key is ${what}, which matches no bean`, fix);
}
