import { findAnnotation, type AbstractClass, type AnnotationType } from '@haricot/scan';
import { isSubclass } from '@haricot/scan/internal';
import type { BeanDefinition } from '../definitions/bean-definition';
import type { Completion } from '../definitions/definition-reader';
import type { RawInjectable } from '../definitions/injectables';
import type { WrittenTypes } from '../definitions/written-types';
import { NOTHING } from '../support/lists';
import { callMethod, hasMethod, type MemberRef } from '../support/members';
import { NO_SHAPE, shapeOf, type BeanShape, type ClassShape } from './class-shape';
import { hooksOf, missingHooks, NO_HOOKS, type Hooks } from './hooks';
import { injectedMembersOf, type InjectedMember } from './injected-members';
import {
  constructorPoints,
  functionPoints,
  hidesParameters,
  methodPoints,
  pointOf,
  type GivenKeys,
  type InjectionPoint,
  type PlainKey,
} from './injection-points';
import type { ListenerMethod } from './listeners';
import { inheritedEmitted } from './metadata';

/** A blueprint combines a definition and its class into plain data, from which the plan wires the bean. */
export interface Blueprint {
  /** The parameters of the bean's constructor or factory. */
  readonly parameters: readonly (InjectionPoint | PlainKey)[];
  /** Whether the parameters cannot be seen, because another decorator has wrapped the `@Bean` method. */
  readonly hidesParameters?: boolean;
  readonly members: readonly InjectedMember[];
  readonly hooks: Hooks;
  /** The names of the hooks that the bean's class lacks. */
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
  if (written?.refusal) return { ...membersBlueprintOf(undefined, undefined), refusal: written.refusal };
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
    // A factory's hooks are not checked, since it may return a subclass that has them.
    missingHooks: factory || hooks === NO_HOOKS ? NOTHING : missingHooks(type!, hooks),
    listeners: listenersOf(shape, written),
  };
}

/** Returns the injection points of a bean's constructor or factory. */
export function parametersOf(definition: BeanDefinition & GivenKeys): readonly InjectionPoint[] {
  const { type, factory, method, written } = definition;
  if (written?.refusal) return NOTHING;
  if (method) return methodPoints(method.declaringClass, method, definition, written?.parameters);
  return factory ? functionPoints(factory, definition) : constructorPoints(type!, definition, written);
}

/** Returns the constructor's plain keys, but only if the definition leaves its arguments to the class. */
function plainKeysOf(
  { factory, inject, written }: BeanDefinition,
  shape: ClassShape,
): readonly PlainKey[] | undefined {
  if (factory || inject !== shape.options?.inject || !shape.hasBareConstructor) return undefined;
  return written && !inject ? written.plainParameters?.() : shape.plainParameters;
}

/** Returns the blueprint of an object that the user created. Only its members are injected. */
export function membersBlueprintOf(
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

/** Returns the members and listeners that the real class of a factory's result adds, with all of the result's hooks. */
export function resultBlueprintOf(
  definition: BeanDefinition,
  declared: BeanShape,
  actual: BeanShape,
  written: WrittenTypes | undefined,
  completion: Completion | undefined,
): Blueprint {
  // A result that does not extend the declared type, such as a stub, keeps the declared type's hooks.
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

/** Returns the options of an annotation on a bean's `@Bean` method, class or base class. */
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
    const events = written.eventsOf?.(listener.method.name!);
    const { types } = listener;
    if (!events || (types?.length === 0 && !events.hears)) return listener;
    if (!types?.length) return { ...listener, ...events, types: undefined };
    // The listener names its classes itself, and one of them may be the generic class.
    return types.some(({ name }) => name === events.genericClass)
      ? { ...listener, doubt: events.doubt }
      : listener;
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

/** Finds a Java-style setter, such as `setName(…)`, for a property that the class's prototype lacks. */
function setterOf(type: AbstractClass | undefined, property: string): MemberRef['access'] {
  const name = `set${property.charAt(0).toUpperCase()}${property.slice(1)}`;
  if (!hasMethod(type, name) || property in (type!.prototype as object)) return undefined;
  return { set: (target, value) => void callMethod(target, { name }, [value]) };
}
