import { readFileSync } from 'node:fs';
import { isTypeScript } from '../finding/package-info';

/** Explains the fix if a file failed to load because its compiler left the decorators in it. */
export function hintOnRawDecorators(file: string, failure: unknown): string | undefined {
  // Under Jest the error comes from another realm, so instanceof would miss it.
  if ((failure as Error | undefined)?.name !== 'SyntaxError' || isTypeScript(file)) return undefined;
  if (!/^\s*(export\s+(default\s+)?)?@[\w$(]/m.test(readFileSync(file, 'utf8'))) return undefined;
  return (
    'The file still holds decorators, which Node cannot run. tsc leaves them in with "target": "esnext", ' +
    'which tsc --init writes. Set "target": "es2022" in tsconfig.json.'
  );
}
