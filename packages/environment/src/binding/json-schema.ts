import type { StandardJSONSchemaV1, StandardSchemaV1 } from '@standard-schema/spec';
import type { Slot } from './slot';

/** The part of JSON Schema that tells which names each group has. */
export interface JsonSchema {
  readonly properties?: Record<string, JsonSchema>;
  readonly additionalProperties?: JsonSchema;
  readonly items?: JsonSchema;
  readonly anyOf?: JsonSchema[];
  readonly oneOf?: JsonSchema[];
  readonly allOf?: JsonSchema[];
}

/** Gives the JSON Schema of a schema's input, or `{}` if the schema is no Standard JSON Schema. */
export function jsonSchemaOf(schema: StandardSchemaV1): JsonSchema {
  const { jsonSchema } = schema['~standard'] as Partial<StandardJSONSchemaV1.Props>;
  try {
    // Without this option, zod refuses a whole schema for one date in it.
    return jsonSchema?.input({ target: 'draft-2020-12', libraryOptions: { unrepresentable: 'any' } }) ?? {};
  } catch {
    // The standard lets it throw for what JSON cannot express. The trials still show most names.
    return {};
  }
}

/** Adds the declared names to the groups that the schema may have copied, and returns whether any is new. */
export function addDeclaredNames(slot: Slot, node: JsonSchema | undefined): boolean {
  if (!node) return false;
  const { properties = {}, items, additionalProperties, anyOf = [], oneOf = [], allOf = [] } = node;
  return [
    ...Object.keys(slot.isEnumerated ? properties : {}).map((name) => slot.addSchemaName(name)),
    ...[...anyOf, ...oneOf, ...allOf].map((each) => addDeclaredNames(slot, each)),
    ...Array.from(slot.children, ([name, child]) =>
      addDeclaredNames(child, properties[name] ?? items ?? additionalProperties),
    ),
  ].includes(true);
}
