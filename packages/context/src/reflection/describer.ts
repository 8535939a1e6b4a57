import { HaricotError } from '@haricot/core-io';
import type { Key } from '@haricot/scan';
import { isClassLike } from '@haricot/scan/internal';
import type { BeanDefinition } from '../definitions/bean-definition';
import { DisposableBean, Ordered, type FactoryBean } from '../definitions/callbacks';
import type { Entry } from '../definitions/entry';
import { reference } from '../definitions/injectables';
import { isTypeName } from '../definitions/of-type';
import type { Defined } from '../definitions/selector';
import type { TypeSource } from '../definitions/written-types';
import { BeanShapes, withMethods, type BeanShape, type KnownMethod } from './class-shape';

/** What a definition is just now. */
export interface Description {
  /** A copy of the definition, with its written types. */
  readonly definition: BeanDefinition;
  readonly shape: BeanShape;
  /** If the bean is a FactoryBean, this describes what it makes. */
  readonly product?: Description;
}

/** A bean that is written to be one of these types has these methods, even if its class is not known. */
const ROLE_METHODS: Record<string, readonly KnownMethod[] | undefined> = {
  ApplicationListener: ['onApplicationEvent'],
  BeanDefinitionRegistryPostProcessor: ['postProcessBeanDefinitionRegistry'],
  BeanFactoryPostProcessor: ['postProcessBeanFactory'],
  BeanPostProcessor: ['postProcessAfterInitialization'],
  FactoryBean: ['getObject'],
  InitializingBean: ['afterPropertiesSet'],
  Lifecycle: ['start', 'stop', 'isRunning'],
  SmartInitializingSingleton: ['afterSingletonsInstantiated'],
};
const ROLE_TOKENS = [DisposableBean, Ordered];

/**
 * Gives the one answer to "what is this bean?", from its class and, under `@EnableTypeInjection`, from its written
 * types. The answer is derived at each call, so it follows whatever a post-processor has done to the definition.
 */
export class Describer {
  readonly shapes = new BeanShapes();
  /** This is set under `@EnableTypeInjection`. */
  types: TypeSource | undefined;

  constructor(private readonly parent: () => Describer | undefined) {}

  describe(entry: Omit<Entry, 'id'>): Description {
    const written = this.types?.writtenTypesOf(entry);
    const shape = this.shapeOf(entry, written);
    // With a spread and one more member, V8 gives each copy a hidden class of its own, which slows every later read.
    const definition = Object.assign({}, entry.definition, { written });
    if (shape.factory) definition.factory ??= shape.factory;
    const roles = written?.roles;
    const tokens = roles?.length ? ROLE_TOKENS.filter(({ description }) => roles.includes(description)) : [];
    if (tokens.length > 0) definition.provides = [...(definition.provides ?? []), ...tokens];
    if (!shape.isFactoryBean) return { definition, shape };
    const product = productOf(entry.definition);
    return { definition, shape, product: { definition: product, shape: this.shapes.of(product.type) } };
  }

  shapeOf(entry: Omit<Entry, 'id'>, written = this.types?.writtenTypesOf(entry)): BeanShape {
    const shape = this.shapes.of(entry.definition.type);
    const roles = written?.roles;
    if (!roles?.length) return shape;
    const methods = new Set([...shape.methods, ...roles.flatMap((role) => ROLE_METHODS[role] ?? [])]);
    return {
      ...withMethods(shape, methods),
      isFactoryBean: shape.isFactoryBean || roles.includes('FactoryBean'),
    };
  }

  /**
   * Turns `ofType(…)` into a selector, and likewise a class that one of the beans implements. Other keys stay as
   * they are. `beans` has a list for this context and one for each parent.
   */
  resolve(key: Key, beans: readonly (readonly Defined[])[]): Key {
    if (this.types) return this.types.resolve(key, beans);
    if (!isTypeName(key)) return key;
    const parent = this.parent();
    if (parent) return parent.resolve(key, beans);
    throw new HaricotError(
      'UNKNOWN_TYPE',
      `ofType('${key.description}') needs written types.\nPut @EnableTypeInjection on a class that you give to the context.`,
    );
  }
}

function productOf(factory: BeanDefinition): BeanDefinition {
  const objectType = (factory.type as typeof FactoryBean | undefined)?.objectType;
  const { primary, qualifiers, autowireCandidate, order, priority, source } = factory;
  return {
    type: isClassLike(objectType) ? objectType : undefined,
    provides: objectType && !isClassLike(objectType) ? [objectType] : undefined,
    factory(this: FactoryBean): unknown {
      return this.getObject();
    },
    factoryBean: reference(factory),
    productOf: factory,
    // The product is planned as a prototype. The engine caches it if its FactoryBean says it is a singleton.
    scope: 'prototype',
    ...{ primary, qualifiers, autowireCandidate, order, priority, source },
  };
}
