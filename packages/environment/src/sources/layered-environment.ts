import { HaricotError, type ClassPath, type ResourcePatternResolver } from '@haricot/core-io';
import { codeOf, type Task, type Warnings } from '@haricot/core-io/internal';
import { flatten, treeOf } from '../formats/tree';
import type { Setting } from '../settings/setting';
import { convertResolved, type Converted, type ValueType } from './conversion';
import { ACTIVE_PROFILES, activeAmong, documentOf, type Document } from './documents';
import { Environment, type PropertyLookup, type PropertySources } from './environment';
import { findIn, keysIn } from './look-up';
import { missingSetting, resolveSetting, resolveText, type Settings } from './placeholders';
import { matchesExpression, profileNames } from './profiles';
import {
  isPatternLocation,
  listApplicationFiles,
  readPropertyFile,
  type ApplicationFile,
} from './property-files';
import { LookupSource, Source, TableSource, VariableSource } from './sources';
import { Usage } from './usage';

interface EnvironmentOptions {
  readonly properties?: Record<string, unknown> | undefined;
  readonly profiles?: string | readonly string[] | undefined;
  readonly parent?: Environment | undefined;
}

interface PropertyFileOptions {
  readonly locations: readonly string[];
  readonly encoding?: string | undefined;
  readonly ignoreResourceNotFound?: boolean | undefined;
}

/** All lists of sources here run from the strongest to the weakest. */
export class LayeredEnvironment extends Environment implements Settings {
  rootsWithoutFiles: readonly string[] = [];
  usage: Usage;
  private first: Source[] = [];
  private last: Source[] = [];
  private readonly fixed: Source[];
  private profileDocuments: Document[] = [];
  private applicationDocuments: Document[] = [];
  private addedDocuments: Document[] = [];
  private applicationFiles: ApplicationFile[] = [];
  private loadedProfiles: string | undefined;
  private readonly givenProfiles: string[];
  private settledProfiles: string[] | undefined;
  private readonly parent: Environment | undefined;

  constructor(
    { properties = {}, profiles = [], parent }: EnvironmentOptions,
    readonly resolver: ResourcePatternResolver,
    readonly warnings: Warnings,
  ) {
    super();
    const origin = 'the "properties" option';
    const given = new TableSource('properties', flatten(treeOf(properties, origin), origin));
    this.fixed = [given, VariableSource.ofProcess()];
    this.givenProfiles = profileNames([profiles].flat().join(','), 'the "profiles" option');
    this.parent = parent;
    this.usage = this.newUsage();
  }

  get hasGivenProfiles(): boolean {
    return this.givenProfiles.length > 0;
  }

  getProperty(key: string): string | undefined;
  getProperty<const T extends ValueType>(key: string, type: T): Converted<T> | undefined;
  getProperty(key: string, type?: ValueType): unknown {
    const setting = this.find(key);
    return setting && convertResolved(resolveSetting(setting, this), type, this.resolver);
  }

  getRequiredProperty(key: string): string;
  getRequiredProperty<const T extends ValueType>(key: string, type: T): Converted<T>;
  getRequiredProperty(key: string, type: ValueType = String): unknown {
    if (!this.containsProperty(key)) throw missingSetting(key, this);
    return this.getProperty(key, type);
  }

  containsProperty(key: string): boolean {
    return this.find(key) !== undefined;
  }

  resolveRequiredPlaceholders(text: string): string {
    return resolveText(text, this).text;
  }

  resolveValue(text: string, type: ValueType | undefined): unknown {
    return convertResolved(resolveText(text, this), type, this.resolver);
  }

  getActiveProfiles(): string[] {
    return [...new Set([...this.ownProfiles(), ...(this.parent?.getActiveProfiles() ?? [])])];
  }

  matchesProfiles(...expressions: string[]): boolean {
    const profiles = this.effectiveProfiles();
    this.usage.noteProfiles(expressions);
    // All are evaluated, so that a malformed one fails under every profile. None at all is malformed too.
    return (expressions.length > 0 ? expressions : [''])
      .map((expression) => matchesExpression(expression, profiles))
      .includes(true);
  }

  getPropertySources(): PropertySources {
    return {
      addFirst: (lookup) => {
        const source = this.makeRoomFor(lookup);
        this.first.unshift(source);
      },
      addLast: (lookup) => {
        const source = this.makeRoomFor(lookup);
        this.last.push(source);
      },
      [Symbol.iterator]: () =>
        this.sources()
          .map((source) => (source instanceof LookupSource ? source.lookup : source))
          .values(),
    };
  }

  /** Replaces all that was read from files. */
  *loadApplicationFiles(classPath: ClassPath): Task<void> {
    this.profileDocuments = [];
    this.addedDocuments = [];
    this.loadedProfiles = this.settledProfiles = undefined;
    this.applicationFiles = listApplicationFiles(classPath);
    this.usage = this.newUsage();
    this.usage.noteProfiles(this.applicationFiles.flatMap(({ profile }) => profile ?? []));
    this.rootsWithoutFiles = this.applicationFiles.length > 0 ? [] : classPath.roots.map(({ path }) => path);
    this.applicationDocuments = yield* this.readApplicationFiles([undefined]);
    yield* this.loadProfileFiles();
  }

