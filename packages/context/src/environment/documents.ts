import { HaricotError } from '@haricot/core-io';
import { matchesExpression } from './profiles';
import type { Source } from './sources';
import type { Usage } from './usage';

export const ACTIVE_PROFILES = 'haricot.profiles.active';
/** Spring's key counts too, or a file brought from there would apply its production document everywhere. */
const ON_PROFILE = ['haricot.config.activate.on-profile', 'spring.config.activate.on-profile'];

/** One document of a file. With `onProfile`, it counts only while one of those expressions holds. */
export interface Document {
  readonly source: Source;
  readonly onProfile: readonly string[] | undefined;
}

export function documentOf(source: Source, usage: Usage, fileProfile?: string): Document {
  const condition = source.find(ON_PROFILE[0]!) ?? source.find(ON_PROFILE[1]!);
  const activation = condition || fileProfile !== undefined ? source.find(ACTIVE_PROFILES) : undefined;
  if (activation) {
    const message = `${activation.origin} sets ${ACTIVE_PROFILES}, but is itself read only under a profile.`;
    throw new HaricotError('INVALID_FORMAT', `${message} Move the key to the plain application file.`);
  }
  const onProfile = condition?.text.split(',');
  for (const expression of onProfile ?? []) matchesExpression(expression, [], condition?.origin);
  usage.noteProfiles(onProfile ?? []);
  return { source, onProfile };
}
