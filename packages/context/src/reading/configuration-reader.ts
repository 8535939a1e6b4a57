import type { Task } from '@haricot/core-io/internal';
import type { AbstractClass, Class, Dependency } from '@haricot/scan';
import { isUseOf, lastUse, siteOf, type Use } from '@haricot/scan/internal';
import { Profile } from '../decorators/conditions';
import {
  ComponentScan,
  Configuration,
  EnableTypeInjection,
  Import,
  ImportResource,
  PropertySource,
  type ComponentScanOptions,
} from '../decorators/configuration';
import { annotatedClassOf, type BeanDefinition } from '../definitions/bean-definition';
import type { ContextSetup } from '../definitions/context-setup';
import type { DefinitionReader } from '../definitions/definition-reader';
import { cite, labelOf, sourceOf, type Entry, type WhyLeftOut } from '../definitions/entry';
import { reference } from '../definitions/injectables';
import { Registry } from '../definitions/registry';
import { assertClass, draftBeanMethods, draftClass, type Draft } from '../reflection/class-definitions';
import { shapeOf } from '../reflection/class-shape';
import type { Describer } from '../reflection/describer';
import { NOTHING } from '../support/lists';
import type { TypeInjection } from '../typed/type-injection';
import { dependsOnSettings, leftOutByProfile, leftOutBySettings } from './conditions';
import { displaced, fallbackOf, unrivalled, type Fallback } from './fallbacks';
import { ProfileDecisions } from './profile-decisions';
import { Scans } from './scans';

/** A registered bean whose conditions are not decided yet. */
interface Pending {
  readonly entry: Entry;
  readonly uses: readonly Use[];
}

/** A scan or a set of XML files that the context was given. It is read before any annotation is followed. */
export type Input = (reader: ConfigurationReader) => Task<void>;

interface ReaderCallbacks {
  /** What a `@Configuration`'s own call of a `@Bean` method does. */
  callBeanMethod(key: Dependency, args: unknown[] | undefined): unknown;
  /** A fallback must not give way to a bean that an override is about to remove. */
  beforeFallbacks(): void;
}

type Typed = typeof import('../typed/type-injection');

/** The module is kept, since a runner such as tsx resolves each `require` on disk again. */
let typedModule: Typed | undefined;
const typed = (): Typed => (typedModule ??= require('../typed/type-injection') as Typed);

const OWN_FOLDER: ComponentScanOptions = {};

/**
 * Turns classes into bean definitions: it follows scans, imports and `@Bean` methods, and applies conditions.
 * Conditions are decided in stages, each over all that is known, so the order of discovery cannot change a result.
 */
export class ConfigurationReader {
  /** The scanned classes that have annotated members, and are no components. */
  readonly unmarked = new Set<AbstractClass>();
  /** The first class that the context was given. Its folder starts the default classpath. */
  firstGiven: Class | undefined;
  private readonly classes = new Set<AbstractClass>();
  private readonly beanMethods: Draft[] = [];
  /** These files are read after the `@Bean` methods, because XML may replace their beans. */
  private readonly xmlLocations: string[] = [];
  private conditional: Pending[] = [];
  private readonly fallbacks = new Set<Fallback>();
  private readonly scans: Scans;
  readonly profiles: ProfileDecisions;
  /** This is the context's own list, so a later step of the refresh may add to it. */
  private inputs: readonly Input[] = NOTHING;
  private inputsRead = 0;
  /** The registry's version after the last reading. */
  private versionRead = -1;
  private types: TypeInjection | undefined;

  constructor(
    private readonly registry: Registry,
    private readonly setup: ContextSetup,
    private readonly describer: Describer,
    private readonly container: ReaderCallbacks,
    /** The real reader, if this one makes a trial reading to find the active profiles: see {@link ProfileDecisions}. */
    private readonly trialOf?: ConfigurationReader,
  ) {
    this.scans = trialOf?.scans ?? new Scans(setup);
    this.profiles = new ProfileDecisions(setup.environment, trialOf !== undefined);
  }

  /** A class counts once, however many routes lead to it. */
  register(type: Class, scannedFile?: string, lazyInit?: boolean): void {
    if (this.classes.has(type) || (this.trialOf && !isContributor({ type }))) return;
    this.classes.add(type);
    const { name, definition, isExplicit } = draftClass(type);
    if (lazyInit) definition.lazyInit ??= true;
    this.registry.add({ name, definition, isExplicit, scannedFile });
  }

  /** Only a class that the context was given can enable type injection: a library must not change the app's wiring. */
  registerGiven(type: Class): void {
    this.register(type);
    this.firstGiven ??= type;
    const { lineage, isOnlyComponent } = shapeOf(type);
    if (!isOnlyComponent && lineage.some((each) => lastUse(shapeOf(each).uses, EnableTypeInjection)))
      this.describer.types = this.types ??= new (typed().TypeInjection)(type, this.setup, this.registry);
  }

