import { HaricotError, type ErrorCode } from '@haricot/core-io';

/** Why a name cannot be followed. It goes into facts, so it holds no path of this machine. */
export class Unresolved extends Error {
  constructor(
    /** The cause, as a clause with no capital and no full stop. */
    readonly reason: string,
    /** What the user can do about it, as a sentence. */
    readonly fix: string,
  ) {
    super(`${reason}. ${fix}`);
  }
}

/**
 * A file that cannot be read or parsed. That is an error if the file was asked for, but only a `problem` if a name led
 * to it.
 */
export class BrokenFile extends Unresolved {
  constructor(
    private readonly code: ErrorCode,
    private readonly path: string,
    shortName: string,
    private readonly fault: string,
    private readonly position = '',
  ) {
    super(`${shortName}${position} ${fault}`, 'Correct that file.');
  }

  asError(): HaricotError {
    return new HaricotError(this.code, `${this.path}${this.position} ${this.fault}.`);
  }
}

/** Gives what a search finds, or why it cannot. */
export function attempt<T>(search: () => T): T | Unresolved {
  try {
    return search();
  } catch (error) {
    if (error instanceof Unresolved) return error;
    throw error;
  }
}

export function unlessUnresolved<T>(search: () => T): T | undefined {
  const found = attempt(search);
  return found instanceof Unresolved ? undefined : found;
}
