import { DefaultResourceLoader, HaricotError } from '@haricot/core-io';
import type { AbstractClass, AnnotationType, Injectable, Injected, Key } from '@haricot/scan';
import { isClassLike } from '@haricot/scan/internal';
import { makesOneProduct, type FactoryBean } from '../definitions/callbacks';
import { cite, labelOf } from '../definitions/entry';
import { describeKey, type LookupOptions } from '../definitions/injectables';
import type { Lookup } from '../engine/lookup';
import { runningBean } from '../engine/work';
import { isOfType } from '../plan/candidates';
import { misspelling } from '../plan/linker';
import type { Plan } from '../plan/plan';
import type { PlannedBean } from '../plan/planned-bean';
import { throwProblem } from '../plan/problems';
import type { Link } from '../plan/wiring';
import { annotationOn } from '../reflection/blueprint';
import { classOf } from '../support/members';
import { now } from '../support/process-state';
import type { BeanFactory, TypeKey } from './bean-factory';
import type { Container } from './container';

/** The container is kept under a symbol, so that no member of a user's subclass can collide with it. */
export const CONTAINER = Symbol('container');

/**
 * The look-ups and questions that a context and its bean factory share, as {@link BeanFactory} describes
 * them. It extends the loader for the context's sake, which can have only one base class.
 */
export abstract class BeanQueries extends DefaultResourceLoader implements BeanFactory {
  /** @internal */
  [CONTAINER]!: Container;

  getBean<K extends Exclude<Injectable, string>>(key: K, options?: LookupOptions): Injected<K>;
  getBean<T>(name: string, type: TypeKey<T>): T;
  getBean<T = unknown>(key: Key<T>, options?: LookupOptions): T;
  getBean(key: Injectable, detail?: LookupOptions | TypeKey): unknown {
    const hit = this[CONTAINER].lookups.get(key);
    if (hit === undefined || detail !== undefined || now.running !== undefined)
      return this.#lookUp(key, detail);
    return hit.instance !== undefined ? hit.instance : hit.get();
  }

  getBeanAsync<K extends Exclude<Injectable, string>>(key: K, options?: LookupOptions): Promise<Injected<K>>;
  getBeanAsync<T>(name: string, type: TypeKey<T>): Promise<T>;
  getBeanAsync<T = unknown>(key: Key<T>, options?: LookupOptions): Promise<T>;
  getBeanAsync(key: Injectable, detail?: LookupOptions | TypeKey): Promise<unknown> {
    try {
      const { type, args } = optionsOf(detail);
      const lookup = this[CONTAINER].lookupOf(key);
      return lookup.getAsync(args, type && ((bean) => checkedType(lookup, bean, type)));
    } catch (error) {
      return Promise.reject(error as Error);
    }
  }

  getBeansOfType<T>(type: TypeKey<T>): Map<string, T> {
    return this.#mapOf(this.#beansOfType(type), 'getBeansOfTypeAsync').get() as Map<string, T>;
  }

