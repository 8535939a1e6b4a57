import { HaricotError, type ErrorCode } from '@haricot/core-io';
import { messageOf } from '@haricot/core-io/internal';
import { cite, labelOf } from '../definitions/entry';
import type { PlannedBean } from '../plan/planned-bean';
import { describePath } from '../plan/problems';

/** One link of the chain of who asked for whom. A look-up has no bean. */
export interface Caller {
  readonly bean?: PlannedBean | undefined;
  readonly caller: Caller | undefined;
  /** What the bean is doing, such as `its constructor`. */
  readonly stage: string;
}

/** The engine's own errors, which pass through a bean's code without being wrapped again. */
const reported = new WeakSet<object>();

/** Lists the beans from the first requester down to `last`. */
export function pathTo(last: Caller | undefined): PlannedBean[] {
  const path: PlannedBean[] = [];
  for (let step = last; step; step = step.caller) if (step.bean) path.push(step.bean);
  return path.reverse();
}

function failure(code: ErrorCode, lines: readonly string[], options?: { cause: unknown }): HaricotError {
  const error = new HaricotError(code, lines.join('\n   '), options);
  reported.add(error);
  return error;
}

/** A failure that is about the last bean of a path. */
export function failureAt(
  code: ErrorCode,
  path: readonly PlannedBean[],
  headline: string,
  fix?: string,
  options?: { cause: unknown },
): HaricotError {
  const { entry } = path.at(-1)!;
  const where = cite(
    entry,
    path.length > 1 ? `on the path ${describePath(path)}` : `in the bean "${entry.name}"`,
  );
  return failure(code, [headline, where, ...(fix ? [fix] : [])], options);
}

export function creationFailure(at: Caller, cause: unknown): unknown {
  if (reported.has(cause as object)) return cause;
  const headline = `Creating ${labelOf(at.bean!.entry)} failed in ${at.stage}: ${messageOf(cause)}`;
  return failureAt('BEAN_CREATION', pathTo(at), headline, undefined, { cause });
}

export function circularFailure(path: readonly PlannedBean[]): HaricotError {
  return failure('CIRCULAR_DEPENDENCY', [
    `A bean is looked up while it is still being made, so the wait would never end: ${describePath(path)}`,
    cite(path[0]!.entry),
    'Look it up later, as in afterSingletonsInstantiated(), or inject it into a field.',
  ]);
}

/**
 * Makes the error for a look-up that still waits along `path` when the event loop is empty. The beans in `stuck` can
 * then never finish.
 */
export function neverEnds(path: readonly Caller[], stuck: readonly Caller[]): HaricotError {
  return failure('CIRCULAR_DEPENDENCY', [
    `A look-up can never end, since the process has nothing left to wait for: ${describePath(path.flatMap(({ bean }) => bean ?? []))}`,
    ...stuck.map(({ bean, stage }) => cite(bean!.entry, `${labelOf(bean!.entry)} is stuck in ${stage}`)),
    'If one of these awaits that look-up, look the bean up later, as in afterSingletonsInstantiated().',
  ]);
}
