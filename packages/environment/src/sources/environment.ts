import type { Converted, ValueType } from './conversion';

/** A source of settings of your own, such as a vault's answer or the command line. */
export interface PropertyLookup {
  /** Cited in errors. Adding a source replaces one that you added under the same name. */
  readonly name: string;
  /** Text, a number, a boolean or a list of them; `undefined` or `null` for a key that it lacks. */
  getProperty(key: string): unknown;
  /** Lets `@ConfigurationProperties` fill maps from this source, and errors suggest its keys. */
  getPropertyNames?(): Iterable<string>;
}

/** An environment's sources, from the strongest to the weakest. */
export interface PropertySources extends Iterable<PropertyLookup> {
  /** Adds a source that beats all others. */
  addFirst(source: PropertyLookup): void;
  /** Adds a source that yields to all others but a parent context's. */
  addLast(source: PropertyLookup): void;
}

/** A context's settings and profiles. It can be injected. */
export abstract class Environment {
  /**
   * The setting with its placeholders resolved, or `undefined` if no source has it.
   * @throws `INVALID_VALUE` if it does not convert to `type`; `UNRESOLVED_PLACEHOLDER`.
   */
  abstract getProperty(key: string): string | undefined;
  abstract getProperty<const T extends ValueType>(key: string, type: T): Converted<T> | undefined;

  /** Like `getProperty`, but a missing setting is `UNRESOLVED_PLACEHOLDER`. */
  abstract getRequiredProperty(key: string): string;
  abstract getRequiredProperty<const T extends ValueType>(key: string, type: T): Converted<T>;

  /** Whether a source has the key, even with an empty value. */
  abstract containsProperty(key: string): boolean;

  /**
   * Replaces each `${key}` and `${key:default}`.
   * @throws `UNRESOLVED_PLACEHOLDER` for a missing key or a cycle; `LIMIT_EXCEEDED`.
   */
  abstract resolveRequiredPlaceholders(text: string): string;

  /** The active profiles, then the parent context's. While there is none, the profile `default` matches. */
  abstract getActiveProfiles(): string[];

  /**
   * Whether any one of the expressions holds, such as `'prod & !(eu | us)'`.
   * @throws `INVALID_FORMAT` for a malformed expression.
   */
  abstract matchesProfiles(...expressions: string[]): boolean;

  /** The sources, to which you can add your own before the refresh. */
  abstract getPropertySources(): PropertySources;
}
