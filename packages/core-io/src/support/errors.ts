/** The stable reason of a {@link HaricotError}. */
export type ErrorCode =
  | 'WIRING'
  | 'NO_SUCH_BEAN'
  | 'AMBIGUOUS_BEAN'
  | 'DUPLICATE_BEAN'
  | 'WRONG_TYPE'
  | 'UNKNOWN_TYPE'
  | 'CIRCULAR_DEPENDENCY'
  | 'CAPTIVE_DEPENDENCY'
  | 'UNRESOLVED_PLACEHOLDER'
  | 'INVALID_VALUE'
  | 'BEAN_CREATION'
  | 'ASYNC_REQUIRED'
  | 'ILLEGAL_STATE'
  | 'SHUTDOWN_FAILED'
  | 'SCAN_FAILED'
  | 'RESOURCE_NOT_FOUND'
  | 'RESOURCE_UNREADABLE'
  | 'INVALID_FORMAT'
  | 'LIMIT_EXCEEDED'
  | 'NO_SUCH_MESSAGE';

/** The base of every error that Haricot throws. An exception from your own code is its `cause`. */
export class HaricotError extends Error {
  override name = 'HaricotError';

  constructor(
    /** What went wrong, for programs. Messages may be reworded; codes stay. */
    readonly code: ErrorCode,
    message: string,
    options?: { cause?: unknown },
  ) {
    super(message, options);
  }
}

/** Reads by shape, because under Jest an error from Node is no `instanceof Error`. */
export function messageOf(error: unknown): string {
  const message = (error as { message?: unknown } | null | undefined)?.message;
  if (typeof message === 'string' && message !== '') return message;
  try {
    return String(error);
  } catch {
    return 'a value with no text';
  }
}

export function codeOf(error: unknown): unknown {
  return (error as { code?: unknown } | null | undefined)?.code;
}
