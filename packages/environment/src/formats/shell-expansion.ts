/** A placeholder as the shell and dotenv-expand read it. */
interface ShellExpansion {
  readonly variable: string;
  /** `-` gives `word` for an unset variable, `+` for a set one, and `?` demands a set one. */
  readonly operator: string;
  readonly word: string;
  /** With a colon before the operator. */
  readonly emptyIsUnset: boolean;
}

/** `name` and `fallback` are what stands before and after the placeholder's first colon. */
export function shellExpansionOf(name: string, fallback: string | undefined): ShellExpansion | undefined {
  if (fallback !== undefined && /^[A-Za-z_]\w*$/.test(name) && /^[-+?]/.test(fallback)) {
    return { variable: name, operator: fallback[0]!, word: fallback.slice(1), emptyIsUnset: true };
  }
  // ${pool-size} and ${POOL-SIZE:5} are keys with a hyphen, but the colon of ${URL-http://host} starts no default.
  const [, variable, operator = '', word = ''] = /^([A-Z_][A-Z\d_]*)([-+])(.*)$/s.exec(name) ?? [];
  if (!variable || (fallback !== undefined && !fallback.startsWith('//'))) return undefined;
  return {
    variable,
    operator,
    word: fallback === undefined ? word : `${word}:${fallback}`,
    emptyIsUnset: false,
  };
}
