import { dirname } from 'node:path';
import { ClassPath } from '@haricot/core-io';
import { runAsync, runSync, type Task } from '@haricot/core-io/internal';
import type { CallSite } from './annotations/call-site';
import type { Class } from './annotations/records';
import type { SkippedFile } from './finding/file-rules';
import { captureCaller, originOf } from './loading/scan-origin';
import { scan, type ScanOptions } from './scan';

/** What a scan found. */
export interface ScanResult {
  /** The components, each listed once, in root order, then path order, then declaration order. */
  readonly components: Class[];
  /** The code that was not run, and why. */
  readonly skipped: SkippedFile[];
}

/** Finds the components in base packages, with or without a context. It runs only files that use decorators. */
export class ComponentScanner {
  /** The classpath defaults to the folder of the file that calls `scan`. */
  constructor(
    private readonly classPath?: ClassPath,
    private readonly options: ScanOptions = {},
  ) {}

  /**
   * A base package is `'./x'` (from the calling file), an absolute path, `'com.acme.app'` (in every
   * classpath root) or `'npm:name/folder'`. None means the calling file's folder. Throws SCAN_FAILED
   * for one that exists nowhere, and for a file that throws.
   */
  scan(...basePackages: string[]): ScanResult {
    const caller = captureCaller(ComponentScanner.prototype.scan);
    return runSync(this.run(basePackages, caller), 'Write: await scanner.scanAsync(…)');
  }

  /** Works like {@link scan}, and can also load modules that need an asynchronous `import()`. */
  scanAsync(...basePackages: string[]): Promise<ScanResult> {
    return runAsync(this.run(basePackages, captureCaller(ComponentScanner.prototype.scanAsync)));
  }

  private *run(basePackages: string[], caller: CallSite): Task<ScanResult> {
    const origin = originOf(caller);
    const classPath = this.classPath ?? new ClassPath([dirname(origin.file)]);
    const { components, skipped } = yield* scan({ basePackages, classPath, origin, options: this.options });
    return { components: [...components.keys()], skipped };
  }
}
