import { realpathSync, statSync, type Stats } from 'node:fs';
import { isMissing, readFailure, reading } from '../support/error-helpers';

/** Stats a path, following links. `undefined` means that nothing is there; a denied access is an error. */
export function statOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch (error) {
    if (isMissing(error)) return undefined;
    throw readFailure(path, error);
  }
}

export function realPath(path: string): string {
  return reading(path, () => realpathSync.native(path));
}
