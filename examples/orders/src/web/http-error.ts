/** A refusal that the caller gets in their own language. */
export class HttpError extends Error {
  constructor(
    readonly status: number,
    /** A key of `i18n/messages.properties`. */
    readonly code: string,
    readonly args: readonly unknown[] = [],
  ) {
    super(code);
  }
}
