// What the sibling packages use besides the public entry. None of it is published.
export type { WrittenSetting } from './binding/written-settings';
export { HeapWatch } from './formats/heap-watch';
export { fallbackMessage } from './messages/message-source';
export { quoteKey } from './settings/secrets';
export { MAX_DEPTH, MAX_SIZE } from './settings/setting';
export { readBoolean, readNumber } from './sources/conversion';
export { ACTIVE_PROFILES } from './sources/documents';
export { LayeredEnvironment } from './sources/layered-environment';
export { resolveSetting, resolveText } from './sources/placeholders';
export { APPLICATION_FILE, isPatternLocation, placeOf } from './sources/property-files';
export { reservedKeysOf, type ReservedKey } from './sources/reserved-keys';
export { isWithin } from './sources/usage';

/** Binding is loaded only by an app that has a `@ConfigurationProperties` class. */
export function loadBinding(): typeof import('./binding/bind-properties') {
  return require('./binding/bind-properties') as typeof import('./binding/bind-properties');
}
