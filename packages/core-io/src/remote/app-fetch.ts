// Tells whether the app has set up fetch. Whatever is not known to be the runtime's default counts as the
// app's, since passing a mock or a proxy by is the worse mistake.

/** The texts of the `fetch` of Node, Bun and Deno. An app may replace it before Haricot could note the original. */
const BUILT_IN =
  /'internal\/deps\/undici\/undici'|^function fetch\(\) \{\s*\[native code\]|lazyFetch\(\)\.fetch/;

/** Where every copy of undici, Node's among them, keeps what `setGlobalDispatcher` was given. */
const DISPATCHER_KEYS = [1, 2].map((version) => Symbol.for(`undici.globalDispatcher.${version}`));

/** The `fetch` that the app has set up, or one through its dispatcher. `undefined` if it has set up neither. */
export function appFetch(): typeof fetch | undefined {
  if (typeof fetch !== 'function') return undefined;
  if (!BUILT_IN.test(Function.prototype.toString.call(fetch))) return fetch;
  // Jest gives a test a global object of its own, which Node's fetch does not look at.
  const { runInThisContext } = require('node:vm') as typeof import('node:vm');
  const dispatcher = [globalThis, runInThisContext('globalThis') as object]
    .flatMap((global) => DISPATCHER_KEYS.map((key) => Reflect.get(global, key) as object | undefined))
    .find((each) => each && !isDefaultDispatcher(each));
  return dispatcher && ((url, init) => fetch(url, { ...init, dispatcher } as RequestInit));
}

/** Merely loading undici, as the first call of `fetch` does, installs an `Agent` with no options. */
function isDefaultDispatcher(dispatcher: object): boolean {
  const kind = dispatcher.constructor?.name;
  // undici 8 keeps this adapter under the first key, and the dispatcher itself under the second.
  if (kind === 'Dispatcher1Wrapper') return true;
  const field = (name: string): unknown => {
    const key = Object.getOwnPropertySymbols(dispatcher).find(({ description }) => description === name);
    return key && Reflect.get(dispatcher, key);
  };
  const agent = dispatcher as NodeJS.EventEmitter & { dispatch: unknown };
  return (
    kind === 'Agent' &&
    (field('factory') as { name: string } | undefined)?.name === 'defaultFactory' &&
    Object.values(field('options') ?? {}).every((value) => value === undefined || value === Infinity) &&
    // compose() adds interceptors by putting another dispatch in front of the agent's.
    agent.dispatch === (Object.getPrototypeOf(agent) as typeof agent).dispatch &&
    agent.eventNames().length === 0
  );
}
