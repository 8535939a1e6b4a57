import { checkBootKeys } from './boot-key-warnings';
import type { Subject } from './checked-context';
import { checkDefaults } from './default-value-warnings';
import { checkListeners } from './listener-warnings';
import { checkApplicationFiles, checkProfiles, checkSettingNames } from './setting-warnings';
import { checkValues } from './value-warnings';

/** Warns of the mistakes that do not stop a context. It needs a final plan, and changes nothing in it. */
export function warnOfMistakes(subject: Subject): void {
  subject.environment.usage.end();
  checkApplicationFiles(subject);
  checkBootKeys(subject.environment);
  checkProfiles(subject);
  checkSettingNames(subject);
  checkListeners(subject);
  checkValues(subject);
  checkDefaults(subject);
}
