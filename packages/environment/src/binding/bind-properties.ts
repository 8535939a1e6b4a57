import { HaricotError } from '@haricot/core-io';
import { codeOf, messageOf, type Task } from '@haricot/core-io/internal';
import type { StandardSchemaV1 } from '@standard-schema/spec';
import { splitKey } from '../settings/key-names';
import { quoteKey, repeats } from '../settings/secrets';
import type { LayeredEnvironment } from '../sources/layered-environment';
import { Binder } from './binder';
import { exampleOf, isAssignable, type Data } from './fields';
import { SchemaBinding } from './schema-binding';
import { Slot } from './slot';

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
  writtenTypes?: ReadonlyMap<string, unknown>,
): Task<Bound> {
  const root = new Slot(
    prefix,
    0,
    new Map(Array.from(writtenTypes ?? [], ([name, each]) => [name, exampleOf(each)])),
  );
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
    return {
      values: Object.fromEntries([...values].filter(([name]) => isAssignable(instance, name))),
      errors,
    };
  } catch (error) {
    if (codeOf(error) === 'ASYNC_REQUIRED') throw error;
    return { values: {}, errors: [thrownByUser(error, type.name, root)] };
  }
}

/** The class's constructor, a setter or the schema threw. */
function thrownByUser(error: unknown, className: string, root: Slot): HaricotError {
  const headline = `the settings under ${quoteKey(root.key)} cannot be bound to ${className}`;
  const secrets = root.secrets();
  const reason = secrets.some((secret) => repeats(messageOf(error), secret))
    ? 'The reason may quote a secret, and is left out.'
    : messageOf(error);
  const fix = 'Its constructor must work without arguments, and its schema must not throw.';
  // An error can carry its input in other fields than the message.
  const options = secrets.length > 0 ? undefined : { cause: error };
  return new HaricotError('INVALID_VALUE', [headline, reason, fix].join('\n'), options);
}
