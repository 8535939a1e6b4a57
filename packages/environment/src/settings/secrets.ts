import { kebabCase } from './key-names';

const SECRET_KEY =
  /pass(?!enger|ive)|pwd|secret|token|credential|private|(?<![a-z])(pw|pin|salt|auth|dsn)$|keys?(?![a-z])|authorization|connection.?string/i;
const SECRET_PARAMETER = /(pass\w{0,6}|pwd|secret|token|key|sig(?:nature)?)("?\s?[=:]).*/is;
const MAX_SHOWN = 120;

export function looksSecret(key: string): boolean {
  return SECRET_KEY.test(kebabCase(key));
}

/** Masks passwords generously, because the text is often a malformed URL that no parser would take apart. */
export function maskCredentials(text: string): string {
  const scheme = text.indexOf('://');
  const at = text.lastIndexOf('@');
  const colon = text.indexOf(':', scheme >= 0 && scheme < at ? scheme + 3 : 0);
  const rest = colon >= 0 && colon < at ? `${text.slice(0, colon)}:***${text.slice(at)}` : text;
  return rest.replace(SECRET_PARAMETER, '$1$2***');
}

/** Whether a foreign message repeats the secret, or any four characters of it in a row. */
export function quotesSecret(message: string, secret: string): boolean {
  const [said, hidden] = [message.toLowerCase(), secret.trim().toLowerCase()];
  if (hidden.length < 4) return hidden !== '' && said.includes(hidden);
  for (let start = 0; start + 4 <= said.length; start++) {
    if (hidden.includes(said.slice(start, start + 4))) return true;
  }
  return false;
}

/** Quotes text for a message: on one line, shortened, and without a URL's password. */
export function quote(text: string): string {
  const safe = maskCredentials(text);
  return JSON.stringify(safe.length > MAX_SHOWN ? `${safe.slice(0, MAX_SHOWN)}…` : safe);
}

/** A key is printed whole, unless it is too long to read. */
export function quoteKey(key: string): string {
  return JSON.stringify(key.length > MAX_SHOWN ? `${key.slice(0, MAX_SHOWN)}…` : key);
}
