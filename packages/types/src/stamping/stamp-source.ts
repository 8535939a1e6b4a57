// Stamps TypeScript on its way into a bundler.
import { readFileSync } from 'node:fs';
import type { Resolver } from '../resolver';
import { loadedModules } from './loaded-modules';
import { foreignClasses, needsStamp, withStamp } from './stamp-text';

/**
 * Gives the stamped source, or `undefined` if the file has no class. `compile` must drop the imports that the bundler
 * will drop, since only the compiler's options say which of them load a module.
 */
export async function stampSource(
  file: string,
  resolver: Resolver,
  compile: (source: string) => Promise<string>,
): Promise<string | undefined> {
  const { facts, topLevelClasses, identities } = resolver.read(file);
  const content = { facts, topLevelClasses, identities };
  if (!needsStamp(content)) return undefined;
  // The added newline keeps an appended import out of a comment on the last line.
  const source = `${readFileSync(file, 'utf8')}\n`;
  const loaded = foreignClasses(facts).length > 0 ? loadedModules(await compile(source)) : undefined;
  for (const [specifier, module] of loaded ?? []) {
    if (module.by === 'import') loaded!.set(specifier, { by: 'import', offset: source.length });
  }
  return withStamp(source, content, loaded);
}
