/** The one empty list, so that the many beans with nothing to list cost no memory. */
export const NOTHING: readonly never[] = Object.freeze([]);

/** Adds an item to the list of its key, unless it was the last to be added there. */
export function addTo<K, V>(lists: Map<K, V[]>, key: K, item: V): void {
  const list = lists.get(key);
  if (!list) lists.set(key, [item]);
  else if (list.at(-1) !== item) list.push(item);
}
