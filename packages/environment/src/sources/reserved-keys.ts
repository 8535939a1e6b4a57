import { relaxed, splitKey } from '../settings/key-names';
import type { Setting } from '../settings/setting';
import { VariableSource, type Source } from './sources';

/** A setting under `spring` or `haricot`. Such a key may say what is loaded, and when. */
export interface ReservedKey extends Setting {
  /** The key in one spelling, without a list's index: `spring.config.activate.onprofile`. */
  readonly path: string;
}

export function reservedKeysOf(source: Source): ReservedKey[] {
  const found: ReservedKey[] = [];
  for (const name of source.getPropertyNames()) {
    const setting = /^\[?(spring|haricot)[._[\]]/i.test(name) ? source.find(name) : undefined;
    if (!setting) continue;
    const isVariable = source instanceof VariableSource && !name.includes('.');
    const parts = splitKey(relaxed(isVariable ? name.replaceAll('_', '.') : name));
    found.push({ ...setting, path: parts.join('.').replace(/\.\d+$/, '') });
  }
  return found;
}
