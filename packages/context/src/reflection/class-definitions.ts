import { HaricotError } from '@haricot/core-io';
import type { AbstractClass, Class, ComponentOptions } from '@haricot/scan';
import {
  componentOptionsOf,
  isClassLike,
  isUseOf,
  lastUse,
  lineageOf,
  siteOf,
  usesOn,
  type Use,
} from '@haricot/scan/internal';
import { defaultName, type BeanDefinition } from '../definitions/bean-definition';
import { reference } from '../definitions/dependencies';
import { annotatedClassOf, type Entry } from '../definitions/registry';
import { isSpecificClass } from './points';
import { Bean, ConfigurationProperties, type BeanOptions } from '../decorators/configuration';
import { applyTraits } from '../decorators/traits';

/** A definition that is ready to be registered, with the annotations that it came from. */
export interface Draft {
  readonly name: string;
  readonly isExplicit: boolean;
  readonly definition: BeanDefinition;
  readonly uses: readonly Use[];
}

export function assertClass(type: unknown, where: string): asserts type is Class {
  if (isClassLike(type)) return;
  const cause = type === undefined ? ' An import cycle or a wrong import leaves a class undefined.' : '';
  throw new HaricotError(
    'INVALID_VALUE',
    `${where} is ${type === undefined ? 'undefined' : 'no class'}.${cause}`,
  );
}

export function classUsesOn(type: AbstractClass): readonly Use[] {
  const uses = usesOn(type);
  return uses.some((use) => use.member) ? uses.filter((use) => !use.member) : uses;
}

export function methodUsesOn(type: AbstractClass, name: string | symbol): Use[] {
  return usesOn(type).filter(({ member }) => member?.name === name && member.place === 'method');
}

export function draftClass(type: AbstractClass): Draft {
  const uses = classUsesOn(type);
  const settings = lastUse(uses, ConfigurationProperties)?.options;
  const definition: BeanDefinition = { type, source: siteOf(type) };
  if (settings) definition.settings = settings;
  return draft(definition, componentOptionsOf(type) ?? {}, defaultName(type), uses);
}

/** The `@Bean` methods of a class and its base classes. An override takes its base method's place. */
export function beanMethodsOf({ definition: owner }: Entry): Draft[] {
  const type = annotatedClassOf(owner);
  if (!type) return [];
  let drafts: Map<unknown, Draft> | undefined;
  for (const declaringClass of lineageOf(type)) {
    for (const use of usesOn(declaringClass)) {
      if (!isUseOf(use, Bean) || drafts?.has(use.member!.name)) continue;
      (drafts ??= new Map()).set(use.member!.name, draftBeanMethod(owner, type, declaringClass, use));
    }
  }
  return drafts ? [...drafts.values()] : [];
}

function draftBeanMethod(
  owner: BeanDefinition,
  type: AbstractClass,
  declaringClass: AbstractClass,
  use: Use<string | readonly string[] | BeanOptions>,
): Draft {
  const { isStatic, access } = use.member!;
  const name = use.member!.name!;
  const given = use.options ?? {};
  const options = (
    typeof given === 'string' || Array.isArray(given) ? { name: given } : given
  ) as BeanOptions;
  const holder = (isStatic ? type : type.prototype) as Record<
    string | symbol,
    (...args: unknown[]) => unknown
  >;
  const emitted: unknown = Reflect.getOwnMetadata(
    'design:returntype',
    isStatic ? declaringClass : (declaringClass.prototype as object),
    name,
  );

  const definition: BeanDefinition = {
    type: isClassLike(options.type) ? options.type : isSpecificClass(emitted) ? emitted : undefined,
    // The prototype's method: in a @Configuration, the instance's own asks the container.
    factory(this: unknown, ...args: unknown[]): unknown {
      const self = isStatic ? type : this;
      return ((access?.get?.(self) ?? holder[name]) as (typeof holder)[string]).apply(self, args);
    },
    factoryBean: isStatic ? undefined : reference(owner),
    method: { declaringClass, name, isStatic },
    lazyInit: owner.lazyInit,
    initMethod: options.initMethod,
    destroyMethod: options.destroyMethod,
    source: use.site,
  };
  const token = options.type && !isClassLike(options.type) ? [options.type] : [];
  const provides = [...token, ...(options.provides ?? [])];
  return draft(definition, { ...options, provides }, String(name), methodUsesOn(declaringClass, name));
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
  applyTraits(definition, uses);
  return { name: name || fallbackName, isExplicit: Boolean(name), definition, uses };
}
