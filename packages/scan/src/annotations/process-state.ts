// All that this package keeps for the whole process. Decorators run when a module loads, before any context
// exists, and Node loads a module once for all contexts. So what is known of modules cannot belong to a context.
import { DiskMemory } from '@haricot/core-io/internal';
import type { AbstractClass, Use } from './uses';

interface Records {
  /** By class, or by `Symbol.metadata` object: a standard member decorator is not told its class. */
  readonly uses: WeakMap<object, Use[]>;
  /** Held strongly, as is `byFile`: nothing else keeps a module's component alive if it is not exported. */
  readonly unfiled: AbstractClass[];
  /** The classes of each file's latest evaluation. */
  readonly byFile: Map<string, AbstractClass[]>;
  /** The files that scans are loading now. A module cannot tell which context is loading it. */
  readonly loading: Set<{ file: string; isSync: boolean; misuse?: Error }>;
  /** How many uses there are. While it stays, so does all that was learnt from them. */
  count?: number;
  // An older copy of Haricot may have made the records without these.
  wrappers?: Record<'latest' | 'earlier', WeakMap<object, AbstractClass>>;
  finalClasses?: WeakMap<object, AbstractClass>;
}

/** What a scan last got from a file. */
interface LastLoad {
  readonly classes: readonly AbstractClass[];
  readonly exported: readonly AbstractClass[];
  /** Unlike an importer, `require` gives the same object for as long as an evaluation lasts. */
  readonly required: unknown;
}

/** On the global object, so that two installed copies of Haricot see each other's classes. */
export const records: Records = ((globalThis as Record<symbol, Records | undefined>)[
  Symbol.for('haricot.records.1')
] ??= { uses: new WeakMap(), unfiled: [], byFile: new Map(), loading: new Set() });

/** For each prototype, the latest annotated class that has it. For each such class, the one that had it before. */
export const wrappers = (records.wrappers ??= { latest: new WeakMap(), earlier: new WeakMap() });

/** For a class with standard decorators, the class that its declaration gave once all of them had run. */
export const finalClasses = (records.finalClasses ??= new WeakMap());

/** The keys of `records.byFile`, which are paths as they were imported, by their identity. One entry for each file. */
export const spellings = new Map<string, string>();
export const indexedFiles = new Set<string>();

/** One entry for each file, by which the scan of any context sees that the file has run again. */
export const lastLoadByFile = new Map<string, LastLoad>();

/** Node keeps the modules of an unpacked archive for good, whichever context loaded them. */
export const unpackedFolders = new Set<string>();

/** Whether a file may use decorators, so that a further context reads only the files that have changed. It is bounded. */
export const prefilterResults = new DiskMemory<boolean>();
