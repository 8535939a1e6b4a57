import type { AnnotationContext } from 'haricot';
import { gate } from './helpers';

/** What has happened in the current test. */
export const log: string[] = [];
beforeEach(() => void (log.length = 0));

/** Registers a bean whose factory waits for the test. */
export function gated(context: AnnotationContext, name: string, options = {}) {
  const opening = gate();
  const factory = async () => {
    log.push(`begin ${name}`);
    await opening.promise;
    return { [Symbol.dispose]: () => log.push(`destroy ${name}`) };
  };
  context.registerBeanDefinition(name, { factory, ...options });
  return opening;
}
