import { HaricotError, type ErrorCode } from '@haricot/core-io';
import { labelOf, sourceOf, type Entry } from '../definitions/entry';
import type { SourcePosition } from '../definitions/written-types';

/** One wiring mistake. */
export interface Problem {
  /** Its kind. */
  readonly code: ErrorCode;
  /** What is wrong, who asked, what came close, and what to do, a line each. */
  readonly message: string;
  /** The name of the bean that it was found in. */
  readonly bean: string | undefined;
  /** Where that bean is declared, such as `src/shop/checkout.ts:9`. */
  readonly source: string | undefined;
}

/** A draft describes a problem without naming the bean that ran into it. */
export interface ProblemDraft {
  readonly code: ErrorCode;
  readonly headline: string;
  /**
   * The details are computed only when they are reported, since hints cost time. `isTyped` says that the point
   * is injected by its written type, so that the hint must not need a key.
   */
  readonly details: (isTyped?: boolean) => string[];
  /** The written type for which no bean could be chosen. It is absent if a key asked. */
  readonly writtenType?: string | undefined;
  /** Whether the point has no usable type, but would have one under `@EnableTypeInjection`. */
  readonly needsWrittenType?: boolean;
  readonly place?: SourcePosition | undefined;
}

const MAX_PRINTED = 100;
const LONGEST_PATH = 12;

/** A plan was refused. It holds every problem of the graph, in a fixed order. */
export class WiringError extends HaricotError {
  override name = 'WiringError';

  constructor(
    /** All of them; the message prints the first hundred. */
    readonly problems: readonly Problem[],
    /** @internal */
    headline = `The context cannot start: ${countOf(problems)}. No bean was created.`,
  ) {
    const printed = problems
      .slice(0, MAX_PRINTED)
      .map(({ code, message }, index) => `${index + 1}) ${code}: ${message.replaceAll('\n', '\n   ')}`);
    const rest = problems.length - printed.length;
    super(
      'WIRING',
      [headline, ...printed, ...(rest > 0 ? [`… and ${rest} more, in error.problems.`] : [])].join('\n\n'),
    );
    // Node prints an error's enumerable fields, which would repeat the report.
    Object.defineProperty(this, 'problems', { enumerable: false });
  }
}

export function countOf(problems: readonly Problem[]): string {
  return problems.length === 1 ? '1 problem' : `${problems.length} problems`;
}

export function draftProblem(code: ErrorCode, headline: string, ...details: string[]): ProblemDraft {
  return { code, headline, details: () => details };
}

/** These details supplement a problem whose `source` is the position of an injection point, not of its bean. */
interface PointDetails {
  readonly column: number;
  readonly beanSource: string | undefined;
}

const pointDetails = new WeakMap<Problem, PointDetails>();

/** Creates a problem. `place` is the position of the injection point, if that is known. */
export function problem(
  code: ErrorCode,
  entry: Entry | undefined,
  lines: readonly string[],
  place?: SourcePosition,
): Problem {
  const made = {
    code,
    message: lines.join('\n'),
    bean: entry?.name,
    source: place?.source ?? (entry && sourceOf(entry)),
  };
  if (place) pointDetails.set(made, { column: place.column, beanSource: entry && sourceOf(entry) });
  return made;
}

export function pointDetailsOf(found: Problem): PointDetails | undefined {
  return pointDetails.get(found);
}

/** Throws a draft as an error. Look-ups report this way, since they stop at their first problem. */
export function throwProblem({ code, headline, details }: ProblemDraft): never {
  const sentence = headline.replace(
    /^(nothing|no|the|several|\d+) /,
    (word) => word[0]!.toUpperCase() + word.slice(1),
  );
  throw new HaricotError(code, [sentence, ...details()].join('\n').replaceAll('\n', '\n   '));
}

/** Keeps the two ends of a long list. */
export function abridge<T>(items: readonly T[], describe: (item: T, index: number) => string): string[] {
  const keep = LONGEST_PATH / 2;
  if (items.length <= LONGEST_PATH) return items.map(describe);
  const tail = items.length - keep;
  return [
    ...items.slice(0, keep).map(describe),
    `… ${tail - keep} more …`,
    ...items.slice(tail).map((item, index) => describe(item, tail + index)),
  ];
}

export function describePath(beans: readonly { entry: Entry }[]): string {
  return abridge(beans, ({ entry }) => labelOf(entry)).join(' → ');
}
