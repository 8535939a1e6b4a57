import type { AbstractClass, Class } from '@haricot/scan';
import { isClassSyntax, siteOf } from '@haricot/scan/internal';
import type { BeanDefinition } from '../definitions/bean-definition';
import { classOf } from '../support/members';
import { constructorPoints, isWrapper } from './injection-points';
import { emittedOn, NOT_EMITTED } from './metadata';

/**
 * A decorator may replace a class with a function that constructs it, and leave no link to the class. Such a
 * function is run as a factory, so that the real class is discovered from the instance, like any factory's result.
 */
export function factoryForOpaque(type: AbstractClass): BeanDefinition['factory'] {
  if (
    type.length > 0 ||
    isClassSyntax(type) ||
    emittedOn('paramtypes', type) !== NOT_EMITTED ||
    !isWrapper(type)
  )
    return undefined;
  return (...args) => {
    const instance = new (type as Class)(...args);
    const actual = classOf(instance);
    if (!actual || actual === type) return instance;
    const isLost = siteOf(actual)
      ? 'annotations'
      : args.length < constructorPoints(actual, {}).length && 'parameters';
    if (!isLost) return instance;
    throw new TypeError(
      `a decorator has replaced ${actual.name} with a function that hides its ${isLost}. Put Haricot's decorators ` +
        "above that one with an inject list, or let it give its function the class's prototype.",
    );
  };
}
