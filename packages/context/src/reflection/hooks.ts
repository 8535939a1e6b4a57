import type { AbstractClass, AnnotationType } from '@haricot/scan';
import { hasUse, isOnMember, isUseOf, lineageOf, usesOn } from '@haricot/scan/internal';
import { PostConstruct, PreDestroy } from '../decorators/injection';
import { DisposableBean, hasAnyMethod, hasMethod } from '../definitions/callbacks';
import { NO_CALLBACKS, type Callbacks, type Hook, type PlannedBean } from '../plan/planned-bean';

/** In the order in which Spring calls them. */
const AWARE_METHODS = [
  'setBeanName',
  'setBeanFactory',
  'setEnvironment',
  'setEmbeddedValueResolver',
  'setResourceLoader',
  'setApplicationEventPublisher',
  'setMessageSource',
  'setApplicationContext',
] as const;

const INIT_METHODS = [...AWARE_METHODS, 'afterPropertiesSet'];

/**
 * Method names count on the declared class. Annotations say more than a name does, so they count on
 * the `actual` class of a factory's result too.
 */
export function callbacksOf(bean: PlannedBean, actual = bean.type): Callbacks {
  const { initMethod, destroyMethod, defaultMethods } = bean.definition;
  const declared = bean.type ?? actual;
  const isNamed = initMethod ?? destroyMethod ?? defaultMethods ?? bean.provides(DisposableBean);
  if (isNamed === false && !hasAnyMethod(declared, INIT_METHODS) && !(actual && hasUse(actual, isOnMember)))
    return NO_CALLBACKS;

  const named = (name: string | false | undefined): Hook[] => (name ? [{ name }] : []);
  const ifPresent = (name: string | undefined): string | undefined =>
    name && hasMethod(actual, name) ? name : undefined;
  const lineage = actual ? lineageOf(actual) : [];

  const aware = AWARE_METHODS.filter((name) => hasMethod(declared, name));
  const init = distinct([
    ...annotated(lineage.toReversed(), PostConstruct),
    ...named(hasMethod(declared, 'afterPropertiesSet') && 'afterPropertiesSet'),
    ...named(initMethod ?? ifPresent(defaultMethods?.init)),
  ]);
  const destroy = distinct([
    ...annotated(lineage, PreDestroy),
    ...named(bean.provides(DisposableBean) && 'destroy'),
    ...named(destroyMethod ?? ifPresent(defaultMethods?.destroy)),
  ]);
  return aware.length + init.length + destroy.length > 0 ? { aware, init, destroy } : NO_CALLBACKS;
}

function annotated(lineage: readonly AbstractClass[], annotation: AnnotationType): Hook[] {
  const hooks: Hook[] = [];
  for (const type of lineage)
    for (const use of usesOn(type)) if (isUseOf(use, annotation)) hooks.push(use.member!);
  return hooks;
}

/** A method that is a callback in several ways runs once. */
function distinct(hooks: Hook[]): Hook[] {
  return hooks.filter(
    (hook, index) => hook.access ?? hooks.findIndex(({ name }) => name === hook.name) === index,
  );
}
