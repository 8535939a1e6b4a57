import type { Key } from '@haricot/scan';
import { isClassLike } from '@haricot/scan/internal';
import { defaultName } from '../definitions/bean-definition';
import { labelOf, type Entry } from '../definitions/entry';
import { describeKey } from '../definitions/injectables';
import type { Registry } from '../definitions/registry';
import { isSelector } from '../definitions/selector';
import { holderOf } from '../reflection/metadata';
import { callMethod, readMember } from '../support/members';
import { roleOf } from '../support/other-copies';
import type { Candidates } from './candidates';
import type { Linker } from './linker';
import type { PlannedBean } from './planned-bean';
import { draftProblem, type ProblemDraft } from './problems';

const NO_SINGLE_BEAN = draftProblem(
  'INVALID_VALUE',
  'the key names no single bean',
  "Give a bean's class, token or name.",
);

/** Puts the instances of the option `overrides` in the place of beans. */
export class Overrides {
  /** The overrides that cannot be applied, as of the last call of `apply`. */
  private failed: { key: Key; instance: unknown; problem: ProblemDraft; matchesNothing: boolean }[] = [];
  /** The entries that were added for overrides that match no bean, each with its problem if nothing asks for it. */
  readonly standIns = new Map<Entry, ProblemDraft>();

  constructor(
    private readonly given: readonly (readonly [Key, unknown])[],
    private readonly registry: Registry,
  ) {}

  get problems(): ProblemDraft[] {
    return this.failed.map(({ problem }) => problem);
  }

  /** The objects that the context itself supplies, by role, with their overrides. */
  builtIns(real: ReadonlyMap<unknown, unknown>): ReadonlyMap<unknown, unknown> {
    const replaced = this.given.filter(([key]) => real.has(roleOf(key)));
    return new Map([...real, ...replaced.map(([key, instance]) => [roleOf(key), instance] as const)]);
  }

  apply(linker: Linker, builtIns: ReadonlyMap<unknown, unknown>): void {
    const { candidates } = linker;
    this.failed = [];
    /** The written type by which each bean was last overridden. */
    const typeKeys = new Map<PlannedBean, Key>();
    for (const [key, instance] of this.given) {
      if (builtIns.has(roleOf(key))) continue;
      const fail = (draft: ProblemDraft, matchesNothing = false): void => {
        const problem = { ...draft, headline: `${draft.headline}, for an override` };
        this.failed.push({ key, instance, problem, matchesNothing });
      };
      const report = (draft: ProblemDraft): void =>
        fail(draft.code === 'AMBIGUOUS_BEAN' ? chooseOne(draft, key) : draft, draft.code === 'NO_SUCH_BEAN');
      const bean = linker.link(key, { report });
      if (bean.kind === 'broken') continue;
      const refusal =
        bean.kind === 'bean'
          ? refusalOf(bean, key, instance, candidates, typeKeys.get(bean))
          : NO_SINGLE_BEAN;
      if (refusal) fail(refusal);
      else if (bean.kind === 'bean') {
        for (const each of [bean, bean.producedBy]) each?.replaceWith(instance);
        if (isSelector(candidates.resolve(key))) typeKeys.set(bean, key);
      }
    }
    if (this.given.length === 0) return;
    // The `@Bean` methods of an overridden configuration are called on the override.
    for (const [bean, fake] of beanMethodsOfOverridden(candidates.beans)) {
      const { name } = bean.definition.method!;
      bean.definition.factory = (...args) => callMethod(fake, { name }, args);
    }
  }

  /** Removes the beans whose configuration is overridden by an object that has no method of its own for them. */
  removeRealBeanMethods(beans: readonly PlannedBean[]): void {
    for (const [{ entry, definition }, fake] of beanMethodsOfOverridden(beans)) {
      const { holderClass, name, isStatic } = definition.method!;
      const own = readMember(fake, name);
      if (typeof own === 'function' && own !== readMember(holderOf(holderClass, { isStatic }), name))
        continue;
      this.registry.remove(entry);
      this.registry.noteLeftOut({
        ...entry,
        reason: `${holderClass.name} is overridden, and the override has no ${String(name)}() of its own`,
        fix: `Give the override that method, or override ${labelOf(entry)} too.`,
      });
    }
  }

  /** Registers a bean for each override that matches none. */
  addStandIns(): void {
    for (const { key, instance, problem, matchesNothing } of this.failed) {
      if (!matchesNothing || instance === undefined) continue;
      const isName = typeof key === 'string';
      const name = isName ? key : isClassLike(key) ? defaultName(key) : key.description;
      const definition = { factory: () => instance, provides: isName ? [] : [key], isStandIn: true };
      this.standIns.set(this.registry.add({ name, definition, isExplicit: isName }), problem);
    }
  }
}

/** Says why an instance cannot take the place of the bean that its key has found, if there is a reason. */
function refusalOf(
  bean: PlannedBean,
  key: Key,
  instance: unknown,
  candidates: Candidates,
  earlierType: Key | undefined,
): ProblemDraft | undefined {
  const name = describeKey(key);
  if (candidates.beans[bean.index] !== bean)
    return draftProblem('NO_SUCH_BEAN', `only a parent context has ${name}`, 'Override it there.');
  if (instance === undefined) return draftProblem('INVALID_VALUE', `the instance of ${name} is undefined`);
  // Two fakes for two types of one bean would each lack the other's members.
  const isOtherType = earlierType && describeKey(earlierType) !== name && isSelector(candidates.resolve(key));
  if (!isOtherType || bean.override!.instance === instance) return undefined;
  return draftProblem(
    'INVALID_VALUE',
    `${describeKey(earlierType)} and ${name} are one bean, ${labelOf(bean.entry)}`,
    'Override it once, by its class or its name, with a fake that has the members of both.',
  );
}

/** Replaces the fix for an injection point, which an override cannot follow. */
function chooseOne(ambiguous: ProblemDraft, key: Key): ProblemDraft {
  if (typeof key === 'string') return ambiguous;
  const details = (): string[] => [
    ...ambiguous.details().slice(0, -1),
    'Override each by its class or its name.',
  ];
  return { ...ambiguous, details };
}

/** The beans of the `@Bean` methods of each overridden bean, with that override. Those overridden themselves stay. */
function beanMethodsOfOverridden(beans: readonly PlannedBean[]): [PlannedBean, unknown][] {
  return beans
    .filter(({ override, shape }) => override && shape.beanMethods.length > 0)
    .flatMap((owner) =>
      beans
        .filter(({ override, definition }) => !override && definition.declaredBy === owner.entry.definition)
        .map((bean): [PlannedBean, unknown] => [bean, owner.override!.instance]),
    );
}
