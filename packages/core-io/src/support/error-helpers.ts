import { codeOf, HaricotError, messageOf } from './errors';

/** The last code is Node's answer to a path with a NUL in it. */
const NOTHING_THERE = new Set<unknown>([
  'RESOURCE_NOT_FOUND',
  'ENOENT',
  'ENOTDIR',
  'ELOOP',
  'ENAMETOOLONG',
  'ERR_INVALID_ARG_VALUE',
]);

export function isMissing(error: unknown): boolean {
  return NOTHING_THERE.has(codeOf(error));
}

export function notFound(what: string, detail?: string): HaricotError {
  return new HaricotError('RESOURCE_NOT_FOUND', `Cannot find ${what}${detail ? `: ${detail}` : ''}.`);
}

export function unreadable(what: string, reason: string): HaricotError {
  return new HaricotError('RESOURCE_UNREADABLE', `Cannot read ${what}: ${reason}.`);
}

/** Gives an error from Node, a library or a user's stream its code and its place, once. */
export function readFailure(what: string, cause: unknown): HaricotError {
  if (cause instanceof HaricotError) return cause;
  if (isMissing(cause)) return new HaricotError('RESOURCE_NOT_FOUND', `Cannot find ${what}.`, { cause });
  return new HaricotError('RESOURCE_UNREADABLE', `Cannot read ${what}: ${messageOf(cause)}`, { cause });
}

export function reading<T>(what: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw readFailure(what, error);
  }
}

export function requireText(value: unknown, what: string): asserts value is string {
  if (typeof value === 'string') return;
  throw new HaricotError('INVALID_VALUE', `${what} must be a string, not ${typeof value}.`);
}
