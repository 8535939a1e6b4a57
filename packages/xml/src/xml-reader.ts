import { isAbsolute, resolve } from 'node:path';
import type { ContextSetup, ReadingTarget, Registry } from '@haricot/context/internal';
import { HaricotError, type Resource } from '@haricot/core-io';
import type { Task } from '@haricot/core-io/internal';
import { isPatternLocation, placeOf } from '@haricot/environment/internal';
import { XmlClasses } from './classes';
import { listOf, resolved, XmlDefinitions, type Defaults } from './definitions';
import { flag, readDocument, required, xmlError, type Element } from './document';

/** A top-level `<bean>` that no later one has replaced. */
interface DeclaredBean {
  readonly name: string;
  aliases: readonly string[];
  readonly element: Element;
  readonly within: Element;
  readonly defaults: Defaults;
}

/**
 * Reads Spring XML into bean definitions. It reads every file first, since parents and placeholders may come from later
 * ones.
 */
export class XmlReader {
  private readonly beans = new Map<string, DeclaredBean>();
  /** The beans that repeat a name within one `<beans>`. They replace nothing, so that the plan reports them. */
  private readonly repeats: DeclaredBean[] = [];
  private readonly byAlias = new Map<string, DeclaredBean>();
  private readonly aliases = new Map<string, string>();
  /** The `<alias>` elements are read last, since they may hold placeholders. */
  private readonly aliasElements: Element[] = [];
  private readonly scans: Element[] = [];
  private readonly anonymous = new Map<string, number>();
  private readonly classes: XmlClasses;

  private readonly registry: Registry;
  private readonly setup: ContextSetup;

  constructor(private readonly target: ReadingTarget) {
    this.registry = target.registry;
    this.setup = target.setup;
    this.classes = new XmlClasses(target.setup);
  }

  *read(locations: readonly string[]): Task<void> {
    for (const location of locations) {
      const resources = yield* this.resourcesAt(this.setup.environment.resolveRequiredPlaceholders(location));
      for (const resource of resources) yield* this.readFile(resource, []);
    }
    // The scans run first, so that a <bean> replaces the component of its name.
    if (this.scans.length > 0)
      yield* this.target.scan(this.scans.flatMap((element) => this.basePackagesOf(element)));
    for (const element of this.aliasElements) {
      const [alias, name] = ['alias', 'name'].map((key) =>
        resolved(required(element, key), element, this.setup),
      );
      this.aliases.set(alias!, name!);
      this.registry.aliasSources.set(alias!, element.place);
    }
    const topLevel = (name: string): Element | undefined => this.named(name)?.element;
    const definitions = new XmlDefinitions(this.registry, this.setup, this.classes, topLevel);
    for (const { name } of this.beans.values())
      for (const replaced of this.registry.directlyNamed(name)) this.registry.remove(replaced);
    for (const { name, aliases, element, defaults } of [...this.beans.values(), ...this.repeats]) {
      if (flag(element, 'abstract'))
        this.leaveOut(name, element, 'it is abstract', 'Ask for a bean that has it as its parent.');
      else yield* definitions.register(name, element, defaults, { aliases });
    }
    for (const [alias, name] of this.aliases) {
      const target = topLevel(name);
      if (!target || !flag(target, 'abstract')) this.registry.registerAlias(name, alias);
    }
  }

  private basePackagesOf(scan: Element): string[] {
    return listOf(resolved(required(scan, 'base-package'), scan, this.setup)).map((each) =>
      each.startsWith('.') ? resolve(this.classes.folderOf(scan), each) : each,
    );
  }

  /** A location that names one file must find it. A pattern may find none. */
  private *resourcesAt(location: string): Task<Resource[]> {
    const { resolver } = this.setup;
    return isPatternLocation(location)
      ? yield* resolver.findResources(location)
      : [resolver.getResource(location)];
  }

  private *readFile(resource: Resource, importers: readonly Element[]): Task<void> {
    const again = importers.findIndex((each) => each.resource.equals(resource));
    if (again >= 0) {
      const files = [...importers.slice(again).map((each) => each.resource), resource].map(placeOf);
      throw xmlError(importers.at(-1)!, `the import is cyclic: ${files.join(' → ')}.`);
    }
    yield* this.readBeans(yield* withPlace(importers.at(-1), readDocument(resource)), {}, importers);
  }

