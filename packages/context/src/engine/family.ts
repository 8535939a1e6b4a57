import { DeadlockWatch } from './deadlocks';
import { DestructionOrder } from './destruction-order';

/** What a context shares with its parents and all their children. It keeps nothing of a context that has closed. */
export class Family {
  readonly deadlocks = new DeadlockWatch();
  readonly destructionOrder = new DestructionOrder();
  /** These errors need no warning, since they were logged already or only follow from a halt. */
  readonly alreadyLogged = new WeakSet<object>();
  lastRequestId = 0;
}
