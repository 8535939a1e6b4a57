import type { Provider } from '../definitions/dependencies';
import type { Lookup } from './lookup';

const PROVIDER = { canWait: false, advice: 'Write: await provider.getAsync()' };
const PROXY = { canWait: false, advice: 'Inject provider() in place of lazy(), and await its getAsync().' };

export function providerOf(lookup: Lookup): Provider<unknown> {
  return { get: () => lookup.get(undefined, PROVIDER), getAsync: () => lookup.getAsync() };
}

/** Stands for a bean. It keeps the first that it gets, unless that belongs to a scope, or may yet fail. */
export function lazyProxyOf(lookup: Lookup): object {
  const { engine, link, needs } = lookup;
  let kept: object | undefined;
  const target = (): object => {
    const bean = kept ?? (lookup.get(undefined, PROXY) as object);
    if (
      !kept &&
      needs.every((need) =>
        need.scope === 'singleton' ? engine.peek(need) !== undefined : !need.holdsScopedBean,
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
    get(_, key): unknown {
      const bean = target();
      const value: unknown = Reflect.get(bean, key);
      // Bound to the bean itself, since a proxy has none of its #private fields.
      return typeof value === 'function' && key !== 'constructor' && !Object.hasOwn(bean, key)
        ? value.bind(bean)
        : value;
    },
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
