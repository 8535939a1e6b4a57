import { inspect } from 'node:util';

/** An expected end of a command, printed without a stack trace. */
export class Failure extends Error {
  constructor(
    message: string,
    /** 1 for a fault of the app, 2 for wrong usage. */
    readonly exitCode: 1 | 2 = 1,
    /** What `check --json` files it under. */
    readonly code = 'SCAN_FAILED',
  ) {
    super(message);
  }
}

export function wrongUsage(message: string): Failure {
  return new Failure(message, 2);
}

export function messageOf(error: unknown): string {
  const message = (error as { message?: unknown } | null | undefined)?.message;
  return typeof message === 'string' ? message.trimEnd() : inspect(error);
}
