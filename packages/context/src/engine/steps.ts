import { AsIs, type BeanPostProcessor } from '../definitions/callbacks';
import type { PlannedBean } from '../plan/planned-bean';
import { beansIn, type Deferred, type Injection, type Link, type Wiring } from '../plan/wiring';
import type { Hooks } from '../reflection/hooks';
import { callMethod, classOf, type MemberRef } from '../support/members';

type ProcessorMethod = 'postProcessBeforeInitialization' | 'postProcessAfterInitialization';

/** A step that runs the user's code. `where` completes "Creating X failed in …". */
export type Action =
  | Injection
  | { readonly kind: 'construct' | 'factory'; readonly where: string }
  | { readonly kind: 'aware' | 'init'; readonly where: string; readonly hook: MemberRef }
  | {
      readonly kind: 'process';
      readonly where: string;
      readonly processor: BeanPostProcessor;
      readonly method: ProcessorMethod;
    };

/** One step of making a bean. A Creation takes them one by one, and compile.ts writes them out as code. */
export type Step =
  Action | { readonly kind: 'gather' } | { readonly kind: 'pause' } | { readonly kind: 'initialised' };

/** This step gets the dependencies that are due. */
export const GATHER: Step = { kind: 'gather' };
/** This step waits until the other members of a cycle are constructed. */
export const PAUSE: Step = { kind: 'pause' };
/** From this step on, the bean must be destroyed. */
const INITIALISED: Step = { kind: 'initialised' };

const BY_CONSTRUCTOR: readonly Step[] = [GATHER, { kind: 'construct', where: 'its constructor' }];
const BY_FACTORY: readonly Step[] = [GATHER, { kind: 'factory', where: 'its factory' }];

/** The steps that end with a constructed instance. */
export function constructionSteps({ definition }: PlannedBean): readonly Step[] {
  return definition.factory ? BY_FACTORY : BY_CONSTRUCTOR;
}

/** The steps that follow construction, for one list of post-processors. */
export class InitialisationSteps {
  readonly #byHooks = new WeakMap<Hooks, readonly Step[]>();

  constructor(readonly processors: readonly BeanPostProcessor[]) {}

  afterConstruction(bean: PlannedBean, { injections, dependencies, hooks }: Wiring): readonly Step[] {
    // A FactoryBean's product is neither injected nor initialised.
    if (bean.producedBy) return this.#processing('postProcessAfterInitialization');
    const last = this.#byHooks.get(hooks) ?? this.#initialising(hooks);
    if (injections.length === 0) return last;
    const steps: Step[] = [...injections, ...last];
    // The class of a factory's result may have added injections, whose beans are not gathered yet.
    if (dependencies.length > bean.wiring.dependencies.length)
      steps.splice(bean.wiring.injections.length, 0, GATHER);
    return steps;
  }

  /** Lists the initialisation steps, in Spring's order. */
  #initialising(hooks: Hooks): readonly Step[] {
    const steps = [
      ...hooks.aware.map((name): Step => ({ kind: 'aware', where: `${name}()`, hook: { name } })),
      ...this.#processing('postProcessBeforeInitialization'),
      ...hooks.init.map((hook): Step => ({ kind: 'init', where: `${String(hook.name)}()`, hook })),
      INITIALISED,
      ...this.#processing('postProcessAfterInitialization'),
    ];
    this.#byHooks.set(hooks, steps);
    return steps;
  }

  #processing(method: ProcessorMethod): Step[] {
    return this.processors
      .filter((processor) => processor[method])
      .map((processor) => ({
        kind: 'process',
        where: `${classOf(processor)?.name ?? 'a post-processor'}.${method}()`,
        processor,
        method,
      }));
  }
}

/** The gathered dependencies from which links get their values. */
interface Gathered {
  /** The instances of the beans in the links. */
  readonly values: readonly unknown[];
  readonly engine: { defer(link: Deferred): unknown };
}

/** The unfinished bean that an action works on. */
interface BeanInCreation extends Gathered {
  readonly engine: Gathered['engine'] & { awareArgument(method: string, bean: PlannedBean): unknown };
  readonly bean: PlannedBean;
  readonly wiring: Wiring;
  readonly args: readonly unknown[] | undefined;
  readonly instance: unknown;
  /** The instance, or what post-processors have put in its place. */
  readonly result: unknown;
}

/** Runs the user's code, and gives what it returned. */
export function perform(action: Action, creation: BeanInCreation): unknown {
  const { engine, bean, instance, result } = creation;
  switch (action.kind) {
    case 'construct':
    case 'factory':
      return construct(creation);
    case 'inject':
      return action.apply(instance as object, evaluate(action.links, creation, action.firstDependency));
    case 'aware':
      return callMethod(instance, action.hook, [engine.awareArgument(action.hook.name as string, bean)]);
    case 'init':
      return callMethod(action.hook.access ? instance : result, action.hook, []);
    case 'process':
      return action.processor[action.method]!(result, bean.entry.name);
  }
}

function construct(creation: BeanInCreation): unknown {
  const { type, factory, factoryBean } = creation.bean.definition;
  const { prerequisites, args: links } = creation.wiring;
  const args = evaluate(prerequisites.length > 0 ? [...prerequisites, ...links] : links, creation, 0);
  const lastPrerequisite = prerequisites.length > 0 ? args.splice(0, prerequisites.length).at(-1) : undefined;
  if (creation.args) Object.assign(args, creation.args);
  if (!factory) return Reflect.construct(type!, args);
  return factory.apply(factoryBean ? lastPrerequisite : undefined, args as never[]);
}

/** The values that links stand for. The instances of their beans begin at `first`. */
export function evaluate(links: readonly Link[], gathered: Gathered, first: number): unknown[] {
  const results = new Array<unknown>(links.length);
  for (let index = 0, next = first; index < links.length; index++) {
    const link = links[index]!;
    if (link.kind === 'bean') results[index] = gathered.values[next++];
    else if (link.kind === 'constant') results[index] = link.value;
    else if (link.kind === 'composite') {
      results[index] = link.assemble(evaluate(link.parts, gathered, next));
      next += beansIn(link.parts).length;
    } else if (link.kind === 'broken') throw new Error('A plan with problems is never run.');
    else results[index] = gathered.engine.defer(link);
  }
  return results;
}

export function unbox(result: unknown): unknown {
  return result instanceof AsIs ? result.bean : result;
}
