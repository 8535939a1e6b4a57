import type { LookupOptions, Provider } from '../definitions/injectables';
import type { Lookup } from './lookup';

const PROVIDER = { canWait: false, asyncFix: 'Write: await provider.getAsync()' };

export function providerOf(lookup: Lookup): Provider<unknown> {
  return {
    get: (options?: unknown) => lookup.get(argsIn(options), PROVIDER),
    getAsync: (options?: unknown) => lookup.getAsync(argsIn(options)),
  };
}

/** `provider.get` may be passed as a callback, so its argument need not be an options object. */
function argsIn(options: unknown): readonly unknown[] | undefined {
  const args = (options as LookupOptions | null | undefined)?.args;
  return Array.isArray(args) ? args : undefined;
}

/** Makes a proxy that looks its bean up on first use. It keeps that bean, unless the bean is scoped or may yet fail. */
export function lazyProxyOf(lookup: Lookup, writtenType: string | undefined): object {
  const instead = writtenType
    ? `Provider<${writtenType}> in place of @Lazy`
    : 'provider() in place of lazy()';
  const mode = { canWait: false, asyncFix: `Inject ${instead}, and await its getAsync().` };
  const { engine, link, dependencies } = lookup;
  let kept: object | undefined;
  const target = (): object => {
    const bean = kept ?? (lookup.get(undefined, mode) as object);
    if (
      !kept &&
      dependencies.every((dependency) =>
        dependency.scope === 'singleton'
          ? engine.peek(dependency) !== undefined
          : !dependency.holdsScopedBean,
      )
    )
      kept = bean;
    return bean;
  };
  // With the declared class's prototype, `instanceof` needs no bean.
  const shell = Object.create(
    link.kind === 'bean' && link.type ? (link.type.prototype as object) : null,
  ) as object;

  return new Proxy(shell, {
    get: (_, key) => boundMember(target(), key),
    set: (_, key, value) => Reflect.set(target(), key, value),
    has: (_, key) => Reflect.has(target(), key),
    deleteProperty: (_, key) => Reflect.deleteProperty(target(), key),
    ownKeys: () => Reflect.ownKeys(target()),
    getOwnPropertyDescriptor(_, key) {
      const descriptor = Reflect.getOwnPropertyDescriptor(target(), key);
      return descriptor && { ...descriptor, configurable: true };
    },
  });
}

/** An inherited function is bound to its owner, since a proxy lacks the owner's #private fields. */
function boundMember(owner: object, key: string | symbol): unknown {
  const value: unknown = Reflect.get(owner, key);
  if (typeof value !== 'function' || key === 'constructor' || Object.hasOwn(owner, key)) return value;
  // `bind` would lose the members of a function that has some, as a query builder or a class does.
  return new Proxy(value, {
    apply: (callable, _, args) => Reflect.apply(callable, owner, args) as unknown,
    get: (callable, name) =>
      name in Function.prototype ? (Reflect.get(callable, name) as unknown) : boundMember(callable, name),
  });
}
