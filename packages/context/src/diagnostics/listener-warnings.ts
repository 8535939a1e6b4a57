import type { AbstractClass } from '@haricot/scan';
import { declaredClasses, isClassLike, isSubclass, isUseOf, usesOn } from '@haricot/scan/internal';
import { Import } from '../decorators/configuration';
import { EventListener } from '../decorators/injection';
import type { BeanDefinition } from '../definitions/bean-definition';
import { shapeOf } from '../reflection/class-shape';
import type { CheckedContext } from './checked-context';

export function checkListeners({ plan, unmarked, warnings }: CheckedContext): void {
  let definitions: BeanDefinition[] | undefined;
  for (const type of unmarked) {
    const listener = usesOn(type).find((use) => isUseOf(use, EventListener));
    if (!listener) continue;
    definitions ??= [...plan.beans, ...plan.registry.withAncestors(), ...plan.registry.leftOut].map(
      ({ definition }) => definition,
    );
    if (definitions.some((definition) => mayMake(definition, type))) continue;
    if (declaredClasses().some((other) => other !== type && brings(other, type))) continue;
    warnings.add(
      'LISTENER_NOT_A_BEAN',
      listener.site?.toString(),
      `${type.name} has an @EventListener and is no bean, so it hears nothing`,
      'Add @Component to the class.',
    );
  }
}

/** A factory may return any subclass of the type that it declares. */
function mayMake({ type, factory }: BeanDefinition, listener: AbstractClass): boolean {
  return !type || isSubclass(type, listener) || (factory !== undefined && isSubclass(listener, type));
}

/** Whether a class makes a bean of the listener wherever it is used, as in a child context or under a profile. */
function brings(other: AbstractClass, listener: AbstractClass): boolean {
  const { uses, beanMethods } = shapeOf(other);
  return [
    other,
    ...uses.flatMap((use) => (isUseOf(use, Import) ? use.options! : [])),
    ...beanMethods.map(({ options, returnType }) => options.type ?? returnType),
  ].some((type) => isClassLike(type) && isSubclass(type, listener));
}
