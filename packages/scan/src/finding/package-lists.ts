/** A comma in braces belongs to a pattern. */
const COMMA = /[,;](?![^{]*\})/;

/** Splits `'a, b'`, `'a;b'` and `'a b'` into two base packages, unless a folder really has that name. */
export function splitPackages(text: string, exists: (basePackage: string) => boolean): string[] {
  if (!/[,;\s]/.test(text) || exists(text)) return [text];
  const parts = text.split(COMMA).flatMap((part) => part.trim() || []);
  if (parts.length === 0) return [text];
  return parts.flatMap((part) => {
    const words = part.split(/\s+/);
    return words.length > 1 && !exists(part) && words.every(exists) ? words : part;
  });
}
