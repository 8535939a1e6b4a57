// What the sibling packages use besides the public entry. None of it is published.
export { codeOf, messageOf } from './errors';
export { canWait, isPromise, runAsync, runEagerly, runSync, settle, wait, type Task } from './task';
