import type { FileFacts, Identities } from './facts';

/**
 * Before its own code runs, a stamped file pushes onto `globalThis[Symbol.for('haricot.types')]` its stamp's version,
 * its JSON and its bindings. They are not wrapped in an array, which V8 would have to compile for each file.
 */
export type StampPart = number | string | (() => unknown);

/** The JSON of a stamp of version 1. */
export interface StampData {
  /** The stamped file, from its package's root, with `/`. A bundler's plugin leaves it out. */
  readonly output?: string;
  /** The hash in the file's mark, if another stamp has the file in `reads`. A minifier drops the mark and keeps this. */
  readonly hash?: string;
  /**
   * The id of the class that each binding gives. There is a binding for every top-level class of the file, and for each
   * class of another package in `facts.declarations` whose module the file loads anyway. A binding of the second kind
   * gives the module's exports, and the names after the id lead from there to the class.
   */
  readonly bound: readonly (readonly [id: string, ...names: string[]])[];
  /** The facts are absent if the file has no decorator. */
  readonly facts?: FileFacts;
  /** The identities of the ids in `bound` and `facts` that two packages may share. */
  readonly identities?: Identities;
  /**
   * The files behind the facts, except those in `node_modules`. An output comes with the hash in its mark, which is
   * a comment in its first 400 bytes: `haricot:`, the version, `:` and that hash. A declaration file of another
   * build, such as a monorepo's other package, comes with the hash of its bytes.
   */
  readonly reads?: readonly (readonly [file: string, hash: string])[];
}
