import type { StandardJSONSchemaV1, StandardSchemaV1 } from '@standard-schema/spec';
import type { Slot } from './slot';

/** As much of JSON Schema as tells where names stand. */
export interface Outline {
  readonly properties?: Record<string, Outline>;
  readonly additionalProperties?: Outline;
  readonly items?: Outline;
  readonly anyOf?: Outline[];
  readonly oneOf?: Outline[];
  readonly allOf?: Outline[];
}

/** What a schema says of its input, if it is a Standard JSON Schema too. */
export function outlineOf(schema: StandardSchemaV1): Outline {
  const { jsonSchema } = schema['~standard'] as Partial<StandardJSONSchemaV1.Props>;
  try {
    // Without this option, zod refuses a whole schema for one date in it.
    return jsonSchema?.input({ target: 'draft-2020-12', libraryOptions: { unrepresentable: 'any' } }) ?? {};
  } catch {
    // The standard lets it throw for what JSON cannot express. The trials still show most names.
    return {};
  }
}

/** Notes the outline's names for the groups that the schema may have copied. True if any is new. */
export function askStatedNames(slot: Slot, outline: Outline | undefined): boolean {
  if (!outline) return false;
  const { properties = {}, items, additionalProperties, anyOf = [], oneOf = [], allOf = [] } = outline;
  return [
    ...Object.keys(slot.listed ? properties : {}).map((name) => slot.ask(name)),
    ...[...anyOf, ...oneOf, ...allOf].map((each) => askStatedNames(slot, each)),
    ...Array.from(slot.children, ([name, child]) =>
      askStatedNames(child, properties[name] ?? items ?? additionalProperties),
    ),
  ].includes(true);
}
