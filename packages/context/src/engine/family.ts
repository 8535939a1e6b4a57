import { DeadlockWatch } from './deadlocks';
import { DestructionOrder } from './destruction-order';

/** What a context shares with its parents and all their children. It keeps nothing of a context that has closed. */
export class Family {
  readonly deadlocks = new DeadlockWatch();
  readonly destructionOrder = new DestructionOrder();
  /** The errors that need no warning: those that have had one, and those that only follow from a halt. */
  readonly alreadyLogged = new WeakSet<object>();
  lastRequestId = 0;
}
