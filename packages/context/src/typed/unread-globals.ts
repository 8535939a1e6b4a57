import type { DeclarationFacts } from '@haricot/types';
import { nameOf } from './type-ids';

/** Nothing in TypeScript's libraries extends these. */
const FINAL = /^global#(Date|RegExp|URL|Promise)$/;

const prototypeOf = (id: string): object | undefined =>
  (Reflect.get(globalThis, id.slice('global#'.length)) as { prototype?: object } | undefined)?.prototype;

/**
 * Tells why a bean may be of a wanted type through a global whose supertypes were not read. Those can only be other
 * globals of the libraries, and where both are classes, run time knows whether one extends the other.
 */
export function doubtAboutGlobals(
  unread: readonly string[],
  wanted: string,
  declaration: DeclarationFacts | undefined,
): string | undefined {
  if (!wanted.startsWith('global#') || FINAL.test(wanted)) return undefined;
  const base = prototypeOf(wanted);
  if (declaration && !base) return undefined;
  const suspect = unread.find((id) => {
    const own = prototypeOf(id);
    return id !== wanted && (!base || !own || Object.prototype.isPrototypeOf.call(base, own));
  });
  return (
    suspect &&
    `the supertypes of the global ${nameOf(suspect)} are not read. Write "${nameOf(suspect)} & ${nameOf(wanted)}" or "implements ${nameOf(wanted)}" if it is one, or else name the beans with @Autowired`
  );
}
