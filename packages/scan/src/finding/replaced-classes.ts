import { HaricotError } from '@haricot/core-io';
import { componentOptionsOf } from '../annotations/component';
import { isClassSyntax, signatureOf } from '../annotations/function-text';
import {
  isClassLike,
  isSubclass,
  originalsOf,
  ownSiteOf,
  siteOf,
  type AbstractClass,
} from '../annotations/records';

/** A decorator above ours may put another class in a declared one's place. These are the classes that an import gives. */
export function asImported(declared: readonly AbstractClass[], exports: unknown): AbstractClass[] {
  const replaced = new Set(declared.flatMap(originalsOf));
  return declared.filter((type) => !replaced.has(type)).map((type) => exportedFor(type, exports));
}

/** An undecorated subclass has replaced nothing if its base class is there too. */
export function isMixin(type: AbstractClass, present: ReadonlySet<AbstractClass>): boolean {
  return !ownSiteOf(type) && originalsOf(type).some((original) => present.has(original));
}

function exportedFor(type: AbstractClass, exports: unknown): AbstractClass {
  const exported = (name: string): unknown =>
    Object.hasOwn(Object(exports) as object, name) && Reflect.get(exports as object, name);
  const named = exported(type.name);
  if (named === type) return type;
  const wrapper = [named, exported('default'), exports]
    .filter(isClassLike)
    .find((each) => each.prototype === type.prototype);
  if (wrapper) return wrapper;
  if (!isClassLike(named) || ownSiteOf(named) || !componentOptionsOf(type)) return type;
  if (!isSubclass(named, type) && (isClassSyntax(named) || !signatureOf(named)!.isWrapper)) return type;
  throw new HaricotError(
    'SCAN_FAILED',
    `A decorator replaces ${type.name} (${String(siteOf(type))}) after @Component has marked it, so the bean would not be ` +
      "the class that you import. Put Haricot's decorators above that one.",
  );
}
