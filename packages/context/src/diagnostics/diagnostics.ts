// The rest of the container uses this folder only through this file. Nothing here changes how an app is wired.
import type { Explainer } from '../plan/explainer';

export type { InspectedBean, InspectedDependency, Inspection } from './inspection';
export { warnOfMistakes } from './mistakes';

export const inspect: typeof import('./inspection').inspect = (...args) =>
  (require('./inspection') as typeof import('./inspection')).inspect(...args);

/** The hints are loaded only by an app that has a problem. */
export function loadExplainer(): Explainer {
  return require('./hints') as typeof import('./hints');
}
