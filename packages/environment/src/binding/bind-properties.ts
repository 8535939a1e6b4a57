import { HaricotError } from '@haricot/core-io';
import { codeOf, messageOf, type Task } from '@haricot/core-io/internal';
import { siteOf } from '@haricot/scan/internal';
import type { StandardSchemaV1 } from '@standard-schema/spec';
import { splitKey } from '../settings/key-names';
import { quoteKey, quotesSecret } from '../settings/secrets';
import type { LayeredEnvironment } from '../sources/layered-environment';
import { Binder } from './binder';
import { isAssignable, type Data } from './fields';
import { SchemaBinding } from './schema-binding';
import { Slot } from './slot';
import type { WrittenSetting } from './written-settings';

export interface Bound {
  /** What to assign to the bean's fields. */
  readonly values: Record<string, unknown>;
  readonly errors: HaricotError[];
}

/** Reads the settings under a prefix for a `@ConfigurationProperties` class, whose defaults tell the types. */
export function* bindProperties(
  environment: LayeredEnvironment,
  type: new () => object,
  prefix: string,
  schema?: StandardSchemaV1,
  written: WrittenSetting = {},
): Task<Bound> {
  // A schema tells the types inside groups and lists itself, and may well make one of them out of a text.
  const plainFields = new Map([...(written.fields ?? [])].filter(([, { value }]) => value));
  const root = new Slot(prefix, 0, schema ? { fields: plainFields } : written);
  const branches = splitKey(prefix).reduce(
    (parents, name) => parents.flatMap((parent) => parent.children(name, false)),
    environment.sources().map((source) => source.root()),
  );
  try {
    const instance = new type() as Data;
    const { values, errors } = schema
      ? yield* new SchemaBinding(environment, schema, root, branches, instance).run()
      : {
          values: new Binder(environment, false).fieldsOf(root, branches, instance),
          errors: root.all().flatMap((slot) => slot.fault ?? []),
        };
    warnOfText(root, type, environment);
    return {
      values: Object.fromEntries([...values].filter(([name]) => isAssignable(instance, name))),
      errors,
    };
  } catch (error) {
    if (codeOf(error) === 'ASYNC_REQUIRED') throw error;
    return { values: {}, errors: [thrownByUser(error, type.name, root)] };
  }
}

/** Warns once for each field in which a number or a boolean may have stayed text. */
function warnOfText(root: Slot, type: new () => object, { warnings }: LayeredEnvironment): void {
  const isOldStamp = root.written.isUnknown;
  for (const [name, field] of root.children) {
    // An older stamp does have the types of plain fields.
    const slot = field.all().find((each) => each.isUnconverted && !(isOldStamp && each === field));
    if (!slot) continue;
    warnings.add(
      'UNCONVERTED_VALUE',
      siteOf(type)?.toString(),
      `the setting ${quoteKey(slot.key)} stays text, since its type in ${type.name}.${name} ${isOldStamp ? 'is not in the stamp' : 'cannot be followed'}`,
      isOldStamp
        ? 'Compile it and run "haricot types" again, or give @ConfigurationProperties a schema.'
        : 'Write that type out, with no recursion or mixed union, or give @ConfigurationProperties a schema.',
    );
  }
}

/** Makes the error for an exception from the class's constructor, a setter or the schema. */
function thrownByUser(error: unknown, className: string, root: Slot): HaricotError {
  const headline = `the settings under ${quoteKey(root.key)} cannot be bound to ${className}`;
  const secrets = root.secrets();
  const reason = secrets.some((secret) => quotesSecret(messageOf(error), secret))
    ? 'The reason may quote a secret, and is left out.'
    : messageOf(error);
  const fix = 'Its constructor must work without arguments, and its schema must not throw.';
  // An error can carry its input in other fields than the message.
  const options = secrets.length > 0 ? undefined : { cause: error };
  return new HaricotError('INVALID_VALUE', [headline, reason, fix].join('\n'), options);
}
