/** Gives the relaxed name, which `pool-size`, `pool_size` and `poolSize` have in common. */
export function relaxed(name: string): string {
  return name.replace(/[-_]/g, '').toLowerCase();
}

export function kebabCase(name: string): string {
  return name.replace(/(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])/g, '-').toLowerCase();
}

/** Turns `pool-size` or `pool_size` into `poolSize`, and leaves any other form of name alone. */
export function camelCase(name: string): string {
  if (!/^[a-z][a-z\d_-]*$/.test(name)) return name;
  return name.replace(/[-_]([a-z\d])/g, (_, letter: string) => letter.toUpperCase());
}

/** The variables that answer a key: `DB_POOL_SIZE`, then Spring Boot's `DB_POOLSIZE`. */
export function variableNames(key: string): [string, string] {
  const path = key.replace(/\.?\[|\./g, '_').replaceAll(']', '');
  return [kebabCase(path).replaceAll('-', '_').toUpperCase(), path.replaceAll('-', '').toUpperCase()];
}

export function isIndex(name: string): boolean {
  return /^(0|[1-9]\d*)$/.test(name);
}

/** `a.b[0].c` has four parts. Brackets also keep a dotted name whole: `hosts[example.com]`. */
export function splitKey(key: string): string[] {
  return Array.from(key.matchAll(/\[([^[\]]*)\]|[^.[\]]+/g), (match) => match[1] ?? match[0]);
}

export function joinKey(key: string, name: string): string {
  if (isIndex(name) || name.includes('.')) return `${key}[${name}]`;
  return key === '' ? name : `${key}.${name}`;
}
