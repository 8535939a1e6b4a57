import { checkBootKeys } from './boot-key-warnings';
import type { CheckedContext } from './checked-context';
import { checkDefaults } from './default-value-warnings';
import { checkListeners } from './listener-warnings';
import { checkOverlookedBeans } from './overlooked-warnings';
import { checkApplicationFiles, checkProfiles, checkSettingNames } from './setting-warnings';
import { checkValues } from './value-warnings';

/** Warns of the mistakes that do not stop a context. It needs a final plan, and changes nothing in it. */
export function warnOfMistakes(checked: CheckedContext): void {
  checked.environment.usage.end();
  checkApplicationFiles(checked);
  checkBootKeys(checked.environment);
  checkProfiles(checked);
  checkSettingNames(checked);
  checkListeners(checked);
  checkOverlookedBeans(checked);
  checkValues(checked);
  checkDefaults(checked);
}
