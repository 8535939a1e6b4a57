import type { Task } from '@haricot/core-io/internal';
import type { BeanPostProcessor } from '../definitions/callbacks';
import type { Entry } from '../definitions/entry';
import { inOrder, isOrdered } from '../plan/order';
import type { PlannedBean } from '../plan/planned-bean';
import type { BeanShape, KnownMethod } from '../reflection/class-shape';
import type { Callee } from './bean-calls';
import type { Container } from './container';

const REGISTRY_METHOD = 'postProcessBeanDefinitionRegistry';
const FACTORY_METHOD = 'postProcessBeanFactory';
const BEAN_METHODS: KnownMethod[] = [
  'postProcessBeforeInitialization',
  'postProcessAfterInitialization',
  'postProcessBeforeDestruction',
];

/**
 * Post-processors run in tiers: priority, ordered, and the rest. A tier is built after the one before has taken effect.
 */
const TIERS: ((bean: PlannedBean) => boolean)[] = [
  (bean) => bean.definition.priority === true,
  isOrdered,
  () => true,
];

/**
 * Runs the registry post-processors until they add no more, and then the factory post-processors. In each group, those
 * that were added by hand go first.
 */
export function* invokeFactoryPostProcessors(container: Container, added: readonly object[]): Task<void> {
  const { beanFactory: factory } = container;

  /** Reads again after the user's code has run, since it may have changed definitions, settings or classes. */
  function catchUp(): Task<void> {
    container.describer.shapes.forget();
    return container.readNewDefinitions();
  }

  yield* catchUp();
  if (added.length + entriesWith(container, [REGISTRY_METHOD, FACTORY_METHOD]).length === 0) return;
  const seen = new Set<Entry>();
  const registrars = added.filter((each) => REGISTRY_METHOD in each).map((each): Callee => [undefined, each]);

  function* invoke(processors: readonly Callee[], method: string): Task<void> {
    for (const processor of processors) {
      if (!(method in (processor[1] as object))) continue;
      yield* container.calls.call(processor, method, factory);
      container.registry.change('post-process');
      yield* catchUp();
    }
  }

  /** A post-processor's constructor and hooks can reach the registry too. */
  function* buildTier(method: KnownMethod, isInTier: (bean: PlannedBean) => boolean): Task<Callee[]> {
    const built = yield* build(container, [method], isInTier, seen);
    if (built.length > 0) yield* catchUp();
    return built;
  }

  yield* invoke(registrars, REGISTRY_METHOD);
  for (let tier = 0; ; tier++) {
    const found = yield* buildTier(REGISTRY_METHOD, TIERS[Math.min(tier, 2)]!);
    if (found.length === 0 && tier >= 2) break;
    yield* invoke(found, REGISTRY_METHOD);
    registrars.push(...found);
  }
  yield* invoke(registrars, FACTORY_METHOD);
  yield* invoke(
    added.flatMap((each): Callee[] => (REGISTRY_METHOD in each ? [] : [[undefined, each]])),
    FACTORY_METHOD,
  );
  for (const tier of TIERS) yield* invoke(yield* buildTier(FACTORY_METHOD, tier), FACTORY_METHOD);
}

export function* registerBeanPostProcessors(container: Container): Task<void> {
  if (!container.plan.beans.some(({ shape }) => hasAny(shape, BEAN_METHODS))) return;
  const seen = new Set<Entry>();
  for (const tier of TIERS) {
    for (const [, processor] of yield* build(container, BEAN_METHODS, tier, seen)) {
      container.engine.addProcessor(processor as BeanPostProcessor);
    }
  }
}

function* build(
  container: Container,
  methods: readonly KnownMethod[],
  isInTier: (bean: PlannedBean) => boolean,
  seen: Set<Entry>,
): Task<Callee[]> {
  const entries = entriesWith(container, methods).filter((entry) => !seen.has(entry));
  const planned = entries.map((entry) => container.plan.candidates.of(entry)!);
  const beans = planned
    .map((bean) => bean.producedBy ?? bean)
    .filter((bean) => !bean.override && isInTier(bean));
  for (const { entry } of beans) seen.add(entry);
  return inOrder(beans, yield* container.instantiate(beans)).map(([{ entry }, instance]) => [
    entry,
    instance,
  ]);
}

function entriesWith({ registry, describer }: Container, names: readonly KnownMethod[]): Entry[] {
  return [...registry.entries.values()].filter(
    (entry) => !entry.isInner && hasAny(describer.shapeOf(entry), names),
  );
}

function hasAny({ methods }: BeanShape, names: readonly KnownMethod[]): boolean {
  return methods.size > 0 && names.some((name) => methods.has(name));
}
