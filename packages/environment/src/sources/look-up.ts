import type { Warnings } from '@haricot/core-io/internal';
import { quoteKey } from '../settings/secrets';
import type { Setting } from '../settings/setting';
import type { Source } from './sources';

/**
 * Matches the keys that are never respelled. `PORT` names a variable, and not the key `port`. A key with a colon is a
 * placeholder's name and default.
 */
const HAS_ONE_SPELLING = /^[A-Z\d_]*$|:/;

/** Finds the strongest setting that is spelled like the key, or else the strongest in another spelling. */
export function findIn(sources: readonly Source[], key: string, warnings?: Warnings): Setting | undefined {
  const isRelaxed = !HAS_ONE_SPELLING.test(key);
  let respelled: Setting | undefined;
  for (const source of sources) {
    const setting = source.find(key);
    if (setting) {
      if (respelled && warnings) warnIfShadowed(respelled, setting, warnings);
      return setting;
    }
    if (isRelaxed) respelled ??= source.findRespelled(key);
  }
  return respelled;
}

export function keysIn(sources: readonly Source[]): string[] {
  return sources.flatMap((source) => [...source.getPropertyNames()]);
}

function warnIfShadowed(stronger: Setting, found: Setting, warnings: Warnings): void {
  const { key } = found;
  const passesItOn = [`\${${key}}`, `\${${key}:`].some((placeholder) => stronger.text.includes(placeholder));
  if (stronger.text === found.text || passesItOn) return;
  warnings.add(
    'SHADOWED_SETTING',
    stronger.origin,
    `${quoteKey(stronger.spelling!)} does not override ${quoteKey(key)}, which is set in ${found.origin}`,
    `A key that is spelled as it is asked for wins. Write ${quoteKey(key)} in both places.`,
  );
}
