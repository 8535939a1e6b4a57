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

/** Maps declared classes to those that an import gives, since a decorator above ours may have replaced a class. */
export function asImported(declared: readonly AbstractClass[], exports: unknown): AbstractClass[] {
  const replaced = new Set(declared.flatMap(originalsOf));
  return declared.filter((type) => !replaced.has(type)).map((type) => exportedFor(type, exports));
}

/** Whether an undecorated subclass only looks like a replacement. It is none if its base class is present too. */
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
