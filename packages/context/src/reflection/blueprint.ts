import { findAnnotation, type AbstractClass, type AnnotationType } from '@haricot/scan';
import { isSubclass } from '@haricot/scan/internal';
import type { BeanDefinition } from '../definitions/bean-definition';
import type { RawInjectable } from '../definitions/dependencies';
import { NOTHING } from '../support/lists';
import { callMethod, hasMethod, type MemberRef } from '../support/members';
import { shapeOf, type ClassShape } from './class-shape';
import { hooksOf, missingHooks, NO_HOOKS, type Hooks } from './hooks';
import type { ListenerMethod } from './listeners';
import { inheritedEmitted } from './metadata';
import {
  constructorPoints,
  functionPoints,
  hidesParameters,
  methodPoints,
  pointOf,
  type InjectedMember,
  type Point,
} from './points';

/** A definition and its class together, as plain data. The plan knows no more of a bean than this. */
export interface Blueprint {
  /** Of its constructor or factory. */
  readonly parameters: readonly Point[];
  /** Whether those cannot be seen, since a wrapper stands in the `@Bean` method's place. */
  readonly hidesParameters?: boolean;
  readonly members: readonly InjectedMember[];
  readonly hooks: Hooks;
  /** The names among its hooks that its class lacks. */
  readonly missingHooks: readonly string[];
  readonly listeners: readonly ListenerMethod[];
}

export function blueprintOf(definition: BeanDefinition, shape = shapeOf(undefined)): Blueprint {
  const { type, factory, method, properties } = definition;
  const hooks = hooksOf(definition, shape);
  return {
    parameters: method
      ? methodPoints(method.declaringClass, method, definition)
      : factory
        ? functionPoints(factory, definition)
        : constructorPoints(type!, definition),
    hidesParameters: method && !definition.inject && hidesParameters(method.declaringClass, method),
    members: properties ? withProperties(shape, properties) : shape.members,
    hooks,
    // A factory may return a subclass that has them.
    missingHooks: factory || hooks === NO_HOOKS ? NOTHING : missingHooks(type!, hooks),
    listeners: shape.listeners,
  };
}

/** What the real class of a factory's result adds to the blueprint of its declared type. The hooks are all of them. */
export function resultBlueprintOf(
  definition: BeanDefinition,
  declared: ClassShape,
  type: AbstractClass,
): Blueprint {
  const actual = shapeOf(type);
  // A result that only has the declared type's shape, such as a stub, lacks its methods.
  const isUnrelated = definition.type && !isSubclass(type, definition.type) && actual.useCount === 0;
  return {
    parameters: NOTHING,
    members: actual.members.filter(({ name }) => !declared.members.some((other) => other.name === name)),
    hooks: hooksOf(definition, definition.type ? declared : actual, isUnrelated ? declared : actual),
    missingHooks: NOTHING,
    listeners: actual.listeners.filter(
      ({ method }) => !declared.listeners.some((other) => other.method.name === method.name),
    ),
  };
}

/** The options of an annotation on a bean's `@Bean` method, class or base class. */
export function annotationOn<Options>(
  { method, type }: BeanDefinition,
  annotation: AnnotationType<Options>,
): Options | undefined {
  const found = [
    method && findAnnotation(method.declaringClass, annotation, method.name),
    ...shapeOf(type).lineage.map((each) => findAnnotation(each, annotation)),
  ];
  return found.find((options) => options !== undefined);
}

function withProperties({ members, lineage: [type] }: ClassShape, properties: object): InjectedMember[] {
  return [
    ...members.filter(({ name }) => !Object.hasOwn(properties, name!)),
    ...Object.entries(properties).map(([name, key]): InjectedMember => ({
      name,
      access: setterOf(type, name),
      place: 'property',
      isStatic: false,
      points: [pointOf([key as RawInjectable], inheritedEmitted('type', type?.prototype as object, name))],
    })),
  ];
}

/** A class from Java may have `setName(…)` where one from JavaScript has `name`. */
function setterOf(type: AbstractClass | undefined, property: string): MemberRef['access'] {
  const name = `set${property.charAt(0).toUpperCase()}${property.slice(1)}`;
  if (!hasMethod(type, name) || property in (type!.prototype as object)) return undefined;
  return { set: (target, value) => void callMethod(target, { name }, [value]) };
}