  /** A scan or an import that meets this class later adds no second bean. */
  markRegistered(type: AbstractClass): void {
    this.classes.add(type);
  }

  *scan(
    options: ComponentScanOptions,
    caller = this.setup.caller,
    declaringClass?: AbstractClass,
  ): Task<void> {
    const homeSource = (): string | undefined =>
      typed().stampedSourceOf((this.trialOf ?? this).firstGiven ?? declaringClass!);
    const report = yield* this.scans.run(options, caller, declaringClass, homeSource);
    for (const [type, file] of report.components) this.register(type, file, options.lazyInit);
    for (const type of report.unmarked) this.unmarked.add(type);
    for (const skipped of report.skipped) this.registry.noteSkipped(skipped);
    for (const [type, reason] of report.filtered) {
      const fix = 'Change the filters of @ComponentScan, or add {}.';
      this.registry.noteLeftOut({
        ...draftClass(type),
        scannedFile: undefined,
        reason,
        fix,
        isFiltered: true,
      });
    }
  }

  readXml(locations: readonly string[]): Task<void> {
    // The XML package builds on this one, so this is the one place that names it. It is loaded on first use.
    const { readDefinitions } = require('@haricot/xml') as { readDefinitions: DefinitionReader };
    return readDefinitions(locations, {
      registry: this.registry,
      setup: this.setup,
      scan: (basePackages) => this.scan({ basePackages }),
      isProfileActive: (expressions, place) => this.profiles.isActive(expressions, () => place),
    });
  }

  /** Catches up with the inputs, the definitions and the active profiles that are new since the last call. */
  *read(inputs = this.inputs): Task<void> {
    const unread = inputs.slice(this.inputsRead);
    [this.inputs, this.inputsRead] = [inputs, inputs.length];
    yield* this.profiles.confirm();
    if (unread.length === 0 && this.versionRead === this.registry.version) return;
    yield* this.readAll(unread);
    // A reading also changes definitions in place, and a plan may have copied them before.
    this.registry.change('read definitions');
    this.versionRead = this.registry.version;
    yield* this.profiles.confirm();
  }

  private *readAll(inputs: readonly Input[]): Task<void> {
    const roots = [...this.registry.unread];
    this.profiles.beginReading(() => this.readOnTrial(roots, inputs));
    for (const input of inputs) yield* this.attempt(input(this));
    for (;;) {
      if (this.registry.unread.length + this.beanMethods.length > 0) {
        yield* this.admitNewEntries();
        for (const draft of this.beanMethods.splice(0)) this.registry.add(draft);
      } else if (this.xmlLocations.length > 0) yield* this.attempt(this.readXml(this.xmlLocations.splice(0)));
      // A trial reading stops here, since a bean that it left out for its profile might change a condition's answer.
      else if (this.trialOf && this.profiles.hasDecided) break;
      else if (this.conditional.length > 0) yield* this.decideConditions();
      else if (this.fallbacks.size > 0 && !this.trialOf) yield* this.decideFallbacks();
      else break;
    }
    yield* this.types?.loadClasses() ?? NOTHING;
    if (!this.trialOf) this.scans.forget();
  }

  private readOnTrial(roots: readonly Entry[], inputs: readonly Input[]): Task<void> {
    const trialReader = new ConfigurationReader(
      new Registry(() => undefined),
      this.setup,
      this.describer,
      this.container,
      this,
    );
    for (const { definition } of roots)
      if (isContributor(definition)) trialReader.register(definition.type as Class);
    return trialReader.readAll(inputs);
  }

  /** A trial reading lacks the settings that are under a profile, so it ignores a failure and goes on. */
  private *attempt(task: Task<void>): Task<void> {
    try {
      yield* task;
    } catch (error) {
      if (!this.trialOf) throw error;
    }
  }

  private *admitNewEntries(): Task<void> {
    for (const entry of this.registry.takeUnread()) {
      const { definition } = entry;
      const shape = shapeOf(annotatedClassOf(definition));
      // Most classes have `@Component` and no more.
      if ((shape.isOnlyComponent && !definition.method) || !this.registry.entries.has(definition)) continue;
      const uses = definition.method?.uses ?? shape.uses;
      const why = yield* this.checkProfiles(entry, uses);
      if (why) this.leaveOut(entry, why);
      else if (uses.some(dependsOnSettings)) this.conditional.push({ entry, uses });
      else yield* this.accept({ entry, uses });
    }
  }

  private *checkProfiles(entry: Entry, uses: readonly Use[]): Task<WhyLeftOut | undefined> {
    for (const use of uses) {
      if (isUseOf(use, Profile) && !(yield* this.profiles.isActive(use.options!, () => cite(entry))))
        return leftOutByProfile(use.options!, this.setup.environment);
    }
    return undefined;
  }

