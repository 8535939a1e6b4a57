import { findAnnotation, type AbstractClass, type AnnotationType } from '@haricot/scan';
import { isSubclass } from '@haricot/scan/internal';
import type { BeanDefinition } from '../definitions/bean-definition';
import type { Completion } from '../definitions/definition-reader';
import type { RawInjectable } from '../definitions/injectables';
import { isSelector } from '../definitions/selector';
import type { WrittenTypes } from '../definitions/written-types';
import { NOTHING } from '../support/lists';
import { callMethod, hasMethod, type MemberRef } from '../support/members';
import { NO_SHAPE, shapeOf, type BeanShape, type ClassShape } from './class-shape';
import { hooksOf, missingHooks, NO_HOOKS, type Hooks } from './hooks';
import {
  constructorPoints,
  functionPoints,
  hidesParameters,
  injectedMembersOf,
  methodPoints,
  pointOf,
  type GivenKeys,
  type InjectedMember,
  type InjectionPoint,
  type PlainKey,
} from './injection-points';
import type { ListenerMethod } from './listeners';
import { inheritedEmitted } from './metadata';

/** A definition and its class together, as plain data. The plan knows no more of a bean than this. */
export interface Blueprint {
  /** Of its constructor or factory. */
  readonly parameters: readonly (InjectionPoint | PlainKey)[];
  /** Whether those cannot be seen, since a wrapper stands in the `@Bean` method's place. */
  readonly hidesParameters?: boolean;
  readonly members: readonly InjectedMember[];
  readonly hooks: Hooks;
  /** The names among its hooks that its class lacks. */
  readonly missingHooks: readonly string[];
  readonly listeners: readonly ListenerMethod[];
  readonly refusal?: WrittenTypes['refusal'];
}

export function blueprintOf(
  definition: BeanDefinition,
  shape = NO_SHAPE,
  completion?: Completion,
): Blueprint {
  const { type, factory, method, properties, written } = definition;
  if (written?.refusal) return { ...foreignBlueprintOf(undefined, undefined), refusal: written.refusal };
  const hooks = hooksOf(definition, shape, shape, completion);
  const members = membersOf(shape, written);
  return {
    parameters: completion?.argumentsOf
      ? parametersOf({ ...definition, hasAllArguments: true })
      : (plainKeysOf(definition, shape) ?? parametersOf(definition)),
    hidesParameters:
      method && !definition.inject && !written && hidesParameters(method.declaringClass, method),
    members: properties ? withProperties(type, members, properties) : members,
    hooks,
    // A factory may return a subclass that has them.
    missingHooks: factory || hooks === NO_HOOKS ? NOTHING : missingHooks(type!, hooks),
    listeners: listenersOf(shape, written),
  };
}

/** The points of a bean's constructor or factory. */
export function parametersOf(definition: BeanDefinition & GivenKeys): readonly InjectionPoint[] {
  const { type, factory, method, written } = definition;
  if (written?.refusal) return NOTHING;
  if (method) return methodPoints(method.declaringClass, method, definition, written?.parameters);
  return factory ? functionPoints(factory, definition) : constructorPoints(type!, definition, written);
}

/** Only where the definition leaves the constructor's arguments to the class. */
function plainKeysOf(
  { factory, inject, written }: BeanDefinition,
  shape: ClassShape,
): readonly PlainKey[] | undefined {
  if (factory || inject !== shape.options?.inject || !shape.hasBareConstructor) return undefined;
  return written && !inject ? written.plainParameters?.() : shape.plainParameters;
}

/** Of an object that the user made, which gets only its members. */
export function foreignBlueprintOf(
  type: AbstractClass | undefined,
  written: WrittenTypes | undefined,
): Blueprint {
  return {
    parameters: NOTHING,
    members: membersOf(shapeOf(type), written),
    hooks: NO_HOOKS,
    missingHooks: NOTHING,
    listeners: NOTHING,
  };
}

/** What the real class of a factory's result adds to the blueprint of its declared type. The hooks are all of them. */
export function resultBlueprintOf(
  definition: BeanDefinition,
  declared: BeanShape,
  actual: BeanShape,
  written: WrittenTypes | undefined,
  completion: Completion | undefined,
): Blueprint {
  // A result that only has the declared type's shape, such as a stub, lacks its methods.
  const isUnrelated =
    definition.type && !isSubclass(actual.lineage[0]!, definition.type) && actual.useCount === 0;
  return {
    parameters: NOTHING,
    members: membersOf(actual, written).filter(
      ({ name }) => !declared.members.some((other) => other.name === name),
    ),
    hooks: hooksOf(
      { ...definition, written },
      definition.type ? declared : actual,
      isUnrelated ? declared : actual,
      completion,
    ),
    missingHooks: NOTHING,
    listeners: listenersOf(actual, written).filter(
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

function membersOf(
  { members, lineage }: ClassShape,
  written: WrittenTypes | undefined,
): readonly InjectedMember[] {
  return written && members.length > 0 ? injectedMembersOf(lineage, written) : members;
}

function listenersOf(
  { listeners }: ClassShape,
  written: WrittenTypes | undefined,
): readonly ListenerMethod[] {
  if (!written || listeners.length === 0) return listeners;
  return listeners.map((listener) => {
    const key = listener.types?.length === 0 ? written.member?.(listener.method.name!)?.[0]?.key : undefined;
    return isSelector(key) && key.runtimeClass ? { ...listener, types: [key.runtimeClass] } : listener;
  });
}

function withProperties(
  type: AbstractClass | undefined,
  members: readonly InjectedMember[],
  properties: object,
): InjectedMember[] {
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
