import { appliedOf, defineAnnotation, isUseOf, type AnnotationType, type Decorator } from './annotation';
import type { Fits, Injectable, InjectionToken } from './keys';
import { usesOn, type AbstractClass } from './records';

/** The options of `@Component` and every stereotype. */
export interface ComponentOptions {
  /** The bean's name, or its name and aliases. Default: the class's name, as Spring decapitalises it. */
  name?: string | readonly string[];
  /** Keys that the bean answers to besides its class and base classes. */
  provides?: readonly (InjectionToken | AbstractClass)[];
  /** The constructor's arguments, in place of emitted metadata. */
  inject?: readonly Injectable[];
  /** `false` keeps the bean from being injected by type. */
  autowireCandidate?: boolean;
}

/** The signature of `@Component` and the other stereotypes. An `inject` list must fit the constructor. */
export interface Stereotype extends AnnotationType<string | ComponentOptions> {
  <const List extends readonly Injectable[]>(
    options: ComponentOptions & { inject: List },
  ): <Type extends AbstractClass>(
    type: Type & Fits<List, ConstructorParameters<Type>>,
    context?: ClassDecoratorContext,
  ) => void;
  (type: AbstractClass, context?: ClassDecoratorContext): void;
  (options?: string | (ComponentOptions & { inject?: undefined })): Decorator;
}

/** Marks a class as a bean that a scan finds. */
export const Component: Stereotype = defineAnnotation({ name: 'Component', places: ['class'] });

export function defineStereotype(name: string): Stereotype {
  return defineAnnotation({ name, places: ['class'], metas: [appliedOf(Component)] });
}

/** A `@Component` that holds business logic. */
export const Service: Stereotype = defineStereotype('Service');

/** A `@Component` that stores and loads data. */
export const Repository: Stereotype = defineStereotype('Repository');

/** A `@Component` that handles requests. */
export const Controller: Stereotype = defineStereotype('Controller');

const NO_OPTIONS: ComponentOptions = {};

/** The options of all of the class's stereotypes together, or `undefined` if it is no component. */
export function componentOptionsOf(type: AbstractClass): ComponentOptions | undefined {
  let merged: ComponentOptions | undefined;
  for (const use of usesOn(type)) {
    if (!isUseOf(use, Component)) continue;
    const options = typeof use.options === 'string' ? { name: use.options } : (use.options ?? NO_OPTIONS);
    merged = merged ? { ...merged, ...options } : options;
  }
  return merged;
}
