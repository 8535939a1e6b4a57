import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { isInstalled, isTypo } from '@haricot/core-io/internal';
import { ACTIVE_PROFILES, APPLICATION_FILE, isWithin, quoteKey } from '@haricot/environment/internal';
import { displayPath, packageRootOf } from '@haricot/scan/internal';
import { Profile } from '../decorators/conditions';
import { PropertySource } from '../decorators/configuration';
import { optionsOfLeftOut, type CheckedContext } from './checked-context';

export function checkSettingNames({ plan, environment: { usage }, warnings }: CheckedContext): void {
  for (const { key, meant, origin } of usage.nearMisses) {
    // A class that is not bound in this start may have the field.
    const unbound = [...plan.registry.leftOut, ...plan.beans.filter(({ override }) => override)];
    const prefixes = unbound.flatMap(({ definition }) => definition.settings?.prefix ?? []);
    if (usage.hasKey(key) || prefixes.some((prefix) => isWithin(key, prefix))) continue;
    warnings.add(
      'MISSPELLED_SETTING',
      origin,
      `the setting ${quoteKey(key)} matches no field of its @ConfigurationProperties class`,
      `Did you mean ${quoteKey(meant)}?`,
    );
  }
}

export function checkProfiles({ plan, environment, warnings, caller }: CheckedContext): void {
  const own = environment.ownProfiles();
  // A placeholder may have put the profile into a file's name, say.
  if (own.length === 0 || environment.usage.hasKey(ACTIVE_PROFILES)) return;
  const active = environment.getActiveProfiles();
  const ofLeftOut = optionsOfLeftOut(plan, Profile)
    .flat()
    .join()
    .split(/[\s,()&|!]+/);
  const used = [...environment.usage.profileNames(), ...ofLeftOut];
  for (const profile of own.filter((name) => !used.includes(name))) {
    const meant = used.find((name) => isNear(profile, name) && !active.includes(name));
    if (meant === undefined) continue;
    warnings.add(
      'MISSPELLED_PROFILE',
      environment.hasGivenProfiles ? String(caller) : environment.profilesOrigin(),
      `the profile ${quoteKey(profile)} is active, and nothing uses it`,
      `Did you mean ${quoteKey(meant)}?`,
    );
  }
}

/** A word and its short form are near, as `production` and `prod` are. `prod-eu` and `prod2` are profiles of their own. */
function isNear(profile: string, other: string): boolean {
  const [short, long] = profile.length < other.length ? [profile, other] : [other, profile];
  const isShortForm =
    short.length >= 3 && long.startsWith(short) && /^[a-z]+$/.test(long.slice(short.length));
  return isShortForm || isTypo(profile, other);
}

export function checkApplicationFiles({ plan, environment, warnings, home }: CheckedContext): void {
  const root = home && !isInstalled(home) ? packageRootOf(home) : undefined;
  if (!root) return;
  const beside = namesIn(root);
  const folders = [
    { folder: root, names: beside },
    { folder: join(root, 'src'), names: beside.includes('src') ? namesIn(join(root, 'src')) : [] },
  ];
  for (const { folder, names } of folders) {
    for (const name of names.filter((each) => APPLICATION_FILE.test(each))) {
      const file = displayPath(join(folder, name));
      const locations = optionsOfLeftOut(plan, PropertySource).flatMap((options) => options.locations);
      // The build may copy it, or the app may name it.
      if (environment.knowsFile(name) || locations.some((location) => location.endsWith(name))) continue;
      warnings.add(
        'FILE_OFF_CLASSPATH',
        `${file}:1`,
        `${name} is not read, since its folder is not on the classpath`,
        'Move it to resources/ beside package.json, or add its folder to the "classpath" option.',
      );
    }
  }
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    // The app needs nothing from this folder, so it may have no permission to read it.
    return [];
  }
}
