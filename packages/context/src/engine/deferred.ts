import type { Provider } from '../definitions/dependencies';
import { holdsScopedBean } from '../plan/graph-checks';
import type { Lookup } from './lookup';

export function providerOf(lookup: Lookup): Provider<unknown> {
  return { get: () => lookup.get(), getAsync: () => lookup.getAsync() };
}

/** Stands for a bean. It keeps the first that it gets, unless that belongs to a scope. */
export function proxyOf(lookup: Lookup): object {
  const { link, needs } = lookup;
  const isScoped = needs.some(holdsScopedBean);
  let kept: object | undefined;
  const target = (): object => (isScoped ? lookup.get() : (kept ??= lookup.get() as object)) as object;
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
