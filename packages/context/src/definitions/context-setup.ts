import type { ClassPath, PathMatchingResourcePatternResolver } from '@haricot/core-io';
import type { Logger, Warnings } from '@haricot/core-io/internal';
import type { LayeredEnvironment } from '@haricot/environment/internal';
import type { AbstractClass, Injectable, Key } from '@haricot/scan';
import type { CallSite, LoadingOptions } from '@haricot/scan/internal';
import type { CustomScope } from './scopes';

/** A context's options and services. The reader, the plan and the engine of each of its refreshes get this object. */
export interface ContextSetup {
  readonly context: { getClassPath(): ClassPath };
  /** The classes by which the context itself can be injected. */
  readonly ownClasses: readonly AbstractClass[];
  /** Haricot's classes that an app may name in a type, by their names as written, which a minifier changes. */
  readonly haricotClasses: Readonly<Record<string, AbstractClass | undefined>>;
  /** The context and its environment, by the role of each key that asks for them. See `roleOf`. */
  readonly builtIns: ReadonlyMap<unknown, unknown>;
  /** The place in the code that created the context. */
  readonly caller: CallSite;
  readonly environment: LayeredEnvironment;
  readonly resolver: PathMatchingResourcePatternResolver;
  readonly loading: LoadingOptions;
  readonly logger: Logger;
  readonly warnings: Warnings;
  readonly overrides: readonly (readonly [Key, unknown])[];
  readonly only: readonly Injectable[] | undefined;
  readonly customScopes: Map<string, CustomScope>;
  readonly allowsCycles: boolean;
  readonly shutdownTimeout: number;
}
