/** One value as its source spells it, placeholders included. */
export interface Setting {
  readonly key: string;
  /** How the source spells the key, if it was found under another spelling. */
  readonly spelling?: string;
  readonly text: string;
  /** Completes "set in …": a file and line, a variable, a source's name. */
  readonly origin: string;
  /** The value in the source's own type, if it has types and nothing of the text is lost. */
  readonly native?: unknown;
  /** In a .env file, `${NAME:-default}` and its kin mean what they do in a shell. */
  readonly hasShellSyntax?: true;
  /** The members of a list, whose `text` joins them with commas. */
  readonly items?: readonly Setting[];
}

export const MAX_DEPTH = 100;
/** In bytes for a file, and in characters for a resolved text. */
export const MAX_SIZE = 16 * 1024 * 1024;
