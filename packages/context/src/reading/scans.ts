import type { Task } from '@haricot/core-io/internal';
import type { AbstractClass } from '@haricot/scan';
import { originOf, scan, siteOf, type ScanReport } from '@haricot/scan/internal';
import type { ComponentScanOptions } from '../decorators/configuration';
import type { ContextSetup } from '../definitions/context-setup';
import { resolveBasePackages } from './base-packages';

interface DoneScan {
  readonly options: ComponentScanOptions;
  readonly basePackages: readonly string[];
  readonly declaringClass: AbstractClass | undefined;
  readonly report: ScanReport;
}

/** Remembers the scans of one reading, so that the trial reading and the real one do not both run them. */
export class Scans {
  private done: DoneScan[] = [];

  constructor(private readonly setup: ContextSetup) {}

  *run(
    options: ComponentScanOptions,
    caller: ContextSetup['caller'],
    declaringClass: AbstractClass | undefined,
  ): Task<ScanReport> {
    const origin = originOf(caller, declaringClass && siteOf(declaringClass));
    const basePackages = resolveBasePackages(options, this.setup, origin.file, declaringClass);
    // A profile's settings may give a placeholder another value than it had in the trial reading.
    const earlier = this.done.find(
      (each) =>
        each.options === options &&
        each.declaringClass === declaringClass &&
        String(each.basePackages) === String(basePackages),
    );
    if (earlier) return earlier.report;
    const report = yield* scan({
      basePackages,
      baseClasses: options.basePackageClasses,
      classPath: this.setup.context.getClassPath(),
      origin,
      declaringClass,
      options: { ...options, ...this.setup.loading },
    });
    this.done.push({ options, basePackages, declaringClass, report });
    return report;
  }

  forget(): void {
    this.done = [];
  }
}
