import type { Task } from '@haricot/core-io/internal';
import { Component, type AbstractClass, type Class, type Dependency } from '@haricot/scan';
import {
  hasUse,
  isUseOf,
  lastUse,
  lineageOf,
  originOf,
  scan,
  siteOf,
  type Use,
} from '@haricot/scan/internal';
import type { BeanDefinition } from '../definitions/bean-definition';
import { reference } from '../definitions/dependencies';
import type { ReadingHost } from '../definitions/reading-host';
import { annotatedClassOf, type Entry, type Registry } from '../definitions/registry';
import { XmlReader } from '../xml/xml-reader';
import {
  assertClass,
  classUsesOn,
  beanMethodsOf,
  draftClass,
  methodUsesOn,
  type Draft,
} from '../reflection/class-definitions';
import {
  dependsOnSettings,
  refusalByProfile,
  refusalBySettings,
  type Refusal,
} from '../decorators/conditions';
import {
  ComponentScan,
  Configuration,
  Import,
  ImportResource,
  PropertySource,
  type ComponentScanOptions,
} from '../decorators/configuration';
import { displaced, fallbackOf, unrivalled, type Fallback } from './fallbacks';

/** A registered bean whose conditions are not decided yet. */
interface Pending {
  readonly entry: Entry;
  readonly uses: readonly Use[];
}

type GetBean = (key: Dependency, args: unknown[] | undefined) => unknown;

/**
 * class → BeanDefinition: follows scans, imports and `@Bean` methods, and applies conditions. Those are
 * decided in stages, each over all that is known, so the order of discovery cannot change a result.
 */
export class ConfigurationReader {
  private readonly classes = new Set<AbstractClass>();
  private readonly beanMethods: Draft[] = [];
  /** Read after the `@Bean` methods, which XML may replace. */
  private readonly xmlLocations: string[] = [];
  private conditional: Pending[] = [];
  private readonly fallbacks = new Set<Fallback>();

  constructor(
    private readonly registry: Registry,
    private readonly host: ReadingHost,
    private readonly getBean: GetBean,
  ) {}

  /** A class counts once, however many routes lead to it. */
  register(type: Class, scannedFile?: string, lazyInit?: boolean): void {
    if (this.classes.has(type)) return;
    this.classes.add(type);
    const { name, definition, isExplicit } = draftClass(type);
    if (lazyInit) definition.lazyInit ??= true;
    this.registry.add(name, definition, isExplicit, scannedFile);
  }

  /** A scan or an import that meets this class later adds no second bean. */
  markRegistered(type: AbstractClass): void {
    this.classes.add(type);
  }

  *scan(
    options: ComponentScanOptions,
    caller = this.host.caller,
    declaringClass?: AbstractClass,
  ): Task<void> {
    const report = yield* scan({
      basePackages: [options.basePackages ?? []].flat(),
      baseClasses: options.basePackageClasses,
      classPath: this.host.getClassPath(),
      origin: originOf(caller, declaringClass && siteOf(declaringClass)),
      declaringClass,
      options: { ...options, ...this.host.loading },
    });
    for (const [type, file] of report.components) this.register(type, file, options.lazyInit);
    for (const skipped of report.skipped) this.registry.skipped.push(skipped);
    for (const [type, reason] of report.filtered) {
      const fix = 'Change the filters of @ComponentScan, or add {}.';
      this.registry.leftOut.push({
        ...draftClass(type),
        scannedFile: undefined,
        reason,
        fix,
        isFiltered: true,
      });
    }
  }

  readXml(locations: readonly string[]): Task<void> {
    return new XmlReader(this.registry, this.host).read(locations, (basePackages) =>
      this.scan({ basePackages }),
    );
  }

  /** Follows the annotations of every definition that is new since the last call. */
  *read(): Task<void> {
    const hasWork = (): boolean => this.registry.unread.length + this.beanMethods.length > 0;
    for (;;) {
      if (hasWork()) {
        yield* this.admitNewEntries();
        for (const { name, definition, isExplicit } of this.beanMethods.splice(0)) {
          this.registry.add(name, definition, isExplicit);
        }
      } else if (this.xmlLocations.length > 0) yield* this.readXml(this.xmlLocations.splice(0));
      else if (this.conditional.length > 0) yield* this.decideConditions();
      else if (this.fallbacks.size > 0) yield* this.decideFallbacks();
      else return;
    }
  }

  private *admitNewEntries(): Task<void> {
    for (const entry of this.registry.unread.splice(0)) {
      const { definition } = entry;
      const type = annotatedClassOf(definition);
      const { method } = definition;
      if (!this.registry.entries.has(definition) || !(type ?? method)) continue;
      if (type && !hasUse(type, mayMatterHere)) continue;
      const uses = method ? methodUsesOn(method.declaringClass, method.name) : classUsesOn(type!);
      const refusal = refusalByProfile(uses, this.host.environment);
      if (refusal) this.leaveOut(entry, refusal);
      else if (uses.some(dependsOnSettings)) this.conditional.push({ entry, uses });
      else yield* this.accept({ entry, uses });
    }
  }

