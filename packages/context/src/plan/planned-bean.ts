import type { AbstractClass } from '@haricot/scan';
import type { BeanDefinition } from '../definitions/bean-definition';
import { Ordered } from '../definitions/callbacks';
import type { Entry } from '../definitions/entry';
import type { BeanShape } from '../reflection/class-shape';
import type { Description } from '../reflection/describer';
import type { ListenerMethod } from '../reflection/listeners';
import { ResultWirings } from './result-wirings';
import { deferredBeansIn, NO_WIRING, type Link, type Wiring } from './wiring';

export const ITS_FACTORY = 'its factory';

/**
 * Represents one bean of a plan, from its registration until the context ends. Before the plan is final, a post-
 * processor may change the definition. The same object is then linked again, so links to it stay valid.
 */
export class PlannedBean {
  /** The bean's position in the plan's list of beans. */
  index = 0;
  name = '';
  /** The definition is copied, so that a change to the original counts only once the plan has seen it. */
  definition!: BeanDefinition;
  shape!: BeanShape;
  scope = '';
  /** The instance that the `overrides` option put in place of this bean. */
  override: { readonly instance: unknown } | undefined = undefined;
  wiring = NO_WIRING;
  isLinked = false;
  /** The bean's slot in a request's store. A singleton uses its entry's id as its slot instead. */
  requestSlot = -1;
  /** The beans of the dependency cycle that this one is in, in an order in which they can be constructed. */
  cycle: readonly PlannedBean[] | undefined = undefined;
  /** If this bean is a prototype that holds a scoped bean, this is the dependency through which it does. */
  scopedDependency: PlannedBean | undefined = undefined;
  /** This is set once the bean's factory has returned a class other than the declared one. */
  private results: ResultWirings | undefined = undefined;
  private isBuiltEarly = false;

  constructor(
    /** The plan that this bean belongs to. */
    readonly owner: { readonly isFinal: boolean },
    readonly entry: Entry,
    /** If this bean is the product of a FactoryBean, this is that FactoryBean. */
    readonly producedBy?: PlannedBean,
  ) {}

  get kind(): 'bean' {
    return 'bean';
  }

  get type(): AbstractClass | undefined {
    return this.definition.type;
  }

  /** Whether the option `only` has left it out. */
  get isExcluded(): boolean {
    return !this.isLinked && this.owner.isFinal;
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

  /** Returns all known dependencies, including those that the classes of its factory's results added. */
  get dependencies(): readonly PlannedBean[] {
    return (this.results ?? this.wiring).dependencies;
  }

  get listeners(): readonly ListenerMethod[] {
    return (this.results ?? this.wiring).listeners;
  }

  get deferredDependencies(): PlannedBean[] {
    return deferredBeansIn(this.links().map(([, link]) => link));
  }

  /** Returns each link with a description of its injection point, for messages. */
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

  /** Takes the definition as it is now. A singleton that was built early keeps the wiring that it was built with. */
  define(index: number, name: string, { definition, shape }: Description): void {
    this.index = index;
    this.name = name;
    this.definition = definition;
    this.shape = shape;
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

  /** Sets `scopedDependency`. It must be called on the bean's dependencies first, since it reads their results. */
  findScopedDependency(): void {
    if (this.scope === 'prototype')
      this.scopedDependency = this.dependencies.find((dependency) => dependency.holdsScopedBean);
  }
}
