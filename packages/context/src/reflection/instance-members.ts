// What an instance of a class will have, as far as the class tells before there is one.
import type { AbstractClass } from '@haricot/scan';
import { assignmentsIn, lineageOf } from '@haricot/scan/internal';

/** Whether it is a method, an accessor, or a field that the class's text assigns. */
export function hasMember(type: AbstractClass, name: string): boolean {
  return (
    name in Object(type.prototype) ||
    lineageOf(type).some((each) => assignmentsIn(each).some((field) => field.name === name))
  );
}

/** Accessors too. */
export function methodsOf(type: AbstractClass): string[] {
  return lineageOf(type)
    .flatMap((each) => Object.getOwnPropertyNames(each.prototype ?? {}))
    .filter((name) => !(name in Object.prototype));
}

/** Whether its code may give an instance members that it does not name. */
export function mayAddMembers(type: AbstractClass): boolean {
  return lineageOf(type).some((each) =>
    /\bnew Proxy\b|\bObject\.(assign|definePropert)|\bthis\[/.test(Function.prototype.toString.call(each)),
  );
}
