import type { ClassPath, PathMatchingResourcePatternResolver } from '@haricot/core-io';
import type { Warnings } from '@haricot/core-io/internal';
import type { LayeredEnvironment } from '@haricot/environment/internal';
import type { AbstractClass, Dependency } from '@haricot/scan';
import type { CallSite, LoadingOptions } from '@haricot/scan/internal';

/** What the readers of annotations and XML need from their context. */
export interface ReadingHost {
  readonly environment: LayeredEnvironment;
  readonly warnings: Warnings;
  readonly resolver: PathMatchingResourcePatternResolver;
  readonly loading: LoadingOptions;
  /** The classes that the context itself answers to. */
  readonly ownClasses: readonly AbstractClass[];
  /** The code that made the context. */
  readonly caller: CallSite;
  getClassPath(): ClassPath;
  /** What a `@Configuration`'s own call of a `@Bean` method does. */
  callBeanMethod(key: Dependency, args: unknown[] | undefined): unknown;
}
