import { InjectionToken, type AbstractClass } from '@haricot/scan';
import { isClassLike, isSubclass, lineageOf } from '@haricot/scan/internal';
import type { BeanDefinition } from '../definitions/bean-definition';
import type { Defined, Selector } from '../definitions/selector';
import { NOTHING } from '../support/lists';
import { idOf, isSameId } from './type-ids';
import type { TypeCatalogue } from './type-index';

/** A class as a key, where some bean is written to be that class without extending it, as with `implements`. */
export class ClassKey extends InjectionToken implements Selector {
  constructor(
    readonly runtimeClass: AbstractClass,
    private readonly catalogue: TypeCatalogue,
  ) {
    super(runtimeClass.name);
  }

  get plainName(): string {
    return this.description;
  }

  matches(definition: BeanDefinition): boolean {
    const isInstance = classesOf(definition).some((type) => isSubclass(type, this.runtimeClass));
    return isInstance || implementsClass(definition, this.runtimeClass, this.catalogue);
  }

  select<T extends Defined>(beans: readonly T[]): T[] {
    return beans.filter(({ definition }) => this.matches(definition));
  }

  doubts(): readonly never[] {
    return NOTHING;
  }

  nearMiss(): undefined {
    return undefined;
  }
}

/** Two classes may share one declaration, as when a function declares it. Neither then implements the other. */
export function implementsClass(
  definition: BeanDefinition,
  type: AbstractClass,
  catalogue: TypeCatalogue,
): boolean {
  const isWanted = (id: string): boolean => catalogue.idsOf(type).some((wanted) => isSameId(wanted, id));
  return (
    !classesOf(definition).some((own) =>
      lineageOf(own).some((each) => catalogue.idsOf(each).some(isWanted)),
    ) && catalogue.beanTypeOf(definition).is.some((actual) => isWanted(idOf(actual)))
  );
}

function classesOf({ type, provides }: BeanDefinition): AbstractClass[] {
  return [type, ...(provides ?? [])].filter(isClassLike);
}
