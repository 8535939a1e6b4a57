import type { FileFacts } from './facts';

/**
 * What a stamped file pushes onto `globalThis[Symbol.for('haricot.types')]` before its own code runs. Every version
 * keeps the first two members, so that a reader can tell which classes a stamp of an unknown version is about.
 */
export type Stamp = readonly [version: number, bindings: readonly (() => unknown)[], json: string];

/** The `json` of a stamp of version 1. */
export interface StampData {
  /** The stamped file, from its package's root, with `/`. A bundler's plugin leaves it out. */
  readonly output?: string;
  /**
   * For each binding: the id of the class that it gives. They are every top-level class of the file, decorated or
   * not, and the classes of other packages in `facts.declarations` whose modules the file loads anyway. For the
   * latter, the binding gives the module's exports, and the members that lead from there follow the id.
   */
  readonly bound: readonly (readonly [id: string, ...names: string[]])[];
  /** Absent for a file with no decorator. */
  readonly facts?: FileFacts;
  /**
   * The package's other outputs whose sources the facts were read from, each with the hash in its mark. Every
   * output has a mark in its first 400 bytes: a comment that begins `haricot:`, the version, `:` and that hash.
   */
  readonly reads?: readonly (readonly [output: string, hash: string])[];
}
