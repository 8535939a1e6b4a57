import { isIndex, relaxed } from '../settings/key-names';
import { exampleOf } from './fields';

/** The type that the TypeScript source declares for a setting, or for a list or a group of them. */
export interface WrittenSetting {
  /** What one value converts to, such as `Number` or `[Number]`. */
  readonly value?: unknown;
  /** The type of the items of any other list. */
  readonly item?: WrittenSetting;
  readonly fields?: ReadonlyMap<string, WrittenSetting>;
  /** The type of all other keys, as in a `Record` or a `Map`. */
  readonly rest?: WrittenSetting;
  readonly collection?: 'Map' | 'Set';
  /** Whether the type, or a part of it that `fields` lacks, is not known. */
  readonly isUnknown?: boolean;
}

export function writtenBelow(
  { item, fields, rest, isUnknown }: WrittenSetting,
  name: string,
): WrittenSetting {
  return fields?.get(name) ?? item ?? rest ?? { isUnknown };
}

/**
 * Chooses the example value that shows a field's type. A declared value type wins over the field's default, and a
 * declared collection is used only where there is no default.
 */
export function exampleFor({ value, item, collection }: WrittenSetting, example: unknown): unknown {
  if (value) return exampleOf(value);
  return example ?? (collection === 'Map' ? new Map() : collection ? new Set() : item && []);
}

/** Finds the key of a map in the rest of a variable's name: `eu_west` in `eu_west_port`, if its values have a `port`. */
export function keyInVariable(name: string, values: WrittenSetting): string | undefined {
  const words = name.split('_');
  const last = words.findIndex((_, index) => leadsToValue(words.slice(index + 1), values));
  return last < 0 ? undefined : words.slice(0, last + 1).join('_');
}

function leadsToValue(words: readonly string[], { value, item, fields, rest }: WrittenSetting): boolean {
  if (words.length === 0) return !fields && !rest;
  if (item ?? Array.isArray(value)) return isIndex(words[0]!);
  const isField = ([name, field]: [string, WrittenSetting]): boolean =>
    words.some(
      (_, index) =>
        words.slice(0, index + 1).join('') === relaxed(name) && leadsToValue(words.slice(index + 1), field),
    );
  return rest !== undefined || [...(fields ?? [])].some(isField);
}
