import type { AbstractClass, Key } from '@haricot/scan';
import type { Entry } from '../definitions/entry';
import type { Candidates, Query } from './candidates';
import type { PlannedBean } from './planned-bean';
import type { ProblemDraft } from './problems';

/** Explains why an injection point cannot be linked, and how to fix it. It is the plan's seam to `diagnostics/`. */
export interface Explainer {
  missing(query: Query, candidates: Candidates): ProblemDraft;
  ambiguous(key: Key, rivals: readonly PlannedBean[]): ProblemDraft;
  doubtful(key: Key, doubts: readonly [PlannedBean, string][]): ProblemDraft;
  /** Puts `@EnableTypeInjection` first among the fixes, if it would give this bean's point a type. */
  withoutTypeInjection(draft: ProblemDraft, entry: Entry): ProblemDraft;
  undefinedKey(): ProblemDraft;
  /** `keyed` formats the code that would give this kind of injection point an explicit key. */
  unknownType(
    declared: unknown,
    owner: AbstractClass | undefined,
    keyed: (key: string) => string,
  ): ProblemDraft;
}
