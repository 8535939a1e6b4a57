import { join } from 'node:path';
import { tempFolder } from './files';

export const IMPORTS = "import * as h from 'haricot';\n";

export const component = (name: string, rest = '{}') => `${IMPORTS}@h.Component export class ${name} ${rest}`;

export const config = (scan = '') =>
  `${IMPORTS}@h.Configuration @h.ComponentScan(${scan}) export class Config {}`;

export const THROWS = "throw new Error('This file must not run.');";

/** A package of TypeScript files, which Jest compiles as they are required. */
export function tempApp(files: Record<string, string>) {
  const folder = tempFolder({ 'package.json': '{}', ...files });
  return {
    folder,
    path: (file: string) => join(folder, file),
    load: (file: string) => require(join(folder, file)),
  };
}
