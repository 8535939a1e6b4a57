// A bean that starts a look-up of its own dependent is sound, and one that awaits that look-up is deadlocked.
// JavaScript has no way to ask which it is. So while such a look-up is pending, its promise and those that come to
// wait for it get a prototype that sees `await` and `then`. When the look-up ends, they all get their own back.
// A wait that passes through Promise.all or a callback is not seen, nor is any under Bun and Deno.
import { promiseTracing as tracing } from '../support/process-state';
import type { Work } from './work';

type AnyPromise = Promise<unknown>;

interface Trace {
  readonly lookup: Work;
  /** The look-up's own promise comes first. */
  readonly promises: AnyPromise[];
  readonly onNewWait: () => void;
}

const traces = new WeakMap<AnyPromise, Trace>();
/**
 * For each promise, the one that it was last seen to wait for. This outlasts a trace, since an async function may
 * go on to await a second look-up. The reference is weak, so that a chain of promises keeps no earlier result.
 */
const waitsFor = new WeakMap<AnyPromise, WeakRef<AnyPromise>>();

/** Starts to trace who awaits a look-up's promise. Returns the function that ends the trace. */
export function traceAwaits(lookup: Work, promise: AnyPromise, onNewWait: () => void): () => void {
  tracing.stopHooks ??= startHooks();
  if (!tracing.stopHooks) return () => undefined;
  const trace: Trace = { lookup, promises: [], onNewWait };
  tracing.traceCount++;
  include(promise, trace);
  return () => {
    for (const each of trace.promises) {
      traces.delete(each);
      Reflect.setPrototypeOf(each, Promise.prototype);
    }
    if (--tracing.traceCount > 0) return;
    tracing.stopHooks!();
    tracing.stopHooks = tracing.job = tracing.lastRead = tracing.wrapped = undefined;
  };
}

/** The traced look-up that a promise is known to wait for. */
export function lookupBehind(promise: AnyPromise): Work | undefined {
  const chain = new Set([promise]);
  for (const each of chain) {
    const trace = traces.get(each);
    if (trace?.promises[0] === each) return trace.lookup;
    chain.add(waitsFor.get(each)?.deref() ?? each);
  }
  return undefined;
}

function include(promise: AnyPromise, trace: Trace): void {
  if (Object.getPrototypeOf(promise) !== Promise.prototype || !Reflect.setPrototypeOf(promise, TRACED))
    return;
  traces.set(promise, trace);
  trace.promises.push(promise);
}

function startHooks(): (() => void) | undefined {
  try {
    return (require('node:v8') as typeof import('node:v8')).promiseHooks.createHook({
      init(wrapper, parent: AnyPromise | undefined) {
        const { lastRead: promise } = tracing;
        tracing.wrapped = promise && promise !== parent ? { promise, wrapper, parent } : undefined;
        tracing.lastRead = undefined;
      },
      before(promise) {
        tracing.jobCount++;
        tracing.job = promise;
      },
      after: () => (tracing.job = tracing.lastRead = tracing.wrapped = undefined),
    }) as () => void;
  } catch {
    // Bun and Deno have no promise hooks.
    return undefined;
  }
}

/** `await` wraps a promise of another class in a new promise, whose parent is the promise of the async function. */
class TracedPromise extends Promise<unknown> {
  static override readonly [Symbol.species] = Promise;
}

const TRACED = Object.create(Promise.prototype, {
  constructor: {
    get(this: AnyPromise): unknown {
      if (!traces.has(this)) return Promise;
      tracing.lastRead = this;
      return TracedPromise;
    },
  },
  then: {
    get: tracedThen,
    set(this: object, value: unknown): void {
      Object.defineProperty(this, 'then', { value, writable: true, configurable: true });
    },
  },
}) as object;

/**
 * Serves each read of `then` on a traced promise. Ordinary code calls `then` at once, but a promise that is resolved
 * with this one calls it in a later job. That difference tells which promise is waiting.
 */
function tracedThen(this: AnyPromise): unknown {
  const { jobCount: readInJob } = tracing;
  const wrapped = tracing.wrapped?.promise === this ? tracing.wrapped : undefined;
  const awaiter = wrapped?.parent ?? wrapped?.wrapper;
  // The async function's own caller may await it before that job runs.
  if (awaiter && traces.has(this)) include(awaiter, traces.get(this)!);

  return function (this: AnyPromise, ...handlers: Parameters<AnyPromise['then']>): AnyPromise {
    const derived = Promise.prototype.then.apply(this, handlers);
    const trace = traces.get(this);
    if (!trace) return derived;
    const resolved = tracing.jobCount === readInJob ? undefined : tracing.job;
    const waiter = (resolved === wrapped?.wrapper ? awaiter : resolved) ?? derived;
    waitsFor.set(waiter, new WeakRef(this));
    include(waiter, trace);
    trace.onNewWait();
    return derived;
  };
}
