import { AnnotationContext, type Class, type ContextOptions } from 'haricot';

export const permutations = <T>(items: T[]): T[][] =>
  items.length < 2
    ? [items]
    : items.flatMap((item) =>
        permutations(items.filter((other) => other !== item)).map((rest) => [item, ...rest]),
      );

/** The beans that remain, which must be the same in every order of registration. */
export function beansInAnyOrder(classes: Class[], options?: ContextOptions) {
  const results = permutations(classes).map((order) =>
    new AnnotationContext(order, options).getBeanDefinitionNames().sort().join(),
  );
  expect(new Set(results).size).toBe(1);
  return results[0];
}
