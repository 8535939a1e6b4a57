// All that this package keeps for the whole process. Making an Intl object costs about a hundred times as much as
// using it, and none holds anything of a context's.
import { BoundedMap } from '@haricot/core-io/internal';

/** A function that formats, or the reason why the style is refused. */
export type Format<T> = ((value: T) => string) | string;

export const numberFormats = new BoundedMap<string, Format<number | bigint>>(200);
export const dateFormats = new BoundedMap<string, Format<Date>>(200);
export const defaults: { locale?: Intl.Locale } = {};
