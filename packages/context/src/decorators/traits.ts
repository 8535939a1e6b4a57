import type { AnnotationType, Decorator, Key } from '@haricot/scan';
import { defineAnnotation } from '@haricot/scan/internal';
import type { Configurable, Marker } from './injection';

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
