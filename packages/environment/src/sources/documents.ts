import { HaricotError } from '@haricot/core-io';
import { quoteKey } from '../settings/secrets';
import { matchesExpression } from './profiles';
import { reservedKeysOf, type ReservedKey } from './reserved-keys';
import { VariableSource, type Source } from './sources';
import type { Usage } from './usage';

export const ACTIVE_PROFILES = 'haricot.profiles.active';
const ON_PROFILE = 'haricot.config.activate.on-profile';
/** Spring Boot's key for it before version 2.4. */
const OLD_ON_PROFILE = 'spring.profiles';
/**
 * The first of these keys that a document has is its profile condition. Spring's keys count too, or a file brought from
 * there would apply its production document everywhere.
 */
const ON_PROFILE_PATHS = [
  /^haricot\.config\.activate\.on\.?profile$/,
  /^spring\.config\.activate\.on\.?profile$/,
  /^spring\.profiles$/,
];
const CONDITION_PATH = /^(spring|haricot)\.(profiles$|config\.activate($|\.))/;

/** One document of a file. With `onProfile`, it counts only while one of those expressions holds. */
export interface Document {
  readonly source: Source;
  readonly onProfile: readonly string[] | undefined;
  /** A condition that cannot be decided here, such as `on-cloud-platform`. */
  readonly unsupported: ReservedKey | undefined;
}

export function documentOf(source: Source, usage: Usage, fileProfile?: string): Document {
  const conditions = reservedKeysOf(source).filter((key) => isCondition(key, source));
  const ofEachPath = ON_PROFILE_PATHS.map((path) => conditions.filter((key) => path.test(key.path)));
  const onProfile = ofEachPath.find((keys) => keys.length > 0);
  if (onProfile || fileProfile !== undefined) refuseActivation(source);
  const expressions = onProfile && expressionsOf(onProfile);
  usage.noteProfiles(expressions ?? []);
  const unsupported = conditions.find((key) => !ON_PROFILE_PATHS.some((path) => path.test(key.path)));
  return { source, onProfile: expressions, unsupported };
}

/** An unsupported condition is refused only where it matters: a document's profiles may rule it out anyway. */
export function activeAmong(documents: readonly Document[], profiles: readonly string[]): Document[] {
  const active = documents.filter(
    ({ onProfile }) => onProfile?.some((expression) => matchesExpression(expression, profiles)) ?? true,
  );
  const unsupported = active.find((document) => document.unsupported)?.unsupported;
  if (!unsupported) return active;
  const lines = [
    `${unsupported.origin} limits its document by ${quoteKey(unsupported.key)}, which is not supported.`,
    `Tie the document to a profile with ${ON_PROFILE} instead, and activate that with ${ACTIVE_PROFILES}.`,
  ];
  throw new HaricotError('INVALID_FORMAT', lines.join('\n'));
}

function isCondition({ path, text }: ReservedKey, source: Source): boolean {
  if (!CONDITION_PATH.test(path)) return false;
  if (path.includes('.activate.')) return true;
  // An empty group is no condition. In a .env file, SPRING_PROFILES is a variable for placeholders to read.
  return text.trim() !== '' && !(source instanceof VariableSource);
}

function expressionsOf(keys: readonly ReservedKey[]): string[] {
  const expressions = keys.flatMap(({ text, origin }) => {
    const listed = text.split(',');
    for (const expression of listed) matchesExpression(expression, [], origin);
    return listed;
  });
  const { path, origin } = keys[0]!;
  if (path === OLD_ON_PROFILE && expressions.length > 1 && expressions.some((each) => /^\s*!/.test(each))) {
    const lines = [
      `${origin} lists a negated profile among others in ${OLD_ON_PROFILE}, which may mean "and" or "or".`,
      `Write one expression in ${ON_PROFILE}, such as "prod & !eu".`,
    ];
    throw new HaricotError('INVALID_FORMAT', lines.join('\n'));
  }
  return expressions;
}

function refuseActivation(source: Source): void {
  const activation = source.find(ACTIVE_PROFILES) ?? source.findRespelled(ACTIVE_PROFILES);
  if (!activation) return;
  const message = `${activation.origin} sets ${ACTIVE_PROFILES}, but is itself read only under a profile.`;
  throw new HaricotError('INVALID_FORMAT', `${message} Move the key to the plain application file.`);
}
