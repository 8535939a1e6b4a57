import { HaricotError } from '@haricot/core-io';
import { canWait, codeOf, isPromise, messageOf, settle, wait, type Task } from '@haricot/core-io/internal';
import { cite, labelOf, type Entry } from '../definitions/entry';
import { Call } from '../engine/call';
import type { Engine } from '../engine/engine';
import type { Shutdown } from '../engine/shutdown';
import { asPromise, warnIfThenable } from '../engine/thenables';
import { run } from '../engine/work';
import { callMethod } from '../support/members';

/** The object that a call goes to, with its registry entry. An object that was added by hand has no entry. */
export type Callee = readonly [entry: Entry | undefined, instance: unknown];

/**
 * Makes the context's calls into ready beans, such as `start()`. If the engine halts, the context stops waiting for a
 * call, but the call itself goes on.
 */
export class BeanCalls {
  private readonly pending = new Map<Call, string>();

  constructor(private readonly engine: Engine) {}

  *call([entry, instance]: Callee, method: string, ...args: unknown[]): Task<void> {
    const label = `${method}() of ${entry ? labelOf(entry) : (instance as object).constructor.name}`;
    const [result] = yield* wrapFailure(label, entry, () => [callMethod(instance, { name: method }, args)]);
    const mayWait = yield* canWait();
    if (!mayWait) warnIfThenable(result, instance, () => label, entry, this.engine.setup.warnings);
    const promise = mayWait ? asPromise(result, instance) : result;
    if (!isPromise(promise)) return;
    const call = run(new Call(this.engine.waits, promise));
    this.pending.set(call, label);
    yield* wait(`${label} is asynchronous.`, () => this.engine.untilOverOrHalted(call));
    if (!call.isOver) this.engine.throwIfHalted();
    this.pending.delete(call);
    yield* wrapFailure(label, entry, () => call.answer());
  }

  /**
   * Waits for the pending calls before anything is stopped, since a bean that is still starting must be stopped too.
   */
  *settle(shutdown: Shutdown): Task<void> {
    for (const [call, label] of this.pending) {
      yield* shutdown.attempt(
        () => label,
        () => call.settled(),
      );
      if (call.state === 'failed')
        this.engine.setup.logger.warn(`${label} failed: ${messageOf(call.result)}`, call.result);
    }
    this.pending.clear();
  }
}

/** Runs the user's code, waits for it, and wraps what it throws, once. */
export function* wrapFailure<T>(
  label: string,
  entry: Entry | undefined,
  action: () => T | Promise<T>,
): Task<T> {
  try {
    return yield* settle(`${label} is asynchronous.`, action());
  } catch (cause) {
    if (['ASYNC_REQUIRED', 'BEAN_CREATION', 'WIRING'].includes(codeOf(cause) as string)) throw cause;
    const where = entry ? `\n   ${cite(entry, `in the bean "${entry.name}"`)}` : '';
    throw new HaricotError('BEAN_CREATION', `${label} failed: ${messageOf(cause)}${where}`, { cause });
  }
}
