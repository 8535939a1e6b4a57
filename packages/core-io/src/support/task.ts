import { isPromise as isNativePromise } from 'node:util/types';
import { HaricotError } from './errors';

/**
 * An algorithm that may have to wait. It is written once, as a generator, and serves both a
 * synchronous method (`runSync`) and its async twin (`runAsync`).
 */
export type Task<T> = Generator<Wait | typeof CAN_WAIT, T, unknown>;

interface Wait {
  readonly reason: string;
  readonly start: () => Promise<unknown>;
}

const CAN_WAIT = Symbol('can wait');

/** True for native promises of any realm, and never for a mere `then` method. */
export function isPromise(value: unknown): value is Promise<unknown> {
  return typeof value === 'object' && value !== null && isNativePromise(value);
}

export function* canWait(): Task<boolean> {
  return (yield CAN_WAIT) as boolean;
}

/** Under `runSync`, `start` is not called, and `reason`, a sentence, opens the ASYNC_REQUIRED message. */
export function* wait<T>(reason: string, start: () => Promise<T>): Task<T> {
  return (yield { reason, start }) as T;
}

/** Waits for what user code returned, if that is a promise. */
export function* settle<T>(reason: string, result: T | Promise<T>): Task<T> {
  if (!isPromise(result)) return result;
  // A synchronous caller drops the promise, and ASYNC_REQUIRED is the failure that it reports.
  result.catch(() => undefined);
  return yield* wait(reason, () => result);
}

/** `fix` is the sentence that names the async twin to call. */
export function runSync<T>(task: Task<T>, fix: string): T {
  let step = task.next();
  while (!step.done) {
    step =
      step.value === CAN_WAIT
        ? task.next(false)
        : task.throw(new HaricotError('ASYNC_REQUIRED', `${step.value.reason} ${fix}`));
  }
  return step.value;
}

/** Runs at once as far as it can, and gives a promise only if the task had to wait. */
export function runEagerly<T>(task: Task<T>): T | Promise<T> {
  const step = runToNextWait(task, task.next());
  return step.done ? step.value : finish(task, step);
}

export async function runAsync<T>(task: Task<T>): Promise<T> {
  return runEagerly(task);
}

function runToNextWait<T>(task: Task<T>, first: ReturnType<Task<T>['next']>): IteratorResult<Wait, T> {
  let step = first;
  while (!step.done && step.value === CAN_WAIT) step = task.next(true);
  return step as IteratorResult<Wait, T>;
}

async function finish<T>(task: Task<T>, first: IteratorResult<Wait, T>): Promise<T> {
  let step = first;
  while (!step.done) {
    let result: unknown;
    try {
      result = await step.value.start();
    } catch (error) {
      step = runToNextWait(task, task.throw(error));
      continue;
    }
    step = runToNextWait(task, task.next(result));
  }
  return step.value;
}
