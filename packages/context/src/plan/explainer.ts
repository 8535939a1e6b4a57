import type { AbstractClass, Key } from '@haricot/scan';
import type { Candidates, Query } from './candidates';
import type { PlannedBean } from './planned-bean';
import type { ProblemDraft } from './problems';

/** Puts into words why an injection point cannot be linked, and what to do. The plan knows no more of `diagnostics/`. */
export interface Explainer {
  missing(query: Query, candidates: Candidates): ProblemDraft;
  ambiguous(key: Key, rivals: readonly PlannedBean[]): ProblemDraft;
  doubtful(key: Key, doubts: readonly [PlannedBean, string][]): ProblemDraft;
  undefinedKey(): ProblemDraft;
  /** `keyed` shows where a key goes for this kind of injection point. */
  unknownType(
    declared: unknown,
    owner: AbstractClass | undefined,
    keyed: (key: string) => string,
  ): ProblemDraft;
}
