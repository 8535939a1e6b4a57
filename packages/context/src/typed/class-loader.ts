import { join } from 'node:path';
import {
  codeOf,
  nodeModule,
  packageFolder,
  readPackageJson,
  requireAtRunTime,
  type Task,
} from '@haricot/core-io/internal';
import type { AbstractClass } from '@haricot/scan';
import { identityOf, ModuleLoader, originOf, Packages } from '@haricot/scan/internal';
import type { DeclarationFacts } from '@haricot/types';
import type { ContextSetup } from '../definitions/context-setup';
import type { KnownFacts } from './fact-finder';
import { classAt } from './stamps';

/** Loads the class behind a type, since an `import type` never loads it. */
export class ClassLoader {
  private readonly packages = new Packages();
  private loader: ModuleLoader | undefined;

  constructor(private readonly setup: ContextSetup) {}

  /** Returns `undefined` if the class's module is missing, as in a types-only package, or does not export it. */
  *load(
    from: NonNullable<DeclarationFacts['from']>,
    { home, base }: KnownFacts,
  ): Task<AbstractClass | undefined> {
    const importer = 'importer' in from && from.importer && base ? join(base, from.importer) : home;
    const files =
      'file' in from ? (base ? [join(base, from.file)] : []) : this.filesOf(from.specifier, importer);
    for (const file of files) {
      const exports = nodeModule().isBuiltin(file) ? requireAtRunTime(file) : yield* this.exportsOf(file);
      const type = classAt(() => exports, from.names);
      if (type) return type;
    }
    return undefined;
  }

  /** A package may have one build for `import` and another for `require`, each with classes of its own. */
  private filesOf(specifier: string, importer: string | undefined): string[] {
    if (nodeModule().isBuiltin(specifier)) return [specifier];
    if (importer === undefined) return [];
    const imported = this.packages.isModule(importer) ? resolveImport(specifier, importer) : undefined;
    try {
      return [imported ?? nodeModule().createRequire(importer).resolve(specifier)];
    } catch {
      return [];
    }
  }

  private *exportsOf(path: string): Task<unknown> {
    this.loader ??= new ModuleLoader(originOf(this.setup.caller), this.packages, this.setup.loading.importer);
    try {
      const file = this.loader.locate(path);
      // The file that starts the context cannot be run again. CommonJS shows what it has exported so far.
      if (this.loader.reasonAgainst(identityOf(file))) return require.cache[file]?.exports as unknown;
      return yield* this.loader.load(file);
    } catch (error) {
      if (codeOf(error) === 'ENOENT') return undefined;
      throw error;
    }
  }
}

/** Returns the file that an `import` would load, if the package's `exports` name one. */
function resolveImport(specifier: string, importer: string): string | undefined {
  const { name, subpath } = splitSpecifier(specifier);
  const folder = packageFolder(name, importer);
  if (!folder) return undefined;
  try {
    const { exports } = require('resolve.exports') as typeof import('resolve.exports');
    const [target] = exports(readPackageJson(folder), subpath) ?? [];
    return target && join(folder, target);
  } catch {
    return undefined;
  }
}

function splitSpecifier(specifier: string): { name: string; subpath: string } {
  const segments = specifier.split('/');
  const name = segments.splice(0, specifier.startsWith('@') ? 2 : 1).join('/');
  return { name, subpath: ['.', ...segments].join('/') };
}