  async getBeansOfTypeAsync<T>(type: TypeKey<T>): Promise<Map<string, T>> {
    return (await this.#mapOf(this.#beansOfType(type), '').getAsync()) as Map<string, T>;
  }

  getBeansWithAnnotation<T = object>(annotation: AnnotationType): Map<string, T> {
    return this.#mapOf(this.#beansOf(annotation), 'getBeansWithAnnotationAsync').get() as Map<string, T>;
  }

  async getBeansWithAnnotationAsync<T = object>(annotation: AnnotationType): Promise<Map<string, T>> {
    return (await this.#mapOf(this.#beansOf(annotation), '').getAsync()) as Map<string, T>;
  }

  findAnnotationOnBean<Options>(name: string, annotation: AnnotationType<Options>): Options | undefined {
    return annotationOn(this.#beanOf(name).definition, annotation);
  }

  autowireBean<T extends object>(instance: T): T {
    void this.#autowiring(instance).get();
    return instance;
  }

  async autowireBeanAsync(instance: object): Promise<void> {
    await Promise.all((await this.#autowiring(instance).getAsync()) as unknown[]);
  }

  containsBean(key: Key): boolean {
    return (
      this.containsLocalBean(key) ||
      this[CONTAINER].plan.candidates.choose({ key }).some(({ isExcluded }) => !isExcluded)
    );
  }

  containsLocalBean(key: Key): boolean {
    return this.#beansOf(key).length > 0;
  }

  containsBeanDefinition(name: string): boolean {
    return this[CONTAINER].registry.containsBeanDefinition(name);
  }

  getBeanDefinitionNames(): string[] {
    return this[CONTAINER].registry.getBeanDefinitionNames();
  }

  getBeanDefinitionCount(): number {
    return this[CONTAINER].registry.getBeanDefinitionCount();
  }

  getBeanNamesForType(type: TypeKey): string[] {
    return this.#beansOfType(type).map(({ name }) => name);
  }

  getType(name: string): AbstractClass | undefined {
    const bean = this.#beanOf(name);
    return bean.type ?? classOf(this[CONTAINER].engine.peek(bean));
  }

  isTypeMatch(name: string, type: TypeKey): boolean {
    const bean = this.#beanOf(name);
    return fits(this[CONTAINER].plan, bean, this[CONTAINER].engine.peek(bean), type);
  }

  isSingleton(key: Key): boolean {
    return this.#scopeOf(key) === 'singleton';
  }

  isPrototype(key: Key): boolean {
    return this.#scopeOf(key) === 'prototype';
  }

  getAliases(name: string): string[] {
    for (let container: Container | undefined = this[CONTAINER]; container; container = container.parent) {
      const [entry] = container.registry.named(name);
      if (entry) return container.registry.namesOf(entry).filter((other) => other !== name);
    }
    return [];
  }

  #lookUp(key: Injectable, detail: LookupOptions | TypeKey | undefined): unknown {
    const { type, args } = optionsOf(detail);
    const lookup = this[CONTAINER].lookupOf(key);
    return checkedType(lookup, lookup.get(args), type);
  }

  #beansOf(key: Key | AnnotationType): readonly PlannedBean[] {
    return this[CONTAINER].plan.candidates.matching(key as Key).filter(({ isExcluded }) => !isExcluded);
  }

  #beansOfType(type: TypeKey): readonly PlannedBean[] {
    const beans = this.#beansOf(type);
    const mistake = beans.length === 0 && misspelling(this[CONTAINER].plan.candidates.resolve(type));
    return mistake ? throwProblem(mistake) : beans;
  }

  #beanOf(key: Key): PlannedBean {
    // A post-processor may ask about the bean that it is processing, whose name may be shared or hidden.
    const making = runningBean();
    if (making?.name === key && making.owner === this[CONTAINER].plan) return making;
    const link = this[CONTAINER].plan.linkLookup(key);
    if (link.kind === 'bean') return link;
    throw new HaricotError(
      'NO_SUCH_BEAN',
      `${describeKey(key)} is a part of the context, and has no definition.`,
    );
  }

  #scopeOf(key: Key): string {
    const { scope, producedBy: factory, override } = this.#beanOf(key);
    if (!factory || override) return scope;
    if (factory.scope !== 'singleton') return factory.scope;
    const instance = this[CONTAINER].lookupFor(
      factory,
      `await context.getBeanAsync('${factory.name}') first`,
    ).get() as FactoryBean;
    return makesOneProduct(instance) ? 'singleton' : 'prototype';
  }

  #mapOf(beans: readonly PlannedBean[], asyncMethod: string): Lookup {
    this[CONTAINER].state.assertUsable();
    return this[CONTAINER].lookupFor(this[CONTAINER].plan.linkMap(beans), `await context.${asyncMethod}(…)`);
  }

  /** Makes the look-up that injects an object's members. Its result lists what each injected method returned. */
  #autowiring(instance: object): Lookup {
    this[CONTAINER].state.assertUsable();
    const type = classOf(instance);
    const parts = (type ? this[CONTAINER].plan.wiringOfUsersObject(type).injections : []).map(
      ({ links, apply }): Link => ({
        kind: 'composite',
        parts: links,
        assemble: (values) => apply(instance, values),
      }),
    );
    return this[CONTAINER].lookupFor(
      { kind: 'composite', parts, assemble: (results) => results },
      'await context.autowireBeanAsync(…)',
    );
  }
}

function optionsOf(detail: LookupOptions | TypeKey = {}): LookupOptions & { type?: TypeKey } {
  if (isClassLike(detail)) return { type: detail };
  if (typeof detail === 'object' && detail !== null)
    return 'description' in detail ? { type: detail } : detail;
  const message =
    "The second argument of getBean is a type or { args }. To name a bean, write getBean('name', Type).";
  throw new HaricotError('INVALID_VALUE', message);
}

function fits({ candidates }: Plan, bean: PlannedBean, instance: unknown, type: TypeKey): boolean {
  return (
    isOfType(bean, candidates.resolve(type)) ||
    (isClassLike(type) && instance !== undefined && Object(instance) instanceof type)
  );
}

function checkedType({ link, engine }: Lookup, instance: unknown, type: TypeKey | undefined): unknown {
  if (!type || link.kind !== 'bean' || fits(engine.plan, link, instance, type)) return instance;
  const headline = `The bean "${link.name}" is no ${describeKey(type)}: it is ${labelOf({ ...link.entry, isExplicit: false })}`;
  throw new HaricotError('WRONG_TYPE', cite(link.entry, headline));
}
