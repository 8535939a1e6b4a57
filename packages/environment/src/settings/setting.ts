/** One value as its source spells it, placeholders included. */
export interface Setting {
  readonly key: string;
  /** How the source spells the key, if it was found under another spelling. */
  readonly spelling?: string;
  readonly text: string;
  /** Where it is set, worded to follow "set in": a file and line, a variable, or a source's name. */
  readonly origin: string;
  /** The value in the source's own type, if it has types and nothing of the text is lost. */
  readonly native?: unknown;
  /** In a .env file, `${NAME:-default}` and its kin mean what they do in a shell. */
  readonly hasShellSyntax?: true;
  /** The members of a list, whose `text` joins them with commas. */
  readonly items?: readonly Setting[];
}

export const MAX_DEPTH = 100;
/** The largest size of a file in bytes, and of a resolved text in characters. */
export const MAX_SIZE = 16 * 1024 * 1024;
