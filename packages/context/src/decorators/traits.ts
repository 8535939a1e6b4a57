import type { AnnotationType, Decorator, Key } from '@haricot/scan';
import { defineAnnotation, isUseOf, type Use } from '@haricot/scan/internal';
import type { BeanDefinition } from '../definitions/bean-definition';
import { Lazy, Qualifier, type Configurable, type Marker } from './injection';

const places = ['class', 'method'] as const;

/** How long a bean lives: `singleton`, `prototype`, `request`, or a name given to `registerScope`. */
export const Scope: AnnotationType<string> & ((name: string) => Decorator) = defineAnnotation({
  name: 'Scope',
  places,
  needs: "'prototype'",
});

/** Makes a bean win where several could be injected. */
export const Primary: Marker = defineAnnotation({ name: 'Primary', places });

/** Sorts lists, maps, post-processors and listeners: those with `priority` first, then the lowest order. */
export const Order: Configurable<
  [order: number, options?: { priority?: boolean }],
  { order: number; priority?: boolean }
> = defineAnnotation({
  name: 'Order',
  places,
  needs: '1',
  parse: (order: number, options?: { priority?: boolean }) => ({ order, priority: options?.priority }),
});

/** Beans that must be ready before this one and destroyed after it, though it is not given them. */
export const DependsOn: Configurable<Key[] | [keys: readonly Key[]], readonly Key[]> = defineAnnotation({
  name: 'DependsOn',
  places,
  needs: "'beanName'",
  takesClass: true,
  parse: (...keys: Key[]) => keys.flat(),
});

/** Copies what the annotations of a class or a `@Bean` method say about its bean. */
export function applyTraits(definition: BeanDefinition, uses: readonly Use[]): void {
  for (const use of uses) {
    if (isUseOf(use, Scope)) definition.scope = use.options;
    else if (isUseOf(use, Lazy)) definition.lazyInit = use.options ?? true;
    else if (isUseOf(use, Primary)) definition.primary = true;
    else if (isUseOf(use, Order)) Object.assign(definition, use.options);
    else if (isUseOf(use, Qualifier))
      definition.qualifiers = [...(definition.qualifiers ?? []), use.options!];
    else if (isUseOf(use, DependsOn))
      definition.dependsOn = [...use.options!, ...(definition.dependsOn ?? [])];
  }
}
