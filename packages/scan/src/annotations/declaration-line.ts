import { readFileSync } from 'node:fs';

/** Names the class or the method that a decorator is applied to. */
export interface DeclarationName {
  readonly kind: 'class' | 'method';
  readonly name: unknown;
}

/**
 * Finds the line of a declaration in a TypeScript file, if exactly one line matches. A stack trace may lack that line,
 * because the source maps of swc and Vite leave out the code that applies decorators.
 */
export function declarationLine(file: string, { kind, name }: DeclarationName): number | undefined {
  if (!/\.[cm]?tsx?$/.test(file) || typeof name !== 'string' || !/^\w+$/.test(name)) return undefined;
  const pattern = new RegExp(kind === 'class' ? `\\bclass\\s+${name}\\b` : `(?:^|\\s)${name}\\s*[(<]`);
  try {
    const lines = readFileSync(file, 'utf8').split('\n');
    const found = lines.flatMap((line, index) => (pattern.test(line) ? index + 1 : []));
    return found.length === 1 ? found[0] : undefined;
  } catch {
    // A source map may name a file that was not shipped.
    return undefined;
  }
}
