import type { Logger } from './logger';

export const WARNING_CODES = [
  'LISTENER_NOT_A_BEAN',
  'KEY_AS_VALUE',
  'UNSUPPORTED_EXPRESSION',
  'MISSPELLED_SETTING',
  'MISSPELLED_PROFILE',
  'FILE_OFF_CLASSPATH',
  'IGNORED_SETTING',
  'SHADOWED_SETTING',
  'GUESSED_ENCODING',
  'AMBIGUOUS_SYNTAX',
  'MISMATCHED_ARGUMENT',
  'UNCONVERTED_VALUE',
  'DEFAULT_NOT_INJECTED',
  'HIDDEN_PARAMETERS',
  'UNSTAMPED_PACKAGE',
  'TYPES_NOT_ENABLED',
  'THENABLE_NOT_AWAITED',
  'SOURCE_GONE',
  'SCAN_IN_BUNDLE',
  'POSSIBLE_DEADLOCK',
  'BEAN_NOT_MATCHED',
  'UNCHECKED_EVENT_TYPE',
] as const;

/** The stable reason of a {@link Warning}. */
export type WarningCode = (typeof WARNING_CODES)[number];

/** A mistake that does not stop the context. */
export interface Warning {
  /** Its kind, by which the option `ignoreWarnings` silences it. */
  readonly code: WarningCode;
  /** What is wrong and what to do, a line each. */
  readonly message: string;
  /** Where it is, such as `src/shop/checkout.ts:9`. */
  readonly source: string | undefined;
}

/** One context's warnings. Each is said once. */
export class Warnings {
  readonly #said = new Map<string, Warning>();

  constructor(
    /** An inspection returns its warnings, so it may have no logger. */
    public logger: Logger | undefined,
    private readonly ignored: readonly WarningCode[],
  ) {}

  get all(): Warning[] {
    return [...this.#said.values()];
  }

  /** `lines` are what is wrong, and then the fix. */
  add(code: WarningCode, source: string | undefined, ...lines: string[]): void {
    const text = [`${code}: ${lines[0]}${source ? `      ${source}` : ''}`, ...lines.slice(1)].join('\n   ');
    if (this.ignored.includes(code) || this.#said.has(text)) return;
    this.#said.set(text, { code, message: lines.join('\n'), source });
    this.logger?.warn(text);
  }
}
