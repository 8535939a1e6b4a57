import { HaricotError } from '@haricot/core-io';
import { runAsync, runSync } from '@haricot/core-io/internal';
import {
  InjectionToken,
  type AbstractClass,
  type Class,
  type Injectable,
  type InjectedArguments,
} from '@haricot/scan';
import { captureCaller, isClassLike } from '@haricot/scan/internal';
import { CONTAINER } from '../container/bean-queries';
import type { BeanDefinition } from '../definitions/bean-definition';
import type { AsIs } from '../definitions/callbacks';
import type { Inspection } from '../diagnostics/diagnostics';
import { assertClass, draftClass, type Draft } from '../reflection/class-definitions';
import { AbstractApplicationContext, INPUTS, INSPECT } from './abstract-application-context';
import { checkOptions, optionsAmong, startsAtOnce, type ContextOptions } from './options';

/** The options of `registerBean`. They beat the class's own annotations. */
export interface RegisterBeanOptions extends Omit<BeanDefinition, 'type' | 'factory' | 'factoryBean'> {
  /** The bean's name, or its name and aliases. */
  name?: string | readonly string[];
}

/** A context made of decorated classes, and of all that they scan for and import. */
export class AnnotationContext extends AbstractApplicationContext {
  /** Registers the classes and refreshes. If a bean or a module has to wait, use {@link AnnotationContext.create}. */
  constructor(classes: Class | readonly Class[], options?: ContextOptions);
  /** Waits for `register`, `scan` or `registerBean`, and then `refresh()` or `refreshAsync()`. */
  constructor(options?: ContextOptions);
  constructor(...args: unknown[]) {
    super(optionsAmong(args));
    if (!startsAtOnce(args)) return;
    this.#registerAll(Array.isArray(args[0]) ? args[0] : [args[0]]);
    this[CONTAINER].state.withAsyncFix(`AnnotationContext.create(${argumentOf(args[0] as Class)})`, () =>
      this.refresh(),
    );
  }

  /** Registers the classes and refreshes, waiting for async beans and for modules that must be imported. */
  static async create<Context extends AnnotationContext>(
    this: new (options?: ContextOptions) => Context,
    classes: Class | readonly Class[],
    options: ContextOptions = {},
  ): Promise<Context> {
    const context = prepared(this, classes, options);
    await context.refreshAsync();
    return context;
  }

  /** Makes the plan and stops: it builds factory post-processors, and no other bean. Problems are returned, not thrown. */
  static inspect(classes: Class | readonly Class[], options: ContextOptions = {}): Inspection {
    const context = prepared(this, classes, options);
    const { state } = context[CONTAINER];
    return state.withAsyncFix(`AnnotationContext.inspectAsync(${argumentOf(classes)})`, () =>
      runSync(context[INSPECT](), state.asyncFix),
    );
  }

  /** As {@link AnnotationContext.inspect}, also for modules that must be imported. */
  static async inspectAsync(
    classes: Class | readonly Class[],
    options: ContextOptions = {},
  ): Promise<Inspection> {
    return runAsync(prepared(this, classes, options)[INSPECT]());
  }

  /** Registers classes, decorated or not. */
  register(...classes: Class[]): void {
    this.#registerAll(classes);
  }

  /** Scans base packages at the refresh. A relative one starts from the calling file; none means its folder. */
  scan(...basePackages: string[]): void {
    this[CONTAINER].registry.change('scan');
    const caller = captureCaller(AnnotationContext.prototype.scan);
    const options = { basePackages };
    this[INPUTS].push((reader) => reader.scan(options, caller));
  }

  /** Registers a bean that `supplier` makes from the beans in `options.inject`. It may return a promise. */
  registerBean<T, const List extends readonly Injectable[] = []>(
    type: AbstractClass<T> | InjectionToken<T>,
    supplier: (...args: InjectedArguments<List>) => NoInfer<T | AsIs<T> | Promise<T | AsIs<T>>>,
    options?: RegisterBeanOptions & { inject?: List },
  ): void;
  /** Registers a class, decorated or not. Each call adds a bean. */
  registerBean(type: Class, supplier?: undefined, options?: RegisterBeanOptions): void;
  registerBean(type: Class, options: RegisterBeanOptions): void;
  registerBean(
    type: AbstractClass | InjectionToken,
    second?: BeanDefinition['factory'] | RegisterBeanOptions,
    third?: RegisterBeanOptions,
  ): void {
    const factory = typeof second === 'function' ? second : undefined;
    const { name: given, ...options } = (typeof second === 'object' ? second : third) ?? {};
    const [name, ...aliases] = [given ?? []].flat();
    const draft = draftOf(type, factory);
    const { provides = [] } = draft.definition;
    const definition: BeanDefinition = Object.assign(draft.definition, options, { isFromRegisterBean: true });
    if (factory) Object.assign(definition, { factory, isSupplied: true, inject: options.inject });
    if (name) definition.aliases = [...aliases, ...(options.aliases ?? [])];
    definition.provides = [...provides, ...(options.provides ?? [])];
    definition.source =
      options.source ??
      (factory ? undefined : definition.source) ??
      captureCaller(AnnotationContext.prototype.registerBean, 1);
    const isExplicit = name !== undefined || draft.isExplicit;
    this[CONTAINER].registry.add({ name: name ?? draft.name, definition, isExplicit });
    if (isClassLike(type)) this[CONTAINER].reader.markRegistered(type);
  }

  /** Adds a copy of a definition. */
  registerBeanDefinition(name: string, definition: BeanDefinition): void {
    this[CONTAINER].registry.registerBeanDefinition(name, definition);
  }

  /** Gives a bean another name. */
  registerAlias(name: string, alias: string): void {
    this[CONTAINER].registry.registerAlias(name, alias);
  }

  #registerAll(classes: readonly unknown[]): void {
    classes.forEach((type, index) => {
      assertClass(type, () =>
        classes.length === 1 ? 'The class to register' : `Class ${index + 1} of those to register`,
      );
      this[CONTAINER].reader.registerGiven(type);
    });
  }
}

function argumentOf(classes: Class | readonly Class[]): string {
  return typeof classes === 'function'
    ? classes.name
    : `[${classes.length > 3 ? '…' : classes.map(({ name }) => name).join(', ')}]`;
}

function prepared<Context extends AnnotationContext>(
  Type: new (options?: ContextOptions) => Context,
  classes: Class | readonly Class[],
  options: ContextOptions,
): Context {
  checkOptions(options);
  const context = new Type(options);
  for (const type of [classes].flat()) context.register(type);
  return context;
}

function draftOf(type: AbstractClass | InjectionToken, factory: unknown): Draft {
  if (!(type instanceof InjectionToken)) {
    assertClass(type, () => 'The type given to registerBean');
    return draftClass(type);
  }
  if (factory) return { name: type.description, isExplicit: false, definition: { provides: [type] } };
  throw new HaricotError(
    'INVALID_VALUE',
    `registerBean(${type.description}) needs a supplier, since a token has no constructor.`,
  );
}
