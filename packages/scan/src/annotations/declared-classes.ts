// A class that a module declares as it loads is kept for scans. One that a callback declares later is the app's to drop.
import { setImmediate } from 'node:timers';
import { isInJest } from './jest';
import { late, records, release } from './process-state';
import { ownSiteOf, type AbstractClass } from './records';

export function noteDeclaration(type: AbstractClass): void {
  records.unfiled.push(type);
  if (release.isScheduled) return;
  release.isScheduled = true;
  // Jest drops all records with the test file, and warns of code that looks at them afterwards.
  if (isInJest()) return;
  // Reading a call site is slow, so it waits until the code that is starting up has had its turn.
  setImmediate(releaseLateClasses).unref();
}

/** Takes the classes that have been declared since the last call. */
export function takeUnfiled(): AbstractClass[] {
  return [...alive(late.unfiled.splice(0)), ...records.unfiled.splice(0)];
}

export function filedUnder(file: string): AbstractClass[] {
  return [...(records.byFile.get(file) ?? []), ...alive(late.byFile.get(file) ?? [])];
}

export function fileUnder(file: string, types: readonly AbstractClass[]): void {
  records.byFile.set(
    file,
    types.filter((type) => !isLate(type)),
  );
  late.byFile.set(file, weakly(types.filter(isLate)));
}

/** Filed or not. It reads no call site. */
export function declaredClasses(): AbstractClass[] {
  return [...[...records.byFile.keys()].flatMap(filedUnder), ...alive(late.unfiled), ...records.unfiled];
}

function releaseLateClasses(): void {
  release.isScheduled = false;
  // Pruning the list only when it has doubled keeps the cost for each class constant.
  if (late.unfiled.length > 2 * release.survivors) {
    late.unfiled = late.unfiled.filter((reference) => reference.deref());
    release.survivors = late.unfiled.length;
  }
  for (const type of records.unfiled.splice(0)) {
    if (isLate(type)) late.unfiled.push(new WeakRef(type));
    else records.unfiled.push(type);
  }
}

function isLate(type: AbstractClass): boolean {
  return ownSiteOf(type)?.isAfterLoading === true && !isInJest();
}

function weakly(types: readonly AbstractClass[]): WeakRef<AbstractClass>[] {
  return types.map((type) => new WeakRef(type));
}

function alive(references: readonly WeakRef<AbstractClass>[]): AbstractClass[] {
  return references.flatMap((reference) => reference.deref() ?? []);
}
