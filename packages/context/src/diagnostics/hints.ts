import { nearNames } from '@haricot/core-io/internal';
import type { AbstractClass, Key } from '@haricot/scan';
import { componentOptionsOf, isClassLike, originalsOf, siteOf } from '@haricot/scan/internal';
import { answersTo, cite, labelOf, type LeftOut } from '../definitions/entry';
import { describeKey } from '../definitions/injectables';
import { isSelector } from '../definitions/selector';
import { isOfType, type Candidates, type Query } from '../plan/candidates';
import type { PlannedBean } from '../plan/planned-bean';
import type { ProblemDraft } from '../plan/problems';
import { hintIndexOf } from './hint-index';
import { narrowCondition } from './overlooked-warnings';
import { undecoratedClasses } from './undecorated-classes';

export { undefinedKey, unknownType, withoutTypeInjection } from './unknown-types';

/** A hint lists the candidates that came close, and gives the fix. */
type Hint = [lines: string[], fix: string];

type Finder = (query: Query, candidates: Candidates) => Hint;

const MOST_LISTED = 5;

export function missing(query: Query, candidates: Candidates): ProblemDraft {
  const { key, qualifier } = query;
  const qualified = qualifier === undefined ? '' : ` with the qualifier "${qualifier}"`;
  const details = (isTyped?: boolean): string[] => {
    const found = (finders: Finder[]): Hint[] =>
      finders.map((find) => find(query, candidates)).filter(([lines]) => lines.length > 0);
    const causes = found(CAUSES);
    // Any one of the guesses may be the right one, so each comes with its fix.
    const guesses = found(causes.length > 0 ? [forgottenSibling] : GUESSES).flat(2);
    if (causes.length === 0) return guesses.length > 0 ? guesses : [defaultFix(key, isTyped)];
    const fixes = [causes[0]![1], ...implementsFixes(query, candidates)];
    return [...causes.flatMap(([lines]) => lines), ...fixes, ...guesses];
  };
  const headline =
    typeof key === 'string' ? `no bean is named "${key}"` : `nothing provides ${describeKey(key)}`;
  return { code: 'NO_SUCH_BEAN', headline: headline + qualified, details };
}

export function ambiguous(
  key: Key,
  rivals: readonly PlannedBean[],
  isByName = typeof key === 'string',
): ProblemDraft {
  const arePrimary = !isByName && rivals[0]!.definition.primary;
  const details = (isTyped?: boolean): string[] => [
    ...rivals
      .slice(0, MOST_LISTED)
      .map(({ entry, name }) => cite(entry, `"${name}" is ${labelOf({ ...entry, isExplicit: false })}`)),
    ...(rivals.length > MOST_LISTED ? [`and ${rivals.length - MOST_LISTED} more`] : []),
    isByName
      ? "Give one of them another name, as in @Component('other')."
      : `${arePrimary ? 'Leave @Primary on one of them' : 'Mark one @Primary'}, choose one with @Qualifier${isTyped ? `, or take them all as ${describeKey(key)}[]` : ' or qualified(), or take them all with all()'}.`,
  ];
  const verb = isByName ? 'are named' : 'provide';
  return {
    code: 'AMBIGUOUS_BEAN',
    headline: `${rivals.length} ${arePrimary ? 'primary ' : ''}beans ${verb} ${describeKey(key)}`,
    details,
  };
}

export function doubtful(key: Key, doubts: readonly [PlannedBean, string][]): ProblemDraft {
  const details = (): string[] =>
    list(doubts.map(([{ entry }, why]) => cite(entry, `${labelOf(entry)}: ${why}.`)));
  return {
    code: 'UNKNOWN_TYPE',
    headline: `it cannot be told which beans provide ${describeKey(key)}`,
    details,
  };
}

