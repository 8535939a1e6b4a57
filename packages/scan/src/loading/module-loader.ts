import { realpathSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { HaricotError } from '@haricot/core-io';
import {
  canWait,
  codeOf,
  importAtRunTime,
  isInstalled,
  isPromise,
  messageOf,
  nodeModule,
  requireAtRunTime,
  settle,
  wait,
  type Task,
} from '@haricot/core-io/internal';
import { CallSite, displayPath } from '../annotations/call-site';
import { declaredIn, noteEvaluation, spellingThatRan } from '../annotations/declarations';
import { identityOf, preservesSymlinks, spelledFrom } from '../annotations/file-identity';
import { records } from '../annotations/process-state';
import { siteOf, type AbstractClass } from '../annotations/records';
import { isTypeScript, type Packages } from '../finding/package-info';
import { hintOnRawDecorators } from './raw-decorators';
import { dropReloadedClasses } from './reloads';

/** The code that asked for a scan. */
export interface Origin {
  /** The declaring file: relative base packages start from its folder. */
  readonly file: string;
  readonly isModule: boolean;
  /** Files that wait for the scan. Loading one of them would deadlock, or run it twice. */
  readonly callers: readonly string[];
}

export type Importer = (fileUrl: string) => unknown;

type LoadStrategy = 'require' | 'either' | 'import' | 'vitest';

const IMPORTS_THE_ENTRY =
  'It imports, perhaps indirectly, the file that starts the context. Move what it needs from there ' +
  'into a file of its own.';

/** Why a module failed, keyed by the first class that it declared. An ES module that has failed never runs again. */
const failures = new WeakMap<AbstractClass, unknown>();

/** Loads each file in the same way as the user's own `import` does, so that both get the same classes. */
export class ModuleLoader {
  private readonly entryFiles = entryFiles();
  private readonly isInJest = isInJest();
  private readonly keepsLinks = preservesSymlinks();
  private readonly required = requiredFilesOnWindows();
  private readonly waitingFiles: Set<string>;

  constructor(
    private readonly origin: Origin,
    private readonly packages: Packages,
    private readonly importer: Importer | undefined,
  ) {
    this.waitingFiles = new Set([...new Set([origin.file, ...origin.callers])].map(identityOf));
  }

  reasonAgainst(identity: string): string | undefined {
    if (this.entryFiles.includes(identity)) return "it is the process's entry file";
    return this.waitingFiles.has(identity) ? 'it is loaded already' : undefined;
  }

  /** Chooses the path to load a file by: the one that it has run under, or else what Node makes of `imported`. */
  spellingOf(identity: string, imported: string): string {
    const expected = imported === identity || this.keepsLinks ? imported : realpathSync(imported);
    if (spellingThatRan(expected) === expected) return expected;
    return spellingThatRan(identity) ?? this.required.get(identity.toLowerCase()) ?? expected;
  }

  /** Works like {@link spellingOf}, for a path that was not found through a base package. */
  locate(path: string): string {
    const identity = identityOf(path);
    return this.spellingOf(identity, path === identity ? spelledFrom(this.origin.file, path) : path);
  }

  /** Gives the file's exports, or `undefined` if it was loaded before and cannot be asked again. */
  *load(file: string, identity?: string): Task<unknown> {
    const strategy = this.strategyFor(file);
    // This call also files the classes that were declared earlier, so that they are not credited to this load.
    const [known] = declaredIn(file);
    const url = known && siteOf(known)?.url;
    const isKnownModule = known && (url !== undefined || strategy === 'either');
    // A query makes a module of its own, which require() cannot name.
    const canRequire = !this.importer && !url?.includes('?');
    const isSync = canRequire && (strategy === 'require' || (strategy === 'either' && !(yield* canWait())));
    const loading: { file: string; isSync: boolean; misuse?: Error } = { file, isSync };
    records.loading.add(loading);
    try {
      if (known && !isSync && !(yield* canWait()) && (strategy !== 'require' || url))
        return loadedBefore(known);
      let exports: unknown;
      try {
        exports = isSync ? requireAtRunTime(file) : yield* this.import(file, strategy, url);
      } catch (error) {
        const mayWait = yield* canWait();
        if (isSync && isKnownModule && !mayWait && cannotBeRequired(error)) return loadedBefore(known);
        // In a package with no "type", this error is the only sign that a file must be imported.
        if (!isSync || !mayWait || !needsImport(error)) throw error;
        loading.isSync = false;
        exports = yield* this.import(file, strategy, url);
      }
      if (loading.misuse) throw loading.misuse;
      if (isSync || !known) noteEvaluation(file, identity ?? identityOf(file));
      if (spellingThatRan(file) === file) dropReloadedClasses(file, exports, loading.isSync);
      return exports;
    } catch (cause) {
      const [declared] = declaredIn(file);
      if (declared && !cannotBeRequired(cause) && codeOf(cause) !== 'ASYNC_REQUIRED')
        failures.set(declared, cause);
      throw loading.misuse ?? (yield* explain(file, cause));
    } finally {
      records.loading.delete(loading);
    }
  }

  private strategyFor(file: string): LoadStrategy {
    const isModule = this.packages.isModule(file);
    if ('__vitest_worker__' in globalThis && !isInstalled(file) && (isModule || isTypeScript(file)))
      return 'vitest';
    if (this.isInJest) {
      // Jest's require gives a second copy of what it runs as an ES module.
      const runsModules = 'SourceTextModule' in (require('node:vm') as object);
      return runsModules && (isModule || (isTypeScript(file) && this.origin.isModule)) ? 'import' : 'require';
    }
    if (!isModule) return 'require';
    if ('Bun' in globalThis || 'Deno' in globalThis) return 'either';
    // tsx's require also gives a second copy of an ES module, and ts-node's ESM loader has no require at all.
    return isTypeScript(file) || (this.origin.isModule && isTypeScript(this.origin.file))
      ? 'import'
      : 'either';
  }

  private *import(file: string, strategy: LoadStrategy, knownUrl: string | undefined): Task<unknown> {
    const url = pathToFileURL(file).href;
    const reason = `${displayPath(file)} can only be loaded asynchronously here.`;
    if (this.importer) {
      const loaded = this.importer(url);
      const isAwaited = isPromise(loaded) && (yield* canWait());
      return yield* settle(reason, isAwaited ? unlessDeadlocked(loaded) : loaded);
    }
    return yield* wait(reason, () =>
      unlessDeadlocked(strategy === 'vitest' ? importInVitest(file) : importAtRunTime(knownUrl ?? url)),
    );
  }
}

function loadedBefore(known: AbstractClass): undefined {
  if (failures.has(known)) throw failures.get(known);
  return undefined;
}

function needsImport(error: unknown): boolean {
  const code = codeOf(error);
  // Bun's error has no code.
  const isBuns = 'Bun' in globalThis && messageOf(error).startsWith('require() async module');
  return code === 'ERR_REQUIRE_ASYNC_MODULE' || code === 'ERR_REQUIRE_ESM' || isBuns;
}

function cannotBeRequired(error: unknown): boolean {
  return needsImport(error) || codeOf(error) === 'ERR_REQUIRE_CYCLE_MODULE';
}

/**
 * Lists the required files by their paths in lower case. Only this cache shows how a file with no class was spelled.
 */
function requiredFilesOnWindows(): Map<string, string> {
  const files = process.platform === 'win32' ? Object.keys(require.cache) : [];
  return new Map(files.map((file) => [file.toLowerCase(), file]));
}

/** Refuses to start a context from a file that a scan is loading. */
export function assertNotScanned(): void {
  if (records.loading.size === 0) return;
  const callers = new CallSite(assertNotScanned, Infinity).files;
  const loading = [...records.loading].findLast(({ file, isSync }) => isSync || callers.includes(file));
  if (!loading) return;
  throw (loading.misuse = new HaricotError(
    'ILLEGAL_STATE',
    `${displayPath(loading.file)}, or a file that it imports, starts a context while it is being scanned. ` +
      'Start the context from a file with no decorators, or leave this one out with excludeFilters.',
  ));
}

/** The environment variable alone is not enough, because a process that a test starts inherits it. */
function isInJest(): boolean {
  return (
    'JEST_WORKER_ID' in process.env &&
    Object.keys(nodeModule().createRequire(process.execPath).extensions ?? {}).length === 0
  );
}

function entryFiles(): string[] {
  const main = require.main?.filename;
  return [main, process.argv[1]].flatMap((file) => {
    if (!file) return [];
    try {
      // `node dist/main` and `node .` name the file as require() would.
      return identityOf(file === main ? file : nodeModule().createRequire(file).resolve(file));
    } catch {
      // An argument that names no file, as under `node --eval`, is no entry file.
      return [];
    }
  });
}

/** Imports through Vitest, because an installed library's own `import()` bypasses Vitest's transform. */
async function importInVitest(file: string): Promise<unknown> {
  const { vi } = (await importAtRunTime('vitest')) as {
    vi: { importActual(file: string): Promise<unknown> };
  };
  return vi.importActual(file);
}

/**
 * Rejects if the process runs out of work. Importing a module that awaits the scan never settles, and Node would exit
 * silently.
 */
function unlessDeadlocked(loading: Promise<unknown>): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const onIdle = (): void => reject(new Error(`Loading it can never finish. ${IMPORTS_THE_ENTRY}`));
    process.once('beforeExit', onIdle);
    void loading.then(resolve, reject).finally(() => process.off('beforeExit', onIdle));
  });
}

function* explain(file: string, cause: unknown): Task<unknown> {
  const code = codeOf(cause);
  if (code === 'ASYNC_REQUIRED') return cause;
  if (needsImport(cause) && !(yield* canWait())) {
    const reason = `${displayPath(file)} is an ES module that require() cannot load, as with a top-level await.`;
    yield* wait(reason, () => Promise.resolve());
  }
  const message = messageOf(cause);
  const lines = [`The scan cannot load ${displayPath(file)}: ${message}`];
  const hint = hintOnRawDecorators(file, cause);
  if (hint) lines.push(hint);
  if (code === 'ERR_REQUIRE_CYCLE_MODULE') lines.push(IMPORTS_THE_ENTRY);
  if (/before initialization/.test(message)) {
    const origin = /^\s+at .*/m.exec(String((cause as Error).stack))?.[0] ?? '';
    lines.push(
      origin,
      'Files that import each other use a class before it exists. Inject it with forwardRef(() => TheClass), and ' +
        'give the parameter or field a type that emits no metadata, such as InstanceType<typeof TheClass>. ' +
        'If the two constructors need each other, wrap the key in lazy() or provider().',
    );
  }
  return new HaricotError('SCAN_FAILED', lines.join('\n'), { cause });
}
