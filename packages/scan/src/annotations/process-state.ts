// All that this package keeps for the whole process. Decorators run when a module loads, before any context
// exists, and Node loads a module once for all contexts. So what is known of modules cannot belong to a context.
import { FileCache } from '@haricot/core-io/internal';
import type { AbstractClass, Use } from './uses';

interface Records {
  /**
   * The annotations of each class. A standard member decorator is not told its class, so it uses `Symbol.metadata` as
   * the key.
   */
  readonly uses: WeakMap<object, Use[]>;
  /**
   * The classes whose file has not been looked up yet. This list and `byFile` hold classes strongly, because nothing
   * else keeps a component alive if its module does not export it.
   */
  readonly unfiled: AbstractClass[];
  /** The classes of each file's latest evaluation. */
  readonly byFile: Map<string, AbstractClass[]>;
  /** The files that scans are loading now. A module cannot tell which context is loading it. */
  readonly loading: Set<{ file: string; isSync: boolean; misuse?: Error }>;
  /** The number of recorded uses. A cache of what annotations say is valid for as long as this number is unchanged. */
  count?: number;
  // The next two are optional, because an older copy of Haricot may have created the records.
  wrappers?: Record<'latest' | 'earlier', WeakMap<object, AbstractClass>>;
  finalClasses?: WeakMap<object, AbstractClass>;
}

/** What a scan last got from a file. */
interface LastLoad {
  readonly classes: readonly AbstractClass[];
  readonly exported: readonly AbstractClass[];
  /** What `require` returned. Unlike an importer's result, it is the same object until the file runs again. */
  readonly required: unknown;
}

/** The records live on the global object, so that two installed copies of Haricot see each other's classes. */
export const records: Records = ((globalThis as Record<symbol, Records | undefined>)[
  Symbol.for('haricot.records.1')
] ??= { uses: new WeakMap(), unfiled: [], byFile: new Map(), loading: new Set() });

/**
 * A class and its wrappers share one prototype. `latest` maps that prototype to the last of them to be annotated, and
 * `earlier` maps each of them to the one before it.
 */
export const wrappers = (records.wrappers ??= { latest: new WeakMap(), earlier: new WeakMap() });

/** For a class with standard decorators, the class that its declaration gave once all of them had run. */
export const finalClasses = (records.finalClasses ??= new WeakMap());

/** Maps a file's canonical path to the path that it was imported by, which is its key in `records.byFile`. */
export const spellings = new Map<string, string>();
export const indexedFiles = new Set<string>();

/** The last load of each file, with which a scan in any context can tell that the file has run again. */
export const lastLoadByFile = new Map<string, LastLoad>();

/** The folders of unpacked archives. Node keeps their modules for good, whichever context loaded them. */
export const unpackedFolders = new Set<string>();

/** A bounded cache of whether each file may use decorators, so that a later scan reads only the files that changed. */
export const prefilterResults = new FileCache<boolean>();
