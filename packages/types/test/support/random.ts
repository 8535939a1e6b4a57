/** Gives the same choices for the same seed. */
export function randomOf(seed: number) {
  let state = seed * 7919 + 1;
  const below = (limit: number) => (state = (state * 48271) % 2147483647) % limit;
  const pick = <T>(items: T[]) => items[below(items.length)]!;
  return { below, pick };
}
