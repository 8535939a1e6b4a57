import { checkBootKeys } from './boot-keys';
import { checkDefaults } from './defaults';
import { checkListeners } from './listeners';
import { checkApplicationFiles, checkProfiles, checkSettingNames } from './settings';
import type { Subject } from './subject';
import { checkValues } from './values';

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