  /** Beans that may bring in settings are accepted first, since those settings can change the other conditions. */
  private *decideConditions(): Task<void> {
    const context = { environment: this.setup.environment, resourceLoader: this.setup.resolver };
    const whyLeftOut = ({ entry, uses }: Pending): WhyLeftOut | undefined =>
      leftOutBySettings(entry, uses, context);
    const contributors = this.conditional.filter(
      (each) => isContributor(each.entry.definition) && !whyLeftOut(each),
    );
    const deciding = new Set(contributors.length > 0 ? contributors : this.conditional);
    this.conditional = this.conditional.filter((each) => !deciding.has(each));
    for (const pending of deciding) {
      const why = contributors.length > 0 ? undefined : whyLeftOut(pending);
      this.profiles.note(
        () => `the condition of ${cite(pending.entry)}`,
        () => !whyLeftOut(pending) === !why,
      );
      if (why) this.leaveOut(pending.entry, why);
      else yield* this.accept(pending);
    }
  }

  private *decideFallbacks(): Task<void> {
    yield* this.types?.loadClasses() ?? NOTHING;
    this.container.beforeFallbacks();
    for (const [fallback, why] of displaced(
      [...this.fallbacks],
      this.registry.withAncestors(),
      this.describer,
    )) {
      this.fallbacks.delete(fallback);
      this.leaveOut(fallback.entry, why);
    }
    const free = unrivalled([...this.fallbacks], this.describer);
    // A fallback that brings in more beans is accepted alone, since those beans may displace the other fallbacks.
    const contributor = free.find(({ entry }) => isContributor(entry.definition));
    for (const fallback of contributor ? [contributor] : free) {
      this.fallbacks.delete(fallback);
      yield* this.expand(fallback.entry);
    }
  }

  private *accept({ entry, uses }: Pending): Task<void> {
    if (!this.types && !this.trialOf && lastUse(uses, EnableTypeInjection)) {
      const headline = `@EnableTypeInjection on ${labelOf(entry)} does nothing, since that class is only scanned or imported`;
      this.setup.warnings.add(
        'TYPES_NOT_ENABLED',
        sourceOf(entry),
        headline,
        'Put it on a class that you give to the context.',
      );
    }
    const fallback = fallbackOf(entry, uses);
    if (fallback) this.fallbacks.add(fallback);
    else yield* this.expand(entry);
  }

  /** Reads what a bean's class declares, in Spring's order: settings, scans, imports, and then `@Bean` methods. */
  private *expand(entry: Entry): Task<void> {
    const type = annotatedClassOf(entry.definition);
    if (!type) return;
    if (isContributor(entry.definition))
      for (const each of shapeOf(type).lineage.toReversed()) yield* this.follow(each);
    const drafts = this.trialOf ? NOTHING : draftBeanMethods(entry);
    for (const draft of drafts) this.beanMethods.push(draft);
    if (
      drafts.length > 0 &&
      shapeOf(type).lineage.some((each) => lastUse(shapeOf(each).uses, Configuration))
    ) {
      entry.definition.prepare = (bean) =>
        drafts.forEach(({ definition }) => this.redirect(bean, definition));
    }
  }

  private *follow(type: AbstractClass): Task<void> {
    // Decorators apply from the bottom up, and are read from the top down.
    const uses = shapeOf(type).uses.toReversed();
    for (const use of uses)
      if (isUseOf(use, PropertySource))
        yield* this.attempt(this.setup.environment.addPropertyFiles(use.options!));
    for (const use of uses)
      if (isUseOf(use, ComponentScan))
        yield* this.attempt(this.scan(use.options ?? OWN_FOLDER, undefined, type));
    yield* this.admitNewEntries();
    for (const use of uses) {
      if (isUseOf(use, ImportResource)) this.xmlLocations.push(...use.options!);
      if (!isUseOf(use, Import)) continue;
      use.options!.forEach((imported, index) => {
        assertClass(
          imported,
          () => `Argument ${index + 1} of @Import on ${type.name} (${String(siteOf(type))})`,
        );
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
      this.container.callBeanMethod(
        key,
        definition.scope === 'prototype' && args.length > 0 ? args : undefined,
      );
    Object.defineProperty(configuration, name, { value, configurable: true, writable: true });
  }

  private leaveOut(entry: Entry, why: WhyLeftOut): void {
    this.registry.remove(entry);
    this.registry.noteLeftOut({ ...entry, ...why });
    for (const draft of draftBeanMethods(entry))
      this.registry.noteLeftOut({ ...draft, scannedFile: undefined, ...why });
  }
}

const CONTRIBUTING = [PropertySource, ComponentScan, Import, ImportResource];

/** Whether a definition's class brings in settings or beans from elsewhere. */
function isContributor(definition: BeanDefinition): boolean {
  const contributes = (use: Use): boolean =>
    CONTRIBUTING.some((annotation) => isUseOf<unknown>(use, annotation));
  return shapeOf(annotatedClassOf(definition)).lineage.some((type) => shapeOf(type).uses.some(contributes));
}
