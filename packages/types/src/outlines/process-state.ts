// All that this package keeps for the whole process.
import { BoundedMap } from '@haricot/core-io/internal';
import type { FileOutline } from './outline';

/**
 * The cached outlines, by the hash of their text, so that a later context or a rebuild parses only what has changed.
 * The cache is bounded because each edit adds an entry.
 */
export const outlines = new BoundedMap<string, FileOutline>(10_000);
