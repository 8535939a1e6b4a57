import { HaricotError } from '@haricot/core-io';
import {
  ACTIVE_PROFILES,
  quoteKey,
  reservedKeysOf,
  resolveSetting,
  type LayeredEnvironment,
  type ReservedKey,
} from '@haricot/environment/internal';

const BOOT_ACTIVE_PROFILES = 'spring.profiles.active';
const LIST_THEM = `List all the profiles in ${ACTIVE_PROFILES}, HARICOT_PROFILES_ACTIVE or the "profiles" option.`;

/** Spring Boot's keys that change what is loaded, each with a fix. Haricot ignores them, even under its own prefix. */
const FIXES_BY_KEY: readonly (readonly [path: RegExp, fix: string])[] = [
  [/^spring\.profiles\.active$|^\w+\.profiles\.(include$|group\.)/, LIST_THEM],
  [
    /^\w+\.profiles\.default$/,
    `Set ${ACTIVE_PROFILES} in the application file: HARICOT_PROFILES_ACTIVE overrides it.`,
  ],
  [/^\w+\.config\.(import|name)$/, 'Name each file with @PropertySource, or add a source of your own.'],
  [
    /^\w+\.config\.(additional\.?)?location$/,
    'Add the folder to the "classpath" option, or name each file with @PropertySource.',
  ],
  [/^\w+\.application\.json$/, 'Parse the JSON, and give it as the "properties" option.'],
];

export function checkBootKeys(environment: LayeredEnvironment): void {
  let hasOurProfiles = false;
  for (const source of environment.ownSources()) {
    const keys = reservedKeysOf(source);
    hasOurProfiles ||= keys.some(({ path }) => path === ACTIVE_PROFILES);
    const warnedOf = new Set<string>();
    for (const setting of keys) {
      const { key, path, text, origin } = setting;
      const fix = FIXES_BY_KEY.find(([pattern]) => pattern.test(path))?.[1];
      if (fix === undefined || text.trim() === '' || warnedOf.has(path)) continue;
      // A file that serves Spring too has both keys.
      if (path === BOOT_ACTIVE_PROFILES && hasOurProfiles) continue;
      if (path.includes('.profiles.') && namesActiveProfiles(setting, environment)) continue;
      warnedOf.add(path);
      const name = quoteKey(key.replace(/\[\d+\]$/, ''));
      environment.warnings.add('IGNORED_SETTING', origin, `${name} does not change what is loaded`, fix);
    }
  }
}

function namesActiveProfiles(setting: ReservedKey, environment: LayeredEnvironment): boolean {
  const active = environment.getActiveProfiles();
  try {
    const names = resolveSetting(setting, environment).text.split(',');
    return names.every((name) => (active.length > 0 ? active : ['default']).includes(name.trim()));
  } catch (error) {
    // Nothing has to read this setting, so its placeholders need not resolve.
    if (error instanceof HaricotError) return false;
    throw error;
  }
}
