import { HaricotError, type ResourceLoader } from '@haricot/core-io';
import {
  BoundedMap,
  codeOf,
  nearNames,
  resourceExists,
  runSync,
  Warnings,
  type Task,
} from '@haricot/core-io/internal';
import type { Setting } from '../settings/setting';
import { LayeredEnvironment } from '../sources/layered-environment';
import { placeOf, readLines } from '../sources/property-files';
import { bundleSuffixes, localeOf } from './locales';
import { fallbackMessage, formatMessage, MessageSource, type MessageOptions } from './message-source';

type Bundle = ReadonlyMap<string, Setting>;

const MAX_LOCALES = 500;

/**
 * Reads messages from files like `messages_de_AT.properties`, falling back to `messages_de.properties`
 * and `messages.properties`. Each file is read once, on first use.
 */
export class ResourceBundleMessageSource extends MessageSource {
  private readonly basenames: readonly string[];
  private loader: ResourceLoader | undefined;
  private warnings = new Warnings(console, []);
  private parent: MessageSource | undefined;
  /** This cache holds only files that exist, so that requests for made-up locales can't make it grow. */
  private readonly files = new Map<string, Bundle>();
  private readonly bundlesByLocale = new BoundedMap<string, Bundle[]>(MAX_LOCALES);

  /**
   * @param basenames Such as `messages`, `i18n/errors` or `i18n.errors`. An earlier one wins.
   * @param loader Finds the files. A bean that has none uses its context.
   */
  constructor(basenames: string | readonly string[], loader?: ResourceLoader) {
    super();
    this.basenames = [basenames].flat().map(locationOf);
    if (loader) this.setResourceLoader(loader);
  }

  /** Called by the container. A loader given to the constructor stays. */
  setResourceLoader(loader: ResourceLoader): void {
    this.loader ??= loader;
    // A context is a loader too, and has its own way to warn.
    const environment = (loader as { getEnvironment?(): unknown }).getEnvironment?.();
    if (environment instanceof LayeredEnvironment) this.warnings = environment.warnings;
  }

  /** Sets the source to ask for a code that no bundle has. The container passes the parent context. */
  setParentMessageSource(parent: MessageSource | undefined): void {
    this.parent = parent;
  }

  getMessage(code: string, args: readonly unknown[] = [], options: MessageOptions = {}): string {
    const locale = localeOf(options.locale);
    const bundles = this.bundlesByLocale.getOrMake(locale.baseName, () =>
      runSync(this.readBundles(locale), 'Keep message bundles in a folder or an archive.'),
    );
    const message = bundles.find((bundle) => bundle.has(code))?.get(code);
    if (message)
      return formatMessage(message.text, args, locale, `The message "${code}" in ${message.origin}`);
    try {
      if (this.parent) return this.parent.getMessage(code, args, options);
    } catch (error) {
      // The error below knows this source's files and near codes.
      if (codeOf(error) !== 'NO_SUCH_MESSAGE') throw error;
    }
    return fallbackMessage(code, args, options, () => {
      const codes = bundles.flatMap((bundle) => [...bundle.keys()]);
      const near = nearNames(String(code), codes).map((other) => `"${other}"`);
      const files = this.locations(locale).join(', ');
      return [
        bundles.length > 0 ? `Looked in ${files}.` : `None of these files exists: ${files}.`,
        near.length > 0 ? `Did you mean ${near.join(' or ')}?` : 'Add it, or pass a defaultMessage.',
      ];
    });
  }

  private locations(locale: Intl.Locale): string[] {
    const suffixes = bundleSuffixes(locale);
    return this.basenames.flatMap((basename) => suffixes.map((suffix) => `${basename}${suffix}.properties`));
  }

  private *readBundles(locale: Intl.Locale): Task<Bundle[]> {
    if (!this.loader) {
      const message =
        'This ResourceBundleMessageSource has no loader. Make it a bean, or pass it a ResourceLoader.';
      throw new HaricotError('ILLEGAL_STATE', message);
    }
    const locations = this.locations(locale);
    for (const location of locations.filter((each) => !this.files.has(each))) {
      const resource = this.loader.getResource(location);
      if (!(yield* resourceExists(resource))) continue;
      const { parseProperties } = require('../formats/properties') as typeof import('../formats/properties');
      const messages = parseProperties(yield* readLines(resource, this.warnings), placeOf(resource));
      const bundle = new Map<string, Setting>();
      for (const message of messages) bundle.set(message.key, message);
      this.files.set(location, bundle);
    }
    return locations.flatMap((location) => this.files.get(location) ?? []);
  }
}

/** Java names a bundle like a class, with dots between the folders. */
function locationOf(basename: string): string {
  if (typeof basename !== 'string' || basename.trim() === '') {
    throw new HaricotError('INVALID_VALUE', 'A message bundle needs a basename, such as "messages".');
  }
  const stem = basename.trim().replace(/\.properties$/i, '');
  return /[/\\:]/.test(stem) ? stem : stem.replaceAll('.', '/');
}
