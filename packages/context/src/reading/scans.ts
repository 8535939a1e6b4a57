import { HaricotError } from '@haricot/core-io';
import type { Task } from '@haricot/core-io/internal';
import type { AbstractClass } from '@haricot/scan';
import {
  identityOf,
  isBundle,
  NEEDS_PLUGIN,
  originOf,
  scan,
  siteOf,
  type PluginScan,
  type ScanReport,
} from '@haricot/scan/internal';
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
    homeSource: () => string | undefined,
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
    const { haricotPlugin: plugin } = options as { haricotPlugin?: PluginScan };
    const lacksModules = (): boolean =>
      !this.setup.loading.modules && !plugin?.bundled && (Boolean(plugin?.unknown) || isBundle(origin.file));
    const hints = [
      ...(plugin?.unknown ? [`The plugin could not tell its files: ${plugin.unknown}.`] : []),
      NEEDS_PLUGIN,
    ];
    const scanning = scan({
      basePackages,
      baseClasses: options.basePackageClasses,
      classPath: this.setup.context.getClassPath(),
      origin,
      declaringClass,
      options: { ...options, ...this.setup.loading },
      plugin,
      homeSource: plugin?.bundled && homeSource(),
    });
    let report: ScanReport;
    try {
      report = yield* scanning;
    } catch (error) {
      if (!(error instanceof HaricotError && error.message.startsWith('The base package') && lacksModules()))
        throw error;
      throw new HaricotError(error.code, [error.message, ...hints].join('\n'), { cause: error });
    }
    // A bundle may well scan real files, such as plugins beside it.
    const isOwn = (file: string): boolean => identityOf(file) === identityOf(origin.file);
    if ([...report.components.values()].every(isOwn) && lacksModules()) {
      const place = declaringClass && String(siteOf(declaringClass));
      this.setup.warnings.add(
        'SCAN_IN_BUNDLE',
        place,
        'This scan has no modules, so it finds only the components that something imports',
        ...hints,
      );
    }
    this.done.push({ options, basePackages, declaringClass, report });
    return report;
  }

  forget(): void {
    this.done = [];
  }
}
