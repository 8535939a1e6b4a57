// Stamps TypeScript on its way into a bundler.
import type { Resolver } from '../resolver';
import { loadedModules } from './loaded-modules';
import { foreignClasses, insertionsOf, needsStamp } from './stamp-text';

/**
 * Gives the texts to add, which are none if the file has no class. `compile` must drop the imports that the bundler
 * will drop, since only the compiler's options say which of them load a module.
 */
export async function stampInsertions(
  file: string,
  source: string,
  resolver: Resolver,
  compile: () => Promise<string>,
): Promise<[offset: number, text: string][]> {
  const { facts, topLevelClasses, identities } = resolver.read(file);
  const content = { facts, topLevelClasses, identities };
  if (!needsStamp(content)) return [];
  const loaded = foreignClasses(facts).length > 0 ? loadedModules(await compile()) : undefined;
  for (const [specifier, module] of loaded ?? []) {
    if (module.by === 'import') loaded!.set(specifier, { by: 'import', offset: source.length });
  }
  // A newline keeps an appended import out of a last comment. The cast is for a loader that checks types afterwards.
  return insertionsOf(source, content, loaded).map(([offset, text]) => [
    offset,
    text.startsWith('import') ? `\n${text}` : text.replace('(globalThis[', '((globalThis as any)['),
  ]);
}
