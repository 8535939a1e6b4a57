// All that this package keeps for the whole process.
import { BoundedMap } from '@haricot/core-io/internal';
import type { FileOutline } from './outline';

/**
 * Outlines by the hash of their text. They depend on nothing else, so a further context or a rebuild parses only what
 * has changed. Each edit adds one, hence the bound.
 */
export const outlines = new BoundedMap<string, FileOutline>(10_000);
