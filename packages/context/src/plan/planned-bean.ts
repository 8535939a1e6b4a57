import type { AbstractClass } from '@haricot/scan';
import type { BeanDefinition } from '../definitions/bean-definition';
import { Ordered } from '../definitions/callbacks';
import type { Entry } from '../definitions/entry';
import type { BeanShape } from '../reflection/class-shape';
import type { ListenerMethod } from '../reflection/listeners';
import { ResultWirings } from './result-wirings';
import { deferredBeansIn, NO_WIRING, type Link, type Wiring } from './wiring';

export const ITS_FACTORY = 'its factory';

/**
 * One bean of a plan, from its registration to the context's end. Until the plan is final, a post-processor
 * may change its definition, and it is then linked again. Whatever points to it stays right.
 */
export class PlannedBean {
  /** Its place in the plan's list of beans. */
  index = 0;
  name = '';
  /** A copy, so that a change to the user's own counts only when the plan has seen it. */
  definition!: BeanDefinition;
  shape!: BeanShape;
  scope = '';
  /** What `overrides` put in its place. */
  override: { readonly instance: unknown } | undefined = undefined;
  wiring = NO_WIRING;
  isLinked = false;
  /** Its place in a request's store. A singleton's is its entry's id. */
  requestSlot = -1;
  /** The beans that need each other with it, in an order in which they can be constructed. */
  cycle: readonly PlannedBean[] | undefined = undefined;
  /** Of a prototype: the need through which it holds a scoped bean. */
  scopedDependency: PlannedBean | undefined = undefined;
  /** Set once its factory has returned another class than the declared one. */
  private results: ResultWirings | undefined = undefined;
  private isBuiltEarly = false;

  constructor(
    /** The plan that it belongs to. */
    readonly owner: object,
    readonly entry: Entry,
    /** Of a FactoryBean's product: the factory. */
    readonly factory?: PlannedBean,
  ) {}

  get kind(): 'bean' {
    return 'bean';
  }

  get type(): AbstractClass | undefined {
    return this.definition.type;
  }

  get isScoped(): boolean {
    return this.scope !== 'singleton' && this.scope !== 'prototype';
  }

  get holdsScopedBean(): boolean {
    return this.isScoped || this.scopedDependency !== undefined;
  }

  get computesOrder(): boolean {
    return (this.definition.provides?.includes(Ordered) ?? false) && !this.override;
  }

  /** All that it is known to need, also as a factory's result. */
  get dependencies(): readonly PlannedBean[] {
    return (this.results ?? this.wiring).dependencies;
  }

  get listeners(): readonly ListenerMethod[] {
    return (this.results ?? this.wiring).listeners;
  }

  get deferredDependencies(): PlannedBean[] {
    return deferredBeansIn(this.links().map(([, link]) => link));
  }

  /** Each link, with the words for where it goes. */
  links(): [string, Link][] {
    const { prerequisites, args, injections } = this.wiring;
    const factoryAt = this.definition.factoryBean ? prerequisites.length - 1 : -1;
    return [
      ...prerequisites.map((link, index): [string, Link] => [
        index === factoryAt ? ITS_FACTORY : '@DependsOn',
        link,
      ]),
      ...args.map((link, index): [string, Link] => [this.parameterName(index), link]),
      ...injections.flatMap(({ where, links }) => links.map((link): [string, Link] => [where, link])),
      ...(this.results?.links() ?? []),
    ];
  }

  parameterName(index: number): string {
    return `${this.definition.factory ? '' : 'constructor '}parameter ${index + 1}`;
  }

  resultWiring(type: AbstractClass): Wiring | undefined {
    return this.results?.of(type);
  }

  resultWirings(): ResultWirings {
    return (this.results ??= new ResultWirings(this.wiring));
  }

  /** Takes the definition as it is now. A singleton that is built already keeps the wiring that it was built with. */
  define(index: number, name: string, definition: BeanDefinition, shape: BeanShape): void {
    this.index = index;
    this.name = name;
    this.definition = { ...definition };
    this.shape = shape;
    if (this.shape.factory) this.definition.factory ??= this.shape.factory;
    this.scope = definition.scope ?? 'singleton';
    this.override = undefined;
    if (!this.isBuiltEarly || this.scope !== 'singleton') this.unlink();
  }

  replaceWith(instance: unknown): void {
    this.override = { instance };
    this.scope = 'singleton';
  }

  link(wiring: Wiring, newRequestSlot: () => number): void {
    this.wiring = wiring;
    this.results = undefined;
    this.isLinked = true;
    if (this.scope === 'request' && this.requestSlot < 0) this.requestSlot = newRequestSlot();
  }

  unlink(): void {
    this.wiring = NO_WIRING;
    this.isLinked = this.isBuiltEarly = false;
    this.results = this.cycle = this.scopedDependency = undefined;
  }

  markBuiltEarly(): void {
    this.isBuiltEarly = true;
  }

  /** A bean whose scope does not exist counts as a prototype, so that it causes no further problems. */
  dropScope(): void {
    this.scope = 'prototype';
  }

  joinCycle(cycle: readonly PlannedBean[] | undefined): void {
    this.cycle = cycle;
  }

  /** Call it once its needs know theirs. */
  findScopedDependency(): void {
    if (this.scope === 'prototype')
      this.scopedDependency = this.dependencies.find((dependency) => dependency.holdsScopedBean);
  }
}