  /** Those that may bring more settings go first, and only when none of them is left are the others final. */
  private *decideConditions(): Task<void> {
    const context = { environment: this.host.environment, resourceLoader: this.host.resolver };
    const refusalOf = ({ entry, uses }: Pending): Refusal | undefined =>
      refusalBySettings(entry, uses, context);
    const contributors = this.conditional.filter((each) => isContributor(each.entry) && !refusalOf(each));
    const deciding = new Set(contributors.length > 0 ? contributors : this.conditional);
    this.conditional = this.conditional.filter((each) => !deciding.has(each));
    for (const pending of deciding) {
      const refusal = contributors.length > 0 ? undefined : refusalOf(pending);
      if (refusal) this.leaveOut(pending.entry, refusal);
      else yield* this.accept(pending);
    }
  }

  private *decideFallbacks(): Task<void> {
    for (const [fallback, refusal] of displaced([...this.fallbacks], this.registry.withAncestors())) {
      this.fallbacks.delete(fallback);
      this.leaveOut(fallback.entry, refusal);
    }
    const free = unrivalled([...this.fallbacks]);
    // What one brings in may still displace the others.
    const contributor = free.find(({ entry }) => isContributor(entry));
    for (const fallback of contributor ? [contributor] : free) {
      this.fallbacks.delete(fallback);
      yield* this.expand(fallback.entry);
    }
  }

  private *accept({ entry, uses }: Pending): Task<void> {
    const fallback = fallbackOf(entry, uses);
    if (fallback) this.fallbacks.add(fallback);
    else yield* this.expand(entry);
  }

  /** In Spring's order: settings, scans, imports, and then the class's own `@Bean` methods. */
  private *expand(entry: Entry): Task<void> {
    const type = annotatedClassOf(entry.definition);
    if (!type) return;
    if (isContributor(entry)) for (const each of lineageOf(type).reverse()) yield* this.follow(each);
    const drafts = beanMethodsOf(entry);
    for (const draft of drafts) this.beanMethods.push(draft);
    if (drafts.length > 0 && lineageOf(type).some((each) => lastUse(classUsesOn(each), Configuration))) {
      entry.definition.prepare = (bean) =>
        drafts.forEach(({ definition }) => this.redirect(bean, definition));
    }
  }

  private *follow(type: AbstractClass): Task<void> {
    // Decorators apply from the bottom up, and are read from the top down.
    const uses = classUsesOn(type).toReversed();
    for (const use of uses)
      if (isUseOf(use, PropertySource)) yield* this.host.environment.addPropertyFiles(use.options!);
    for (const use of uses)
      if (isUseOf(use, ComponentScan)) yield* this.scan(use.options ?? {}, undefined, type);
    yield* this.admitNewEntries();
    for (const use of uses) {
      if (isUseOf(use, ImportResource)) this.xmlLocations.push(...use.options!);
      if (!isUseOf(use, Import)) continue;
      use.options!.forEach((imported, index) => {
        assertClass(imported, `Argument ${index + 1} of @Import on ${type.name} (${String(siteOf(type))})`);
        this.register(imported);
      });
    }
    yield* this.admitNewEntries();
  }

  private redirect(configuration: object, definition: BeanDefinition): void {
    const { name, isStatic } = definition.method!;
    if (isStatic) return;
    const key = reference(definition);
    const value = (...args: unknown[]): unknown =>
      this.getBean(key, definition.scope === 'prototype' && args.length > 0 ? args : undefined);
    Object.defineProperty(configuration, name, { value, configurable: true, writable: true });
  }

  private leaveOut(entry: Entry, refusal: Refusal): void {
    this.registry.remove(entry);
    this.registry.leftOut.push({ ...entry, ...refusal });
    for (const draft of beanMethodsOf(entry))
      this.registry.leftOut.push({ ...draft, scannedFile: undefined, ...refusal });
  }
}

const CONTRIBUTING = [PropertySource, ComponentScan, Import, ImportResource];

/** Whether it brings in settings or beans from elsewhere. */
function isContributor({ definition }: Entry): boolean {
  const type = annotatedClassOf(definition);
  const contributes = (use: Use): boolean =>
    CONTRIBUTING.some((annotation) => isUseOf<unknown>(use, annotation));
  return type !== undefined && hasUse(type, contributes);
}

/** Most classes have `@Component` and no more. */
function mayMatterHere(use: Use): boolean {
  return !isUseOf(use, Component);
}
