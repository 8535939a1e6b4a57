import type { Writable } from 'node:stream';
import type { Task } from '@haricot/core-io/internal';
import { memberOf, type BeanPostProcessor } from '../definitions/callbacks';
import { labelOf, sourceOf } from '../definitions/registry';
import { forEachComponent } from '../support/graph';
import { type Hook, type PlannedBean } from '../plan/planned-bean';
import { callMethod } from '../plan/wiring';
import type { Shutdown } from './shutdown';

/** An initialised bean that has something to do when it is destroyed. */
export interface Disposable {
  readonly bean: PlannedBean;
  /** As it was constructed, before any post-processor replaced it. */
  readonly instance: unknown;
  readonly hooks: readonly Hook[];
  readonly processors: readonly BeanPostProcessor[];
  isDestroyed?: boolean;
}

/** Their presence on an instance is the cheap sign that it may need closing. */
export const CLOSING_SIGNS = ['_writableState', Symbol.asyncDispose, Symbol.dispose] as const;

const END_STREAM: Hook = { name: 'end', access: { get: () => endAndFlush } };

/** Gives `undefined` if there is nothing to do, so that the container need not keep the bean. */
export function disposableOf(
  bean: PlannedBean,
  instance: unknown,
  declared: readonly Hook[],
  allProcessors: readonly BeanPostProcessor[],
): Disposable | undefined {
  const { destroyMethod, defaultMethods } = bean.definition;
  const isNamed =
    destroyMethod !== undefined || declared.some(({ name }) => name === defaultMethods?.destroy);
  const closer = isNamed ? undefined : inferCloser(bean, instance);
  const hooks =
    closer && !declared.some(({ name }) => name === closer.name) ? [...declared, closer] : declared;
  const processors = allProcessors.filter(
    (processor) => processor.postProcessBeforeDestruction !== undefined,
  );
  return hooks.length + processors.length > 0 ? { bean, instance, hooks, processors } : undefined;
}

function inferCloser({ definition }: PlannedBean, instance: unknown): Hook | undefined {
  const has = (name: string | symbol): boolean => typeof memberOf(instance, name) === 'function';
  if (memberOf(instance, '_writableState') && instance instanceof streams().Writable) {
    return instance === process.stdout || instance === process.stderr ? undefined : END_STREAM;
  }
  // Not a stream's own asyncDispose, which would drop what is still buffered.
  if (has(Symbol.asyncDispose)) return { name: Symbol.asyncDispose };
  if (has(Symbol.dispose)) return { name: Symbol.dispose };
  return definition.method && has('close') ? { name: 'close' } : undefined;
}

function streams(): typeof import('node:stream') {
  return require('node:stream') as typeof import('node:stream');
}

function endAndFlush(this: Writable): Promise<void> | undefined {
  if (this.destroyed) return undefined;
  const flushed = streams().promises.finished(this, { readable: false });
  if (!this.writableEnded) this.end();
  return flushed;
}

/** One after another: two beans may depend on each other in ways that no plan shows. */
export function* dispose(disposables: readonly Disposable[], shutdown: Shutdown): Task<void> {
  // Two definitions may give one object. The last of them to go is the one that all dependents come before.
  const callers = new Map<unknown, Map<unknown, Disposable>>();
  for (const each of disposables) {
    const byHook = callers.get(each.instance) ?? new Map<unknown, Disposable>();
    for (const { access, name } of each.hooks) callers.set(each.instance, byHook.set(access ?? name, each));
  }
  for (const disposable of disposables) {
    const { bean, instance, hooks, processors } = disposable;
    const describe = (what: string) => (): string => {
      const source = sourceOf(bean.entry);
      return `${what} of ${labelOf(bean.entry)} (the bean "${bean.name}"${source ? `, ${source}` : ''})`;
    };
    for (const processor of processors) {
      yield* shutdown.attempt(describe('postProcessBeforeDestruction()'), () =>
        processor.postProcessBeforeDestruction!(instance, bean.entry.name),
      );
    }
    for (const hook of hooks) {
      if (callers.get(instance)!.get(hook.access ?? hook.name) !== disposable) continue;
      yield* shutdown.attempt(describe(`${String(hook.name)}()`), () => callMethod(instance, hook, []));
    }
    disposable.isDestroyed = true;
  }
}

/**
 * Dependents first. The reverse of initialisation is that already, but for beans that are reached
 * through a provider or a proxy, and were made after their holder. Those go after it too, unless
 * they depend on it in turn.
 */
export function inDestroyOrder(
  disposables: readonly Disposable[],
  dependenciesOf: (bean: PlannedBean) => readonly PlannedBean[],
): Disposable[] {
  if (disposables.length < 2) return [...disposables];
  const beans: PlannedBean[] = [];
  const numbers = new Map<unknown, number>();
  const edges: number[][] = [];
  const numberOf = (bean: PlannedBean): number => {
    // By definition: a factory post-processor comes from an earlier plan than its dependents.
    if (!numbers.has(bean.definition)) numbers.set(bean.definition, beans.push(bean) - 1);
    return numbers.get(bean.definition)!;
  };
  // Numbered in the order of initialisation, which then breaks every tie.
  const held: Disposable[][] = [];
  for (const each of disposables) (held[numberOf(each.bean)] ??= []).push(each);
  for (const bean of beans) edges.push(dependenciesOf(bean).map(numberOf));

  const ordered: Disposable[] = [];
  forEachComponent({ size: beans.length, edgesOf: (node) => edges[node]! }, held.keys(), (component) => {
    for (const node of component.sort((a, b) => a - b)) ordered.push(...(held[node] ?? []));
  });
  return ordered.reverse();
}
