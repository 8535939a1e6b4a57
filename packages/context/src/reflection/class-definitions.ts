import { HaricotError } from '@haricot/core-io';
import type { AbstractClass, Class, ComponentOptions } from '@haricot/scan';
import { isClassLike, isUseOf, type Use } from '@haricot/scan/internal';
import { ConfigurationProperties } from '../decorators/configuration';
import { Lazy, Qualifier } from '../decorators/injection';
import { DependsOn, Order, Primary, Scope } from '../decorators/traits';
import { annotatedClassOf, type BeanDefinition } from '../definitions/bean-definition';
import type { Entry } from '../definitions/entry';
import { reference } from '../definitions/injectables';
import { NOTHING } from '../support/lists';
import type { BeanMethodShape } from './bean-methods';
import { shapeOf } from './class-shape';

/** A definition that is ready to be registered. */
export type Draft = Pick<Entry, 'name' | 'isExplicit' | 'definition'>;

export function assertClass(type: unknown, where: () => string): asserts type is Class {
  if (isClassLike(type)) return;
  const cause = type === undefined ? ' An import cycle or a wrong import leaves a class undefined.' : '';
  throw new HaricotError(
    'INVALID_VALUE',
    `${where()} is ${type === undefined ? 'undefined' : 'no class'}.${cause}`,
  );
}

export function draftClass(type: AbstractClass): Draft {
  const { uses, isOnlyComponent, site, options = {}, defaultName } = shapeOf(type);
  return draft({ type, source: site }, options, defaultName, isOnlyComponent ? NOTHING : uses);
}

export function draftBeanMethods({ definition: owner }: Entry): readonly Draft[] {
  const type = annotatedClassOf(owner);
  return type ? shapeOf(type).beanMethods.map((method) => draftBeanMethod(owner, method)) : NOTHING;
}

function draftBeanMethod(owner: BeanDefinition, method: BeanMethodShape): Draft {
  const { options, returnType, factory, source, uses } = method;
  const definition: BeanDefinition = {
    type: isClassLike(options.type) ? options.type : returnType,
    factory,
    factoryBean: method.isStatic ? undefined : reference(owner),
    method,
    declaredBy: owner,
    lazyInit: owner.lazyInit,
    initMethod: options.initMethod,
    destroyMethod: options.destroyMethod,
    source,
  };
  const token = options.type && !isClassLike(options.type) ? [options.type] : [];
  const provides = [...token, ...(options.provides ?? [])];
  return draft(definition, { ...options, provides }, String(method.name), uses);
}

function draft(
  definition: BeanDefinition,
  options: ComponentOptions,
  fallbackName: string,
  uses: readonly Use[],
): Draft {
  const name = typeof options.name === 'string' ? options.name : options.name?.[0];
  if (Array.isArray(options.name)) definition.aliases = options.name.slice(1) as string[];
  if (options.inject) definition.inject = options.inject;
  if (options.provides) definition.provides = options.provides;
  if (options.autowireCandidate === false) definition.autowireCandidate = false;
  if (uses.length > 0) applyTraits(definition, uses);
  return { name: name || fallbackName, isExplicit: Boolean(name), definition };
}

/** Copies what the annotations of a class or a `@Bean` method say about its bean. */
function applyTraits(definition: BeanDefinition, uses: readonly Use[]): void {
  for (const use of uses) {
    if (isUseOf(use, Scope)) definition.scope = use.options;
    else if (isUseOf(use, Lazy)) definition.lazyInit = use.options ?? true;
    else if (isUseOf(use, ConfigurationProperties) && !definition.method) definition.settings = use.options;
    else if (isUseOf(use, Primary)) definition.primary = true;
    else if (isUseOf(use, Order)) Object.assign(definition, use.options);
    else if (isUseOf(use, Qualifier))
      definition.qualifiers = [...(definition.qualifiers ?? []), use.options!];
    else if (isUseOf(use, DependsOn))
      definition.dependsOn = [...use.options!, ...(definition.dependsOn ?? [])];
  }
}
