import { declaredIn } from '../annotations/declarations';
import { records, lastLoadByFile } from '../annotations/process-state';
import { siteOf, type AbstractClass } from '../annotations/records';
import { exportedClasses } from './given-modules';

/**
 * Forgets the classes of a file's earlier run. If the new run declared nothing, only its exports show that they are
 * old.
 */
export function dropReloadedClasses(file: string, exports: unknown, isRequired: boolean): void {
  const isExported = (type: AbstractClass): boolean => {
    const named = Object(exports) as Record<string, unknown>;
    return exports === type || named[type.name] === type || named.default === type;
  };
  const seen = lastLoadByFile.get(file);
  const required = isRequired ? exports : undefined;
  const isReloaded =
    seen?.required && required
      ? seen.required !== required
      : seen?.exported.length && !seen.exported.some(isExported);
  if (seen && isReloaded) {
    const newer = declaredIn(file).filter((type) => !seen.classes.includes(type));
    // An older evaluation comes back after Jest's isolateModules.
    const exported = (): AbstractClass[] =>
      exportedClasses(exports).filter((type) => siteOf(type)?.file === file);
    records.byFile.set(file, newer.length > 0 ? newer : exported());
  }
  const classes = records.byFile.get(file) ?? [];
  lastLoadByFile.set(file, { classes, exported: classes.filter(isExported), required });
}
