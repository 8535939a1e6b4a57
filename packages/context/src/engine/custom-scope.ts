import type { PlannedBean } from '../plan/planned-bean';
import { creationFailure } from './failures';
import type { Job } from './work';
import type { CustomScope } from './requests';

/** The promises that stand in a scope for beans that had to wait. */
const placeholders = new WeakMap<object, Job>();

/** The scope's instance of a bean, or the job that is making it. */
export function obtainFromScope(
  scope: CustomScope,
  bean: PlannedBean,
  asker: Job,
  start: () => Job,
): unknown {
  const create = (): unknown => {
    const job = start();
    if (job.isOver) return job.resultFor(bean);
    const placeholder = job.settled.then(() => job.resultFor(bean));
    placeholder.catch(() => undefined);
    placeholders.set(placeholder, job);
    return placeholder;
  };
  try {
    let found = scope.get(bean.nameInScope, create);
    if (placeholders.get(found as object)?.state === 'failed' && scope.remove) {
      scope.remove(bean.nameInScope);
      found = scope.get(bean.nameInScope, create);
    }
    if (found === undefined) throw new TypeError('its get() returned undefined');
    return placeholders.get(found as object) ?? found;
  } catch (cause) {
    throw creationFailure({ bean, caller: asker, stage: `the scope "${bean.scope}"` }, cause);
  }
}
