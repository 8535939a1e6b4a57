import { cite } from '../definitions/entry';
import type { Candidates } from './candidates';
import { problem, type Problem } from './problems';

/** Reports explicit names that are used twice, and aliases that stand for two beans or for none. */
export function checkNames(candidates: Candidates): Problem[] {
  const { registry } = candidates;
  const problems: Problem[] = [];
  for (const name of registry.contestedNames()) {
    const entries = registry.directlyNamed(name);
    if (entries.length === 0) continue;
    const chosen = entries.filter((entry) => entry.isExplicit || entry.name !== name);
    const target = registry.aliases.get(name);
    const isAliasToo = target !== undefined && !registry.named(target).includes(entries[0]!);
    if (chosen.length < 2 && !isAliasToo) continue;
    const holders = (isAliasToo ? entries : chosen).map((entry) => cite(entry));
    if (isAliasToo) holders.push(`an alias of "${target}"`);
    const headline = `${holders.length} beans are named "${name}"`;
    problems.push(
      problem('DUPLICATE_BEAN', entries.at(-1), [headline, ...holders, 'Give each a name of its own.']),
    );
  }
  for (const { alias, names } of registry.aliasClashes) {
    const headline = `the alias "${alias}" stands for both "${names[0]}" and "${names[1]}"`;
    problems.push(problem('DUPLICATE_BEAN', registry.named(names[1])[0], [headline, 'Remove one of them.']));
  }
  for (const [alias, name] of registry.aliases) {
    if (candidates.choose({ key: alias }).length > 0) continue;
    const headline = `the alias "${alias}" stands for "${name}", and no bean is named so`;
    const source = registry.aliasSources.get(alias);
    problems.push({
      ...problem('NO_SUCH_BEAN', undefined, [source ? `${headline}      ${source}` : headline]),
      source,
    });
  }
  return problems;
}
