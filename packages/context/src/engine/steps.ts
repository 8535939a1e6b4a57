import type { Class } from '@haricot/scan';
import { AsIs, type BeanPostProcessor } from '../definitions/callbacks';
import type { PlannedBean } from '../plan/planned-bean';
import type { Injection, Link, Wiring } from '../plan/wiring';
import type { Hooks } from '../reflection/hooks';
import { callMethod, classOf, type MemberRef } from '../support/members';
import type { Engine } from './engine';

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
  | Action
  | { readonly kind: 'gather' }
  | { readonly kind: 'share' }
  | { readonly kind: 'pause' }
  | { readonly kind: 'initialised' };

/** Gets the needs that are due. */
export const GATHER: Step = { kind: 'gather' };
/** Lets the other members of a cycle be constructed. */
export const PAUSE: Step = { kind: 'pause' };
/** From here on, the bean must be destroyed. */
const INITIALISED: Step = { kind: 'initialised' };

const FACTORY: Step = { kind: 'factory', where: 'its factory' };
const BY_CONSTRUCTOR: readonly Step[] = [GATHER, { kind: 'construct', where: 'its constructor' }];
const BY_FACTORY: readonly Step[] = [GATHER, FACTORY];
/** `share` asks a FactoryBean whether its product is made only once. */
const AS_PRODUCT: readonly Step[] = [GATHER, { kind: 'share' }, GATHER, FACTORY];

/** The steps up to an instance. Those after it depend on its class. */
export function constructionSteps({ factory, definition }: PlannedBean): readonly Step[] {
  return factory ? AS_PRODUCT : definition.factory ? BY_FACTORY : BY_CONSTRUCTOR;
}

export function isAfterConstruction(steps: readonly Step[]): boolean {
  return steps !== BY_CONSTRUCTOR && steps !== BY_FACTORY && steps !== AS_PRODUCT;
}

/** The steps after injection, in Spring's order. */
export function initialisationSteps(
  { aware, init }: Hooks,
  processors: readonly BeanPostProcessor[],
): Step[] {
  return [
    ...aware.map((name): Step => ({ kind: 'aware', where: `${name}()`, hook: { name } })),
    ...processingSteps(processors, 'postProcessBeforeInitialization'),
    ...init.map((hook): Step => ({ kind: 'init', where: `${String(hook.name)}()`, hook })),
    INITIALISED,
    ...processingSteps(processors, 'postProcessAfterInitialization'),
  ];
}

export function processingSteps(processors: readonly BeanPostProcessor[], method: ProcessorMethod): Step[] {
  return processors
    .filter((processor) => processor[method])
    .map((processor) => ({
      kind: 'process',
      where: `${classOf(processor)?.name ?? 'a post-processor'}.${method}()`,
      processor,
      method,
    }));
}

/** What an action works on. */
export interface Subject {
  readonly engine: Engine;
  readonly bean: PlannedBean;
  readonly wiring: Wiring;
  /** The instances of the wiring's needs. */
  readonly values: readonly unknown[];
  /** A caller's first arguments. */
  readonly args: readonly unknown[] | undefined;
  readonly instance: unknown;
  /** The instance, or what post-processors have put in its place. */
  readonly result: unknown;
}

/** Gives what the user's code returned. */
export function perform(action: Action, subject: Subject): unknown {
  const { engine, bean, instance, result } = subject;
  switch (action.kind) {
    case 'construct':
    case 'factory':
      return construct(subject);
    case 'inject':
      return action.apply(instance as object, evaluate(action.links, subject, action.firstNeed));
    case 'aware':
      return callMethod(instance, action.hook, [engine.host.awareArgument(action.hook.name as string, bean)]);
    case 'init':
      return callMethod(action.hook.access ? instance : result, action.hook, []);
    case 'process':
      return action.processor[action.method]!(result, bean.entry.name);
  }
}

function construct(subject: Subject): unknown {
  const { type, factory, factoryBean } = subject.bean.definition;
  const { prerequisites, args: links, needs } = subject.wiring;
  const all = links === needs ? subject.values : evaluate([...prerequisites, ...links], subject, 0);
  let args = prerequisites.length > 0 ? all.slice(prerequisites.length) : all;
  if (subject.args) args = Object.assign([...args], subject.args);
  if (!factory) return new (type as Class)(...(args as never[]));
  return factory.apply(factoryBean ? all[prerequisites.length - 1] : undefined, args as never[]);
}

/** What links stand for, given the instances of their beans from `first` on. */
export function evaluate(
  links: readonly Link[],
  { engine, values }: Pick<Subject, 'engine' | 'values'>,
  first: number,
): unknown[] {
  let next = first;
  const valueOf = (link: Link): unknown => {
    switch (link.kind) {
      case 'bean':
        return values[next++];
      case 'constant':
        return link.value;
      case 'composite':
        return link.assemble(link.parts.map(valueOf));
      case 'broken':
        throw new Error('A plan with problems is never run.');
      default:
        return engine.defer(link);
    }
  };
  return links.map(valueOf);
}

export function unbox(result: unknown): unknown {
  return result instanceof AsIs ? result.bean : result;
}