function defaultFix(key: Key, isTyped = false): string {
  if (isSelector(key))
    return (
      `Add @Component to a concrete class in a scanned folder that is, extends or implements ${key.description}, or write it as the return type of a @Bean method.\n` +
      `If it may be absent, ${isTyped ? 'mark it with "?"' : 'wrap the key in optional()'}.`
    );
  if (typeof key === 'string') return 'Correct the name, or register a bean under it.';
  if (!isClassLike(key))
    return 'Give its class @Component({ provides: [THE_TOKEN] }), and see that its folder is scanned.';
  return (
    `Add @Component to a concrete class in a scanned folder that is or extends ${key.name}, or return one from a @Bean method.\n` +
    `A class that only implements it needs provides: [${key.name}]. If it may be absent, inject optional(${key.name}).`
  );
}

/** A fallback that gave way for another of its types is still needed for this one, unless its own class was asked for. */
function fixFor({ fix, gaveWayFor, definition }: LeftOut, key: Key): string {
  if (!gaveWayFor || !isSelector(key) || key.plainName === definition.type?.name) return fix;
  return describeKey(gaveWayFor) === key.description ? fix : narrowCondition(key);
}

function list(lines: string[]): string[] {
  return lines.length > MOST_LISTED
    ? [...lines.slice(0, MOST_LISTED), `and ${lines.length - MOST_LISTED} more`]
    : lines;
}

function whereIs(type: AbstractClass): string {
  return siteOf(type) ? `      ${String(siteOf(type))}` : '';
}

function implementsFixes({ key, requester }: Query, { registry }: Candidates): string[] {
  if (!isSelector(key)) return [];
  const names = registry
    .withAncestors()
    .filter((entry) => entry !== requester?.entry && key.onlyLacksImplements?.(entry.definition))
    .map(({ definition }) => definition.type!.name)
    .slice(0, MOST_LISTED);
  return names.length > 0
    ? [`Add "implements ${key.description}" to ${names.join(' or ')}, if it is meant.`]
    : [];
}

/** Components may be left out on purpose, while the class that should take their place lacks `@Component`. */
function forgottenSibling({ key }: Query, { registry }: Candidates): Hint {
  const leftOut = registry.leftOut.filter((bean) => answersTo(bean, key));
  // A class that a @Bean method or XML makes is right to have no decorator.
  const areComponents = leftOut.every(
    ({ definition: { type, method } }) => !method && type && componentOptionsOf(type),
  );
  if (leftOut.length === 0 || !areComponents) return [[], ''];
  const [lines, fix] = undecoratedClasses(key, registry.skipped, { subtypesOnly: true });
  return [list(lines), fix];
}

