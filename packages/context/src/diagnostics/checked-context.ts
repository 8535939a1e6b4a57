import type { Warnings } from '@haricot/core-io/internal';
import type { LayeredEnvironment } from '@haricot/environment/internal';
import type { AbstractClass, AnnotationType } from '@haricot/scan';
import { isUseOf, type CallSite } from '@haricot/scan/internal';
import type { Plan } from '../plan/plan';
import { shapeOf } from '../reflection/class-shape';

/** The start or the inspection that is searched for mistakes. */
export interface CheckedContext {
  readonly plan: Plan;
  readonly environment: LayeredEnvironment;
  readonly warnings: Warnings;
  /** The scanned classes that have annotated members, and are no components. */
  readonly unmarked: ReadonlySet<AbstractClass>;
  /** The code that made the context. */
  readonly caller: CallSite;
  /** The folder of the app's code, unless the context is a child or its classpath leaves that folder out. */
  readonly home: string | undefined;
}

/**
 * Lists an annotation's options on the beans that were left out. A profile or a file that they name counts as used,
 * since another start may use it.
 */
export function optionsOfLeftOut<Options>(
  { registry }: Plan,
  annotation: AnnotationType<Options>,
): Options[] {
  return registry.leftOut
    .flatMap(
      ({ definition: { method, type } }) =>
        method?.uses ?? shapeOf(type).lineage.flatMap((each) => shapeOf(each).uses),
    )
    .flatMap((use) => (isUseOf(use, annotation) ? [use.options!] : []));
}
