// What the sibling packages use besides the public entry. None of it is published.
export { codeOf, messageOf } from './support/errors';
export { BoundedMap } from './support/bounded-map';
export { hashOf } from './support/hash';
export { canWait, isPromise, runAsync, runEagerly, runSync, settle, wait, type Task } from './support/task';
export type { Archive } from './archives/archive';
export { archiveOf, listRoot } from './classpath/roots';
export { listFiles } from './files/list-files';
export { LOST_BYTE, warnOfMisnamed } from './files/misnamed';
export * from './files/package-folder';
export { readText, resourceExists } from './resources/resource';
export { decodeText } from './support/decode-text';
export { FileCache } from './files/file-cache';
export { type Logger } from './support/logger';
export { importAtRunTime, requireAtRunTime } from './files/run-time-modules';
export { isTypo, nearNames } from './support/near-names';
export { WARNING_CODES, Warnings, type Warning, type WarningCode } from './support/warnings';
