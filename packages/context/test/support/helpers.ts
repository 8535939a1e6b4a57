import { AnnotationContext, type Class, type ContextOptions, type Problem } from 'haricot';
import { thrownBy } from '../../../../test-support/errors';

export { rejectionOf, thrownBy } from '../../../../test-support/errors';

export const tick = () => new Promise<void>((resolve) => setImmediate(resolve));

/** A promise that the test settles by hand. */
export function gate<T = void>() {
  let open!: (value: T) => void;
  let fail!: (error: unknown) => void;
  const promise = new Promise<T>((resolve, reject) => ([open, fail] = [resolve, reject]));
  return { promise, open, fail };
}

export function problemsOf(classes: Class | Class[], options?: ContextOptions): Problem[] {
  const error = thrownBy(() => new AnnotationContext(classes, options));
  if (error.code !== 'WIRING') throw error;
  return error.problems;
}

export function collectWarnings() {
  const warnings: string[] = [];
  return { warnings, logger: { warn: (message: string) => void warnings.push(message) } };
}
