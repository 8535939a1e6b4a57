/** A map that forgets everything when it is full, for a cache whose keys have no lifetime to follow. */
export class BoundedMap<K, V> extends Map<K, V> {
  constructor(private readonly capacity: number) {
    super();
  }

  override set(key: K, value: V): this {
    if (this.size >= this.capacity && !this.has(key)) this.clear();
    return super.set(key, value);
  }

  getOrMake(key: K, make: () => V): V {
    if (!this.has(key)) this.set(key, make());
    return this.get(key)!;
  }
}
