// Learns which promises wait for a look-up's promise. AsyncLocalStorage would slow every promise in the
// process, and tell only who started a look-up, not who waits for it. So a watched promise gets a prototype
// that sees what the language does to it, and Node's promise hooks are on for those moments alone.
// What passes through Promise.all, or was awaited before the look-up began, is not seen.

type Hooks = typeof import('node:v8').promiseHooks;
type AnyPromise = Promise<unknown>;

/** For each promise, the one that it cannot settle without. */
const waitsFor = new WeakMap<AnyPromise, AnyPromise>();
/** `await` wraps a promise of another class. This is the promise of the async function that made each wrapper. */
const asyncFunctionOf = new WeakMap<AnyPromise, AnyPromise>();

let watchedPrototype: object | null | undefined;

/** The promise at the end of the known chain of waits. */
export function awaitedAtLast(promise: AnyPromise): AnyPromise {
  const seen = new Set([promise]);
  for (const each of seen) seen.add(waitsFor.get(each) ?? each);
  return [...seen].at(-1)!;
}

export function watchAwaits(promise: AnyPromise, onNewWait: () => void): void {
  if (watchedPrototype === undefined) {
    const hooks = promiseHooks();
    watchedPrototype = hooks ? prototypeThatWatches(hooks, onNewWait) : null;
  }
  watch(promise);
}

function watch(promise: AnyPromise): void {
  if (watchedPrototype && Object.getPrototypeOf(promise) === Promise.prototype)
    Object.setPrototypeOf(promise, watchedPrototype);
}

function prototypeThatWatches(hooks: Hooks, onNewWait: () => void): object {
  const otherClass = { [Symbol.species]: Promise };
  let isInThen = false;
  return Object.create(Promise.prototype, {
    // `await` and Promise.resolve ask for the class, and make their wrapper next.
    constructor: {
      get(): object {
        if (isInThen) return Promise;
        const stop = forAMoment(
          hooks.onInit((wrapper, asyncFunction) => {
            stop();
            if (asyncFunction !== undefined) asyncFunctionOf.set(wrapper, asyncFunction);
            watch(asyncFunction ?? wrapper);
          }),
        );
        return otherClass;
      },
    },
    // A promise that is resolved with this one calls `then` later, in a job of its own. Anyone else calls it at once.
    then: {
      get(): unknown {
        let resolved: AnyPromise | undefined;
        const stop = forAMoment(hooks.onBefore((promise) => void (resolved = promise)));
        return function (this: AnyPromise, ...handlers: Parameters<AnyPromise['then']>): AnyPromise {
          stop();
          isInThen = true;
          const derived = Promise.prototype.then.apply(this, handlers);
          isInThen = false;
          const isResolving =
            resolved !== undefined && handlers.length === 2 && handlers.every((each) => each?.name === '');
          const waiter = isResolving ? (asyncFunctionOf.get(resolved!) ?? resolved!) : derived;
          waitsFor.set(waiter, this);
          watch(waiter);
          onNewWait();
          return derived;
        };
      },
      set(this: object, value: unknown): void {
        Object.defineProperty(this, 'then', { value, writable: true, configurable: true });
      },
    },
  }) as object;
}

/** Somebody may read a member and do no more, so a hook also ends by itself. */
function forAMoment(stop: unknown): () => void {
  setImmediate(stop as () => void).unref();
  return stop as () => void;
}

/** Bun and Deno have none that work. */
function promiseHooks(): Hooks | undefined {
  try {
    const hooks = (require('node:v8') as typeof import('node:v8')).promiseHooks;
    (hooks.onInit(() => undefined) as () => void)();
    return hooks;
  } catch {
    return undefined;
  }
}
