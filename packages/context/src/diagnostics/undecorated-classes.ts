import type { Key, SkippedFile } from '@haricot/scan';
import {
  componentOptionsOf,
  displayPath,
  isClassLike,
  isTypeScript,
  NO_DECORATORS,
  readSource,
} from '@haricot/scan/internal';
import { isSelector } from '../definitions/selector';

/** Searches the text of the files that a scan did not run for classes that would provide a key, if they had `@Component`. */
export function undecoratedClasses(
  key: Key,
  skipped: readonly SkippedFile[],
  { subtypesOnly = false } = {},
): [lines: string[], fix: string] {
  const name = isSelector(key) ? key.plainName : isClassLike(key) && !componentOptionsOf(key) ? key.name : '';
  if (!/^\w+$/.test(name)) return [[], ''];
  const declaration = new RegExp(
    `(?<!abstract )\\bclass\\s+(?:(${name})\\b|(\\w+)\\s+(?:extends${isSelector(key) ? '|(?:extends [\\w.]+ )?implements' : ''})\\s+[\\w.]*\\b${name}\\b)`,
    'g',
  );
  const found = skipped.flatMap(({ file, reason }) => {
    if (reason !== NO_DECORATORS) return [];
    const text = readSource(file);
    return Array.from(text.matchAll(declaration), ({ 1: itself, 2: subtype, index }) => {
      const line = text.slice(0, index).split('\n').length;
      return {
        file,
        itself,
        text: `${itself ?? subtype} has no @Component      ${displayPath(file)}:${line}`,
      };
    });
  });
  // Compiled code has lost the word `abstract`, so a class that has a subclass is taken to be abstract there.
  const hasSubtype = found.some(({ itself }) => !itself);
  const concrete = found.filter(
    ({ file, itself }) => !itself || (!subtypesOnly && (isTypeScript(file) || !hasSubtype)),
  );
  const it = concrete.every(({ file }) => isTypeScript(file))
    ? 'it'
    : 'a subclass if it is abstract, and otherwise to it';
  return [
    concrete.map(({ text }) => text),
    `Add @Component to ${it}, unless a @Bean method is meant to make it.`,
  ];
}
