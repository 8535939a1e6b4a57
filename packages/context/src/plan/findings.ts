import { cite, labelOf, type Entry } from '../definitions/entry';
import { addTo } from '../support/lists';
import { problem, type Problem, type ProblemDraft } from './problems';

/** A finding is a draft, together with the bean and the injection point that ran into it. */
export interface Finding {
  readonly entry: Entry | undefined;
  readonly where: string | undefined;
  readonly draft: ProblemDraft;
}

/** A finding has this in place of an injection point if the bean's written types cannot be used at all. */
export const ITS_TYPES = 'its types';

/** Hints search every bean, so only this many problems get them. A broken graph would otherwise take quadratic time. */
const MAX_PROBLEMS_WITH_HINTS = 100;
const MOST_NAMED = 5;

/** Turns findings into problems, so that one mistake is one problem. A finished problem keeps its place in the list. */
export function problemsFrom(findings: readonly (Finding | Problem)[]): Problem[] {
  // One forgotten build step refuses the types of many beans, and gives them all the same fix.
  const refusedByFix = new Map<string, Finding[]>();
  const fixOf = ({ draft }: Finding): string => draft.details().join('\n');
  for (const each of findings)
    if ('draft' in each && each.where === ITS_TYPES) addTo(refusedByFix, fixOf(each), each);

  return findings.flatMap((each, index) => {
    if (!('draft' in each)) return each;
    const { code, writtenType } = each.draft;
    // A bean whose types are not known may be the very one that a written type asks for.
    if (refusedByFix.size > 0 && writtenType && code !== 'AMBIGUOUS_BEAN') return [];
    const alike = each.where === ITS_TYPES ? refusedByFix.get(fixOf(each))! : [each];
    if (alike[0] !== each) return [];
    const isHinted = code !== 'NO_SUCH_BEAN' || index < MAX_PROBLEMS_WITH_HINTS;
    const details = isHinted ? each.draft.details(writtenType !== undefined) : [];
    const lines = [each.draft.headline, ...neededBy(each), ...namesOf(alike), ...details];
    return problem(code, each.entry, lines, each.draft.place);
  });
}

function neededBy({ entry, where, draft: { place } }: Finding): string[] {
  if (!entry) return [];
  const requester = `needed by ${labelOf(entry)}, ${where}`;
  return [place ? `${requester}      ${place.source}` : cite(entry, requester)];
}

function namesOf(alike: readonly Finding[]): string[] {
  if (alike.length === 1) return [];
  const names = alike.slice(0, MOST_NAMED).map(({ entry }) => labelOf(entry!));
  if (alike.length > MOST_NAMED) names.push(`and ${alike.length - MOST_NAMED} more`);
  return [`${alike.length} beans need the same fix: ${names.join(', ')}`];
}
