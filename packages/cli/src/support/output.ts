const STYLES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, magenta: 35, cyan: 36 };

/** Colours text for the standard output, if that is a terminal. */
export function paint(style: keyof typeof STYLES, text: string): string {
  const hasColour = process.stdout.isTTY && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
  return hasColour && text !== '' ? `\x1b[${STYLES[style]}m${text}\x1b[0m` : text;
}

/** A name may hold anything, and must neither break a line nor steer the terminal. */
export function printable(name: string): string {
  return name.replace(/\p{Cc}/gu, (char) => `\\x${char.charCodeAt(0).toString(16).padStart(2, '0')}`);
}

export function count(amount: number, noun: string): string {
  return `${amount} ${noun}${amount === 1 ? '' : 's'}`;
}

/** Without the members that the library gives to the command alone. */
export function toJson(value: unknown): string {
  return JSON.stringify(value, (key, member: unknown) => (key === 'internal' ? undefined : member), 2);
}

/** What a command prints, and how it ends. */
export interface CommandOutput {
  readonly output: string;
  /** Default: 0. */
  readonly exitCode?: 0 | 1;
}
