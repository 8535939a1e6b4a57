import { HaricotError } from '@haricot/core-io';
import { codeOf, isPromise, messageOf, settle, wait, type Task } from '@haricot/core-io/internal';
import { cite, labelOf, type Entry } from '../definitions/registry';
import { drive, Job, type Steps } from '../engine/work';
import type { Shutdown } from '../engine/shutdown';
import type { Logger } from '../support/logger';
import { callMethod } from '../plan/wiring';

/** An object that was added by hand has no entry. */
export type Callee = readonly [entry: Entry | undefined, instance: unknown];

/** The context's calls into beans that are ready, such as `start()`. A halt ends the wait for one, and not the call. */
export class Calls {
  private readonly pending = new Map<Job, string>();

  constructor(
    private readonly logger: Logger,
    /** Rejects with the cause of the halt. */
    private readonly whenHalted: () => Promise<never>,
  ) {}

  *call([entry, instance]: Callee, method: string, ...args: unknown[]): Task<void> {
    const label = `${method}() of ${entry ? labelOf(entry) : (instance as object).constructor.name}`;
    const result = yield* wrapFailure(label, entry, () => [callMethod(instance, { name: method }, args)]);
    if (!isPromise(result[0])) return;
    // As a job, it fails instead of letting the process end without a word.
    const job = new Job(undefined, undefined, undefined, undefined);
    job.steps = awaitResult(result[0]);
    this.pending.set(drive(job), label);
    yield* wait(`${label} is asynchronous.`, () => Promise.race([job.settled, this.whenHalted()]));
    this.pending.delete(job);
    yield* wrapFailure(label, entry, () => job.resultFor(undefined));
  }

  /** Before anything is stopped: a bean that is still starting has to be stopped too. */
  *settle(shutdown: Shutdown): Task<void> {
    for (const [job, label] of this.pending) {
      yield* shutdown.attempt(
        () => label,
        () => job.settled,
      );
      if (job.state === 'failed') this.logger.warn(`${label} failed: ${messageOf(job.result)}`, job.result);
    }
    this.pending.clear();
  }
}

function* awaitResult(promise: Promise<unknown>): Steps {
  return yield promise;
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