  *addPropertyFiles({ locations, encoding, ignoreResourceNotFound }: PropertyFileOptions): Task<void> {
    for (const written of locations) {
      try {
        const location = this.resolveRequiredPlaceholders(written);
        const resources = isPatternLocation(location)
          ? this.resolver.getResources(location)
          : [this.resolver.getResource(location)];
        for (const resource of resources) {
          const sources = yield* readPropertyFile(resource, this.warnings, encoding);
          const documents = sources.map((source) => documentOf(source, this.usage));
          this.addedDocuments = [...documents, ...this.addedDocuments];
        }
      } catch (error) {
        // As in Spring, a location with an unresolved placeholder counts as not found.
        const notFound = codeOf(error) === 'RESOURCE_NOT_FOUND' || codeOf(error) === 'UNRESOLVED_PLACEHOLDER';
        if (!(notFound && ignoreResourceNotFound)) throw error;
      }
      yield* this.loadProfileFiles();
    }
  }

  /**
   * Remembers the files that are loaded now. The returned function runs a trial reading on top of just those, drops the
   * files that it added, and keeps the profiles that it found active until {@link releaseProfiles}.
   */
  profileSettler(): (trialReading: Task<void>) => Task<void> {
    const known = this.addedDocuments;
    return (trialReading) => this.settleProfiles(known, trialReading);
  }

  releaseProfiles(): Task<void> {
    this.settledProfiles = undefined;
    return this.loadProfileFiles();
  }

  profilesOrigin(): string | undefined {
    return this.find(ACTIVE_PROFILES)?.origin;
  }

  /** Whether a file of this name is on the classpath, or was read from elsewhere. */
  knowsFile(name: string): boolean {
    return (
      this.applicationFiles.some((file) => file.name === name) ||
      this.addedDocuments.some(({ source }) => source.name.endsWith(name))
    );
  }

  find(key: string): Setting | undefined {
    this.usage.noteKey(key);
    return findIn(this.sources(), key, this.warnings);
  }

  keys(): string[] {
    return keysIn(this.sources());
  }

  sources(): Source[] {
    return [...this.ownSources(), ...this.parentSources()];
  }

  ownSources(): Source[] {
    return this.sourcesWith(this.activeDocuments());
  }

  private activeDocuments(): Document[] {
    const documents = [...this.profileDocuments, ...this.applicationDocuments, ...this.addedDocuments];
    const profiles = documents.some(({ onProfile }) => onProfile) ? this.effectiveProfiles() : [];
    return activeAmong(documents, profiles);
  }

  private newUsage(): Usage {
    return new Usage(this.parent instanceof LayeredEnvironment ? this.parent.usage : undefined);
  }

  private sourcesWith(documents: readonly Document[]): Source[] {
    return [...this.first, ...this.fixed, ...documents.map(({ source }) => source), ...this.last];
  }

  private parentSources(): Source[] {
    return Array.from(this.parent?.getPropertySources() ?? [], (lookup) =>
      lookup instanceof Source ? lookup : new LookupSource(lookup),
    );
  }

  /** Checks a user's source, removes any that was added under its name, and wraps it. */
  private makeRoomFor(lookup: PropertyLookup): Source {
    if (typeof lookup?.name !== 'string' || typeof lookup.getProperty !== 'function') {
      throw new HaricotError(
        'INVALID_VALUE',
        'A property source needs a name and a getProperty(key) method.',
      );
    }
    this.first = this.first.filter(({ name }) => name !== lookup.name);
    this.last = this.last.filter(({ name }) => name !== lookup.name);
    return new LookupSource(lookup);
  }

  /** Gives the `profiles` option, or else the setting, read from the sources that depend on no profile themselves. */
  ownProfiles(): string[] {
    if (this.hasGivenProfiles) return this.givenProfiles;
    if (this.settledProfiles) return this.settledProfiles;
    const documents = [...this.applicationDocuments, ...this.addedDocuments];
    const own = this.sourcesWith(documents.filter(({ onProfile }) => !onProfile));
    const setting = findIn(own, ACTIVE_PROFILES);
    if (!setting) return [];
    const all = [...own, ...this.parentSources()];
    const { text } = resolveSetting(setting, { find: (key) => findIn(all, key), keys: () => keysIn(all) });
    return profileNames(text, setting.origin);
  }

  /** Lists the profiles, strongest first: a later one beats an earlier one, and the context's own beat its parent's. */
  private effectiveProfiles(): string[] {
    const profiles = [...(this.parent?.getActiveProfiles() ?? []), ...this.ownProfiles()];
    return profiles.length > 0 ? [...new Set(profiles.reverse())] : ['default'];
  }

  private *settleProfiles(known: Document[], trialReading: Task<void>): Task<void> {
    if (this.hasGivenProfiles) return;
    const current = this.addedDocuments;
    this.addedDocuments = known;
    try {
      yield* trialReading;
    } catch {
      // An error of the trial is dropped. The real reading reports it, if it occurs there too.
    }
    this.settledProfiles = this.ownProfiles();
    this.addedDocuments = current;
    yield* this.loadProfileFiles();
  }

  private *loadProfileFiles(): Task<void> {
    const profiles = this.effectiveProfiles();
    if (profiles.join() !== this.loadedProfiles) {
      this.profileDocuments = yield* this.readApplicationFiles(profiles);
      this.loadedProfiles = profiles.join();
    }
    // A document that is refused stops the start here, and not at the first look-up.
    this.activeDocuments();
  }

  private *readApplicationFiles(profiles: readonly (string | undefined)[]): Task<Document[]> {
    const documents: Document[] = [];
    for (const profile of profiles) {
      for (const { name } of this.applicationFiles.filter((file) => file.profile === profile)) {
        const resource = this.resolver.getResource(`classpath:${name}`);
        const sources = yield* readPropertyFile(resource, this.warnings);
        for (const source of sources) documents.push(documentOf(source, this.usage, profile));
      }
    }
    return documents;
  }
}
