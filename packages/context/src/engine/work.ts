import { CallSite } from '@haricot/scan/internal';
import { shortestPath } from '../support/graph';
import type { PlannedBean } from '../plan/planned-bean';
import { circularFailure, type Caller } from './failures';

/** Yields a job to run it as far as it goes, jobs to wait for them, or a promise from the user's code. */
export type Steps<T = unknown> = Generator<Job | readonly Job[] | Promise<unknown>, T, unknown>;

/** Compiled code's stand-in for jobs: `at` is the step that it is taking. */
export interface Frame {
  at: number;
  readonly steps: readonly Caller[];
}

/** Whose code is on the stack right now, so that a look-up from there knows who asks. */
export const now: { running: Job | Frame | undefined } = { running: undefined };

/** The making of one bean or one cycle, or a look-up. It runs synchronously until something makes it wait. */
export class Job implements Caller {
  state: 'new' | 'running' | 'waiting' | 'done' | 'failed' = 'new';
  steps: Steps | undefined = undefined;
  stage = '';
  /** The bean or the error; before that, the instance as soon as it is constructed. */
  result: unknown = undefined;
  /** Of a cycle: the same for each member. */
  members: Map<PlannedBean, unknown> | undefined = undefined;
  /** The beans that were injected somewhere before they were ready. */
  handedOut: Set<PlannedBean> | undefined = undefined;
  waitingFor: readonly Job[] | undefined = undefined;
  /** The async look-ups that its code has made, each with the stage that it made it in. */
  lookups: [Job, string][] | undefined = undefined;
  private promise: Promise<void> | undefined = undefined;
  private notify: (() => void) | undefined = undefined;

  constructor(
    /** In a cycle, the member that is being worked on. */
    public bean: PlannedBean | undefined,
    public caller: Caller | undefined,
    /** Set while its caller cannot wait: what ASYNC_REQUIRED should advise. */
    public syncFix: string | undefined,
    /** Set if a refresh waits for it, which must halt the moment that it fails. */
    public onFailure: ((error: unknown) => void) | undefined,
  ) {}

  get isOver(): boolean {
    return this.state === 'done' || this.state === 'failed';
  }

  /** Resolves on failure too, so no rejection can go unhandled. */
  get settled(): Promise<void> {
    return (this.promise ??= this.isOver
      ? Promise.resolve()
      : new Promise((resolve) => (this.notify = resolve)));
  }

  resultFor(bean: PlannedBean | undefined): unknown {
    if (this.state === 'failed') throw this.result;
    return this.members ? this.members.get(bean!) : this.result;
  }

  end(state: 'done' | 'failed', result: unknown): void {
    this.state = state;
    this.result = result;
    this.steps = this.lookups = this.waitingFor = undefined;
    if (state === 'failed') this.onFailure?.(result);
    this.notify?.();
  }
}

/** Runs a job and the jobs that it yields with a stack of its own, so depth is limited by memory alone. */
export function drive(root: Job, input?: unknown, isError = false): Job {
  const outer = now.running;
  const stack: Job[] = [];
  for (let job: Job | undefined = root; job; input = undefined, isError = false) {
    now.running = job;
    job.state = 'running';
    job.waitingFor = undefined;
    try {
      const step: ReturnType<Steps['next']> = isError ? job.steps!.throw(input) : job.steps!.next(input);
      if (step.done) job.end('done', step.value);
      else if (step.value instanceof Job) stack.push(job, step.value);
      else suspend(job, step.value);
    } catch (error) {
      job.end('failed', error);
    }
    job = stack.pop();
  }
  now.running = outer;
  return root;
}

export function runningCaller(): Caller | undefined {
  const { running } = now;
  return running === undefined || running instanceof Job ? running : running.steps[running.at];
}

/** The jobs that await a promise from the user's code, by the name of the function that awaits it. */
const awaiting = new Map<string, Job>();
let awaited = 0;
let watchedLookups = 0;

/**
 * After an `await`, only the engine's async stack trace still shows whose code is running.
 * AsyncLocalStorage would too, but it slows every promise in the process.
 */
export function awaitingCaller(): Job | undefined {
  if (awaiting.size === 0) return undefined;
  for (const frame of new CallSite(awaitingCaller, 50).allFrames) {
    const job = awaiting.get(frame.getFunctionName() ?? '');
    if (job) return job;
  }
  return undefined;
}

/** Notes that a job's code is presumably waiting for a look-up, so that a deadlock can be seen. */
export function watchLookup(asker: Job, lookup: Job): void {
  (asker.lookups ??= []).push([lookup, asker.stage]);
  watchedLookups++;
  void lookup.settled.then(() => watchedLookups--);
  queueMicrotask(() => breakDeadlock(lookup));
}

/** Promises resume each job in its own async context, which keeps requests apart. */
function suspend(job: Job, on: readonly Job[] | Promise<unknown>): void {
  job.state = 'waiting';
  job.syncFix = undefined;
  if (watchedLookups > 0) queueMicrotask(() => breakDeadlock(job));
  if (!Array.isArray(on)) return awaitPromise(job, on as Promise<unknown>);
  job.waitingFor = on;
  let left = on.length;
  for (const other of on as Job[]) {
    void other.settled.then(() => {
      if (job.waitingFor !== on) return;
      if (other.state === 'failed') drive(job, other.result, true);
      else if (--left === 0) drive(job);
    });
  }
}

function awaitPromise(job: Job, promise: Promise<unknown>): void {
  const name = `haricot:${++awaited}`;
  const resume = async (): Promise<void> => {
    let outcome: [unknown, boolean];
    try {
      outcome = [await promise, false];
    } catch (error) {
      outcome = [error, true];
    }
    if (stopAwaiting(name)) drive(job, ...outcome);
  };
  if (awaiting.size === 0) process.on('beforeExit', failStuckJobs);
  awaiting.set(name, job);
  void Object.defineProperty(resume, 'name', { value: name })();
}

function stopAwaiting(name: string): boolean {
  const wasAwaiting = awaiting.delete(name);
  if (awaiting.size === 0) process.off('beforeExit', failStuckJobs);
  return wasAwaiting;
}

/** The event loop is empty, so nothing can settle these promises, and Node would exit without a word. */
function failStuckJobs(): void {
  for (const [name, job] of [...awaiting]) {
    if (blockersOf(job).length > 0 || !stopAwaiting(name)) continue;
    drive(
      job,
      new Error('its promise can never settle, since the process has nothing left to wait for'),
      true,
    );
  }
}

function blockersOf(job: Job): Job[] {
  const lookups = job.lookups?.flatMap(([lookup, stage]) => (stage === job.stage ? lookup : []));
  return (job.waitingFor ?? lookups ?? []).filter((other) => other.state === 'waiting');
}

function breakDeadlock(job: Job): void {
  const path = job.state === 'waiting' ? shortestPath(job, job, blockersOf) : undefined;
  const lookup = path?.find(({ bean }) => !bean);
  if (!path || !lookup) return;
  const beans = path.slice(1).flatMap(({ bean }) => bean ?? []);
  drive(lookup, circularFailure([beans.at(-1)!, ...beans]), true);
}
