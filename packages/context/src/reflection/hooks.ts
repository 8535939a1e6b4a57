import type { AbstractClass } from '@haricot/scan';
import type { BeanDefinition } from '../definitions/bean-definition';
import { DisposableBean } from '../definitions/callbacks';
import type { Completion } from '../definitions/definition-reader';
import { NOTHING } from '../support/lists';
import type { MemberRef } from '../support/members';
import { AWARE_METHODS, type BeanShape, type ClassShape } from './class-shape';
import { hasMember } from './instance-members';
import { DATA_TYPES, inheritedEmitted } from './metadata';

/** The methods that the container calls on one bean, each list in its order. */
export interface Hooks {
  readonly aware: readonly string[];
  readonly init: readonly MemberRef[];
  readonly destroy: readonly MemberRef[];
  /** Whether the definition says how the bean is closed, so that no other way is tried. */
  readonly hasDestroyMethod: boolean;
}

export const NO_HOOKS: Hooks = { aware: NOTHING, init: NOTHING, destroy: NOTHING, hasDestroyMethod: false };

/**
 * Returns a bean's hooks. Callbacks that are recognised by name are looked for on the `declared` class only. An
 * annotation shows clear intent, so it also counts on the `actual` class of a factory's result.
 */
export function hooksOf(
  definition: BeanDefinition,
  declared: BeanShape,
  actual: BeanShape,
  completion: Completion | undefined,
): Hooks {
  const { initMethod, destroyMethod } = completion?.callbacksOf(definition, actual.lineage[0]) ?? definition;
  const isDisposable = definition.provides?.includes(DisposableBean) ?? false;
  const found = declared.methods.size + actual.postConstruct.length + actual.preDestroy.length;
  if (found === 0 && !isDisposable && (initMethod ?? destroyMethod) === undefined) return NO_HOOKS;

  const named = (name: string | false | undefined): MemberRef[] => (name ? [{ name }] : []);
  const aware = AWARE_METHODS.filter(
    (name) => declared.methods.has(name) && !takesData(definition, declared, name),
  );
  const init = distinct([
    ...actual.postConstruct,
    ...named(declared.methods.has('afterPropertiesSet') && 'afterPropertiesSet'),
    ...named(initMethod),
  ]);
  const destroy = distinct([
    ...actual.preDestroy,
    ...named(isDisposable && 'destroy'),
    ...named(destroyMethod),
  ]);
  const hasDestroyMethod = destroyMethod !== undefined;
  const hasAny = hasDestroyMethod || aware.length + init.length + destroy.length > 0;
  return hasAny ? { aware, init, destroy, hasDestroyMethod } : NO_HOOKS;
}

/** Returns the hooks that a class has neither as a method nor, as far as its source text shows, as a field. */
export function missingHooks(type: AbstractClass, { init, destroy }: Hooks): string[] {
  return [...init, ...destroy].flatMap(({ name, access }) =>
    access || typeof name !== 'string' || hasMember(type, name) ? [] : name,
  );
}

/**
 * Tells whether a method only shares an Aware callback's name, as `setEnvironment(name: string)` does.
 * `setBeanName` is the exception, since the real callback takes a string.
 */
function takesData(
  { properties, written }: BeanDefinition,
  { lineage, members }: ClassShape,
  method: string,
): boolean {
  const all = inheritedEmitted('paramtypes', lineage[0]!.prototype as object, method) as
    unknown[] | undefined;
  const emitted = written?.takesPrimitive?.(method) ?? all?.[0];
  if (method === 'setBeanName') return emitted !== String && DATA_TYPES.has(emitted);
  const keys = [
    members.find(({ name }) => name === method)?.points[0]?.key,
    properties?.[method[3]!.toLowerCase() + method.slice(4)],
  ];
  return DATA_TYPES.has(emitted) || keys.some((key) => typeof key === 'object' && key.kind === 'value');
}

/** A method that is a hook in several ways runs once. */
function distinct(hooks: MemberRef[]): MemberRef[] {
  return hooks.filter(
    (hook, index) =>
      hooks.findIndex(({ name, access }) => name === hook.name && access === hook.access) === index,
  );
}
