// TypeScript's libraries and Node's globals are not read. This file holds what is known of the usual ones.
import { GLOBAL, type ResolvedSymbol } from './scope';

/** These globals extend nothing, so no package need be searched for them. */
const STANDALONE = new Set(
  `Array ReadonlyArray ArrayLike Map ReadonlyMap WeakMap Set ReadonlySet WeakSet Promise PromiseLike Date RegExp Error
  Console URL URLSearchParams Intl Object Function String Number Boolean Symbol BigInt ArrayBuffer Uint8Array EventTarget
  Iterable AsyncIterable Iterator AsyncIterator Disposable AsyncDisposable PropertyKey Partial Required Readonly Pick
  Omit Record Exclude Extract NonNullable Parameters ConstructorParameters ReturnType InstanceType Awaited`.split(
    /\s+/,
  ),
);

export const isStandalone = (name: string): boolean => STANDALONE.has(name);

/** Whether a library may give a global supertypes. One that exists at run time may be only added to by what was read. */
export function hasUnreadSupertypes({ id, declarations }: ResolvedSymbol): boolean {
  if (!id.startsWith(GLOBAL)) return false;
  const [name = ''] = id.slice(GLOBAL.length).split('.');
  return !isStandalone(name) && (declarations.length === 0 || name in globalThis);
}
