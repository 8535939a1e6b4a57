import { isPromise } from '@haricot/core-io/internal';
import type { AbstractClass, Class } from '@haricot/scan';
import { isClassLike } from '@haricot/scan/internal';
import { AsIs, type BeanPostProcessor } from '../definitions/callbacks';
import { labelOf } from '../definitions/registry';
import {
  NO_CALLBACKS,
  NOTHING,
  type Deferred,
  type Hook,
  type Injection,
  type Link,
  type PlannedBean,
} from '../plan/planned-bean';
import { callMethod } from '../plan/wiring';
import { creationFailure, failureAt, pathTo } from './failures';
import type { Job, Steps } from './work';

/** What making a bean needs from the engine. */
export interface Workshop {
  readonly processors: readonly BeanPostProcessor[];
  gather(job: Job, needs: readonly PlannedBean[]): Steps<unknown[]>;
  assertRunning(bean: PlannedBean): void;
  readonly defer: (link: Deferred) => unknown;
  readonly extensionFor: (actual: AbstractClass, bean: PlannedBean) => PlannedBean;
  readonly awareArgument: (method: string, bean: PlannedBean) => unknown;
}

/** Told of an instance once its init callbacks have run: from then on it must be destroyed. */
export type OnInitialised = (bean: PlannedBean, instance: unknown, hooks: readonly Hook[]) => void;

/** The instances of some links' beans, in the order in which `collectBeans` lists those. */
type Supply = Iterator<unknown, unknown>;

export const IN_CONSTRUCTOR = 'its constructor';

export function evaluate(link: Link, supply: Supply, workshop: Pick<Workshop, 'defer'>): unknown {
  switch (link.kind) {
    case 'bean':
      return supply.next().value;
    case 'constant':
      return link.value;
    case 'composite':
      return link.assemble(link.parts.map((part) => evaluate(part, supply, workshop)));
    case 'broken':
      throw new Error('A plan with problems is never run.');
    default:
      return workshop.defer(link);
  }
}

/** Whether it is ready once it is constructed and injected. */
export function isPlain(bean: PlannedBean, { processors }: Pick<Workshop, 'processors'>): boolean {
  return processors.length === 0 && !bean.definition.factory && bean.callbacks === NO_CALLBACKS;
}

/** PlannedBean → instance, given the instances of its `needs`. */
export function* create(
  workshop: Workshop,
  job: Job,
  needs: readonly unknown[],
  onInitialised: OnInitialised | undefined,
  args?: readonly unknown[],
): Steps {
  const supply = needs.values();
  job.result = yield* construct(workshop, job, supply, args);
  const bean = job.bean!;
  if (bean.injections.length > 0) yield* inject(workshop, job, bean.injections, job.result, supply);
  if (!isPlain(bean, workshop)) return yield* initialise(workshop, job, job.result, onInitialised);
  onInitialised?.(bean, job.result, NOTHING);
  return job.result;
}

export function* construct(workshop: Workshop, job: Job, supply: Supply, given?: readonly unknown[]): Steps {
  const bean = job.bean!;
  const { type, factory } = bean.definition;
  workshop.assertRunning(bean);
  job.stage = factory ? 'its factory' : IN_CONSTRUCTOR;
  try {
    let factoryBean: unknown;
    for (const link of bean.prerequisites) factoryBean = evaluate(link, supply, workshop);
    const args = bean.args.map((link) => evaluate(link, supply, workshop)) as never[];
    if (given) Object.assign(args, given);
    if (!factory) return new (type as Class)(...args);

    const result = factory.apply(bean.definition.factoryBean ? factoryBean : undefined, args);
    const instance = unbox(isPromise(result) ? yield result : result);
    if (instance === undefined) throw new TypeError('it returned undefined. Return the bean, or null.');
    return instance;
  } catch (cause) {
    throw creationFailure(job, cause);
  }
}

export function* initialise(
  workshop: Workshop,
  job: Job,
  instance: unknown,
  onInitialised: OnInitialised | undefined,
): Steps {
  const bean = job.bean!;
  const { processors } = workshop;
  if (instance === null) return null;
  let current: unknown = instance;
  try {
    if (!bean.factory) {
      const actual = bean.definition.factory && classOf(instance);
      const extension = actual && actual !== bean.type ? workshop.extensionFor(actual, bean) : undefined;
      if (extension) {
        const needs = yield* workshop.gather(job, extension.needs);
        yield* inject(workshop, job, extension.injections, instance, needs.values());
      }
      const { aware, init, destroy } = (extension ?? bean).callbacks;

      for (const name of aware) yield* call(job, instance, { name }, [workshop.awareArgument(name, bean)]);
      if (processors.length > 0)
        current = yield* postProcess(job, processors, 'postProcessBeforeInitialization', current);
      for (const hook of init) yield* call(job, hook.access ? instance : current, hook, []);
      onInitialised?.(bean, instance, destroy);
    }
    if (processors.length > 0)
      current = yield* postProcess(job, processors, 'postProcessAfterInitialization', current);
  } catch (cause) {
    throw creationFailure(job, cause);
  }
  if (current === instance || !job.handedOut?.has(bean)) return current;
  throw failureAt(
    'CIRCULAR_DEPENDENCY',
    pathTo(job),
    `A post-processor replaced ${labelOf(bean.entry)}, but a bean in its cycle holds the original already.`,
    'Inject it with provider() or lazy() there.',
  );
}

export function* inject(
  workshop: Workshop,
  job: Job,
  injections: readonly Injection[],
  instance: unknown,
  supply: Supply,
): Steps<void> {
  if (instance === null) return;
  try {
    for (const { where, links, apply } of injections) {
      job.stage = where;
      const values = links.map((link) => evaluate(link, supply, workshop));
      const result = apply(instance as object, values);
      if (isPromise(result)) yield result;
    }
  } catch (cause) {
    throw creationFailure(job, cause);
  }
}

function* call(job: Job, instance: unknown, hook: Hook, args: unknown[]): Steps<void> {
  job.stage = `${String(hook.name)}()`;
  const result = callMethod(instance, hook, args);
  if (isPromise(result)) yield result;
}

function* postProcess(
  job: Job,
  processors: readonly BeanPostProcessor[],
  method: 'postProcessBeforeInitialization' | 'postProcessAfterInitialization',
  instance: unknown,
): Steps {
  let current = instance;
  for (const processor of processors) {
    if (!processor[method]) continue;
    job.stage = `${classOf(processor)?.name ?? 'a post-processor'}.${method}()`;
    const result = processor[method](current, job.bean!.entry.name);
    current = unbox(result !== current && isPromise(result) ? yield result : result) ?? current;
  }
  return current;
}

function unbox(result: unknown): unknown {
  return result instanceof AsIs ? result.bean : result;
}

/** Read from the prototype, since a proxy may answer to anything. A plain object has no class. */
export function classOf(instance: unknown): AbstractClass | undefined {
  if (typeof instance !== 'object' || instance === null) return undefined;
  const prototype = Object.getPrototypeOf(instance) as object | null;
  return prototype && Object.getPrototypeOf(prototype) && isClassLike(prototype.constructor)
    ? prototype.constructor
    : undefined;
}