const CAUSES: Finder[] = [
  function leftOut({ key }, { registry }): Hint {
    const beans = registry.leftOut.filter((bean) => answersTo(bean, key));
    const wanted =
      typeof key === 'string'
        ? `a bean named "${key}"`
        : `${/^[AEIO]/.test(describeKey(key)) ? 'an' : 'a'} ${describeKey(key)}`;
    const lines = beans.map((bean) => cite(bean, `${labelOf(bean)} would match, but ${bean.reason}`));
    return [list(lines), beans[0] ? fixFor(beans[0], key).replace('{}', () => wanted) : ''];
  },

  function ruledOut({ key, qualifier }, candidates): Hint {
    const beans = candidates
      .matching(key)
      .filter(({ definition }) => !definition.isStandIn)
      .slice(0, MOST_LISTED);
    const isHidden = (bean: PlannedBean): boolean => bean.definition.autowireCandidate === false;
    const lines = beans.map((bean) => {
      const labels = [bean.name, ...(bean.definition.qualifiers ?? [])]
        .map((label) => `"${label}"`)
        .join(', ');
      const reason = isHidden(bean) ? 'it has autowireCandidate: false' : `it goes by ${labels}`;
      return cite(bean.entry, `${labelOf(bean.entry)} would match, but ${reason}`);
    });
    return [
      lines,
      beans.every(isHidden)
        ? 'Inject it by its name.'
        : `Correct the qualifier, or put @Qualifier('${qualifier}') on the bean.`,
    ];
  },

  function notScanned({ key }, candidates): Hint {
    if (typeof key === 'string') return [[], ''];
    const { registry } = candidates;
    const types = hintIndexOf(candidates)
      .unregistered.filter((draft) => answersTo(draft, key))
      .map(({ definition }) => definition.type!);
    const skippedFor = (type: AbstractClass): string | undefined =>
      registry.skipped.find(({ file }) => file === siteOf(type)?.file)?.reason;
    const lines = types.map((type) => {
      const reason = skippedFor(type);
      const why = reason ? `the scan skipped its file: ${reason}` : 'it lies outside the scanned packages';
      return `${type.name} is a component, but ${why}${whereIs(type)}`;
    });
    return [
      list(lines),
      `${types.some(skippedFor) ? 'Let the scan take that file' : 'Add its folder to @ComponentScan'}, or name the class in @Import.`,
    ];
  },

  function cameClose({ key, requester }, candidates): Hint {
    if (!isSelector(key)) return [[], ''];
    const lines = candidates.registry.withAncestors().flatMap((entry) => {
      const how =
        entry === requester?.entry || key.matches(entry.definition)
          ? undefined
          : key.nearMiss(entry.definition);
      return how ? cite(entry, `${labelOf(entry)} ${how}`) : [];
    });
    return [
      list(lines),
      `Types are matched by declaration. Let a bean extend, implement or return this very ${key.description}.`,
    ];
  },

  function typeAsName({ key }, candidates): Hint {
    if (typeof key !== 'string') return [[], ''];
    const found: [PlannedBean, string][] = [];
    for (let each: Candidates | undefined = candidates; each; each = each.parent) {
      for (const bean of each.beans) {
        const type = bean.definition.written
          ?.names?.()
          .find((name) => name === key || name.startsWith(`${key}<`));
        if (type) found.push([bean, type]);
      }
    }
    const type = found[0]?.[1];
    return [
      list(found.map(([{ entry, name }, is]) => cite(entry, `${is} is a type of the bean "${name}"`))),
      `Give the bean's name, or the type as a key: ofType<${type}>('${type}').`,
    ];
  },

  function replaced({ key }, candidates): Hint {
    const beans = isClassLike(key)
      ? originalsOf(key).flatMap((original) => candidates.matching(original))
      : [];
    return [
      list(
        beans.map(({ entry }) =>
          cite(entry, `${labelOf(entry)} is a bean, but a decorator has replaced its class since`),
        ),
      ),
      "Put Haricot's decorators above that one.",
    ];
  },

  function sameName({ key }, candidates): Hint {
    if (typeof key === 'string' || isSelector(key)) return [[], ''];
    const name = describeKey(key);
    const beans = (hintIndexOf(candidates).byKeyName.get(name) ?? []).filter((bean) => !isOfType(bean, key));
    const lines = beans.map(({ entry }) =>
      cite(entry, `the bean "${entry.name}" provides another ${name}, which only shares the name`),
    );
    if (lines.length > 0 && isClassLike(key) && siteOf(key))
      lines.push(`the ${name} that is asked for is this one${whereIs(key)}`);
    return [
      list(lines),
      'Import the one that is registered. If they should be one, its file is loaded or installed twice.',
    ];
  },
];

/** These guesses are shown only when no cause is known. */
const GUESSES: Finder[] = [
  function untyped({ key }, candidates): Hint {
    const beans = typeof key === 'string' ? [] : hintIndexOf(candidates).untyped.slice(0, MOST_LISTED);
    const lines = beans.map(({ entry }) =>
      cite(entry, `${labelOf(entry)} might match, but its type is not known`),
    );
    return [
      lines,
      isSelector(key)
        ? `If it makes one, write ${key.description} as its return type. For an async method, write Promise<${key.description}>.`
        : `If it makes one, say so: @Bean({ type: ${describeKey(key)} }). An async method always needs that.`,
    ];
  },

  function undecorated({ key }, { registry }): Hint {
    const [lines, fix] = undecoratedClasses(key, registry.skipped);
    return [list(lines), fix];
  },

  function nearName({ key, qualifier }, { registry }): Hint {
    const name = qualifier ?? key;
    const near = typeof name === 'string' ? nearNames(name, registry.allNames()) : [];
    const others = near.filter((other) => other !== name);
    return [
      others.length > 0 ? [`Did you mean ${others.map((other) => `"${other}"`).join(' or ')}?`] : [],
      defaultFix(String(name)),
    ];
  },
];
