import { isDate, isMap, isSet } from 'node:util/types';
import { HaricotError } from '@haricot/core-io';
import { MAX_DEPTH, MAX_SIZE, type Setting } from '../settings/setting';
import type { HeapWatch } from './heap-watch';

/** Nested data from YAML, JSON or code. A YAML alias makes two branches share a node. */
export type Tree = Leaf | Tree[] | Map<string, Tree>;
type Leaf = Omit<Setting, 'key' | 'items'>;

/** An empty list or map is kept as an empty value, so that it can replace a weaker source's. */
export function orEmpty(tree: Tree[] | Map<string, Tree>, origin: string): Tree {
  if (Array.isArray(tree)) return tree.length > 0 ? tree : { text: '', origin, native: [] };
  return tree.size > 0 ? tree : { text: '', origin, native: {} };
}

/** Spells each leaf's path as Spring does: `servers[0].host`. */
export function flatten(tree: Tree, source: string, prefix = '', heap?: HeapWatch): Setting[] {
  const settings: Setting[] = [];
  let characters = 0;
  function visit(node: Tree, key: string, depth: number): void {
    if (depth > MAX_DEPTH) throw tooDeep(source);
    // Every key repeats its parents' names, so a small file could ask for a great deal of memory.
    if ((characters += key.length) > 8 * MAX_SIZE) throw overLimit(source, 'its keys are too long in all');
    heap?.check();
    // Unlike `+`, `join` spends a key's memory at once, where the watch sees it.
    if (Array.isArray(node)) {
      node.forEach((item, index) => visit(item, [key, '[', index, ']'].join(''), depth + 1));
    } else if (node instanceof Map) {
      for (const [name, child] of node) {
        visit(child, [key, name].join(key === '' || name.startsWith('[') ? '' : '.'), depth + 1);
      }
    } else if (depth > 0 || key !== '') {
      settings.push({ key, ...node });
    }
  }
  visit(tree, prefix, 0);
  return settings;
}

/** Makes a tree of a value that was given in code. A key whose value is `undefined` is not set. */
export function treeOf(value: unknown, origin: string, depth = 0): Tree {
  if (depth > MAX_DEPTH) throw tooDeep(origin);
  if (value === null || value === undefined) return { text: '', origin };
  if (['string', 'number', 'boolean', 'bigint'].includes(typeof value)) {
    const native = value as string | number | boolean | bigint;
    return { text: String(native), origin, native };
  }
  if (isDate(value)) return { text: value.toJSON() ?? 'Invalid Date', origin };
  if (value instanceof URL) return { text: value.href, origin };
  if (Array.isArray(value) || isSet(value)) {
    const items = Array.from(value as Iterable<unknown>, (item) => treeOf(item, origin, depth + 1));
    return orEmpty(items, origin);
  }
  if (typeof value !== 'object' || 'then' in value) {
    const message = `${origin} holds a function, a symbol or a promise, which is no setting`;
    throw new HaricotError('INVALID_VALUE', `${message}\nGive text, numbers, booleans, lists or objects.`);
  }
  const children = new Map<string, Tree>();
  for (const [name, child] of isMap(value) ? value : Object.entries(value)) {
    if (child !== undefined) children.set(String(name), treeOf(child, origin, depth + 1));
  }
  return orEmpty(children, origin);
}

/** Converts text to a number, unless that number would print differently, like `1.10` or `010`. */
export function exactNumber(text: string): number | undefined {
  return String(Number(text)) === text ? Number(text) : undefined;
}

/** `reason` never quotes the file: the faulty line may hold a secret. */
export function malformed(place: string, format: string, reason: string): HaricotError {
  return new HaricotError('INVALID_FORMAT', `${place} is not valid ${format}: ${reason}.`);
}

export function overLimit(place: string, reason: string): HaricotError {
  return new HaricotError('LIMIT_EXCEEDED', `${place} cannot be read: ${reason}.`);
}

export function tooDeep(place: string): HaricotError {
  return overLimit(place, `it nests more than ${MAX_DEPTH} levels deep`);
}