  private *readBeans(beans: Element, outer: Defaults, importers: readonly Element[]): Task<void> {
    const profile = beans.attributes.get('profile')?.trim();
    if (profile && !(yield* withPlace(beans, this.isActive(profile, beans)))) {
      for (const bean of beans.children.filter(({ name }) => name === 'bean')) {
        this.leaveOut(
          bean.attributes.get('id') ?? '',
          bean,
          `its profile "${profile}" is not active`,
          'Activate that profile, or add {}.',
        );
      }
      return;
    }
    const defaults = {
      lazyInit: flag(beans, 'default-lazy-init') ?? outer.lazyInit,
      init: beans.attributes.get('default-init-method') ?? outer.init,
      destroy: beans.attributes.get('default-destroy-method') ?? outer.destroy,
    };
    for (const child of beans.children) {
      if (child.name === 'bean') this.declare(child, beans, defaults);
      else if (child.name === 'beans') yield* this.readBeans(child, defaults, importers);
      else if (child.name === 'alias') this.aliasElements.push(child);
      else if (child.name === 'import') yield* this.readImport(child, importers);
      else if (child.name === 'context:component-scan') this.scans.push(child);
      else if (child.name === 'context:property-placeholder')
        yield* withPlace(child, this.addProperties(child));
    }
  }

  private isActive(profile: string, { place }: Element): Task<boolean> {
    // Spaces separate profiles, but not the parts of an expression.
    return this.target.isProfileActive(
      /[&|(]/.test(profile) ? profile.split(/[,;]/) : listOf(profile),
      place,
    );
  }

  private *readImport(element: Element, importers: readonly Element[]): Task<void> {
    const location = resolved(required(element, 'resource'), element, this.setup);
    const hasPrefix =
      /^[a-z][\w+.-]+\*?:/i.test(location) || (isAbsolute(location) && !location.startsWith('/'));
    const folderUrl = (): string => element.resource.getURL().href.replace(/[^/]*$/, '');
    const resources =
      hasPrefix || isPatternLocation(location)
        ? yield* withPlace(element, this.resourcesAt(hasPrefix ? location : folderUrl() + location))
        : [element.resource.createRelative(location)];
    for (const resource of resources) yield* this.readFile(resource, [...importers, element]);
  }

  private addProperties(element: Element): Task<void> {
    const locations = element.attributes.get('location')?.split(',') ?? [];
    return this.setup.environment.addPropertyFiles({
      locations: locations.map((each) => each.trim()),
      encoding: element.attributes.get('file-encoding'),
      ignoreResourceNotFound: flag(element, 'ignore-resource-not-found'),
    });
  }

  private declare(element: Element, within: Element, defaults: Defaults): void {
    const { attributes } = element;
    const names = [attributes.get('id') ?? '', ...listOf(attributes.get('name'))].filter(Boolean);
    const [name, ...aliases] = names.length > 0 ? names : this.generateNames(element);
    const declared = { name: name!, aliases, element, within, defaults };
    const holder = this.byAlias.get(name!);
    if (holder && holder.within !== within) holder.aliases = holder.aliases.filter((alias) => alias !== name);
    const earlier = this.beans.get(name!);
    if (earlier?.within === within) return void this.repeats.push(declared);
    // As in Spring, the aliases of a replaced bean stay.
    declared.aliases = [...new Set([...(earlier?.aliases ?? []), ...aliases])];
    this.beans.set(name!, declared);
    for (const alias of declared.aliases) this.byAlias.set(alias, declared);
  }

  /** Names an unnamed bean by Spring's rule, as in `demo.Node#0`. The first of a class also answers to `demo.Node`. */
  private generateNames({ attributes }: Element): string[] {
    const className = attributes.get('class');
    const stem =
      className ??
      (attributes.has('parent')
        ? `${attributes.get('parent')}$child`
        : `${attributes.get('factory-bean')}$created`);
    let count = this.anonymous.get(stem) ?? 0;
    while (this.registry.directlyNamed(`${stem}#${count}`).length > 0) count++;
    this.anonymous.set(stem, count + 1);
    return [`${stem}#${count}`, ...(count === 0 && className ? [className] : [])];
  }

  private named(name: string): DeclaredBean | undefined {
    const targets = new Set([name]);
    for (const target of targets) {
      const found = this.beans.get(target) ?? this.byAlias.get(target);
      if (found) return found;
      targets.add(this.aliases.get(target) ?? target);
    }
    return undefined;
  }

  private leaveOut(name: string, { place }: Element, reason: string, fix: string): void {
    this.registry.noteLeftOut({ name, definition: { source: place }, scannedFile: undefined, reason, fix });
  }
}

/** Adds the element's place to an error that does not know it. */
function* withPlace<T>(at: Element | undefined, task: Task<T>): Task<T> {
  try {
    return yield* task;
  } catch (error) {
    throw at && error instanceof HaricotError ? xmlError(at, error.message, error.code, error.cause) : error;
  }
}
