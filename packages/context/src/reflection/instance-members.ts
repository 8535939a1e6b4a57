// These functions predict an instance's members from its class, before any instance exists.
import type { AbstractClass } from '@haricot/scan';
import { assignmentsIn, lineageOf } from '@haricot/scan/internal';

/** Tells whether a name is that of a method, an accessor, or a field that the class's source text assigns. */
export function hasMember(type: AbstractClass, name: string): boolean {
  return (
    name in Object(type.prototype) ||
    lineageOf(type).some((each) => assignmentsIn(each).some((field) => field.name === name))
  );
}

/** Returns the names of the methods and accessors of a class and its base classes. */
export function methodsOf(type: AbstractClass): string[] {
  return lineageOf(type)
    .flatMap((each) => Object.getOwnPropertyNames(each.prototype ?? {}))
    .filter((name) => !(name in Object.prototype));
}

/** Tells whether a class's code may give an instance members that it does not name. */
export function mayAddMembers(type: AbstractClass): boolean {
  return lineageOf(type).some((each) =>
    /\bnew Proxy\b|\bObject\.(assign|definePropert)|\bthis\[/.test(Function.prototype.toString.call(each)),
  );
}
