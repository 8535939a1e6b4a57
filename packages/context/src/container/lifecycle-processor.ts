import type { Task } from '@haricot/core-io/internal';
import { hasMethod, type Lifecycle } from '../definitions/callbacks';
import { labelOf } from '../definitions/registry';
import type { Shutdown } from '../engine/shutdown';
import type { Container } from './container';
import type { Calls } from './bean-calls';
import { postOrder } from '../support/graph';
import { NOTHING, type PlannedBean } from '../plan/planned-bean';

/** Starts and stops a context's Lifecycle beans. A bean named `lifecycleProcessor` replaces the built-in one. */
export interface LifecycleProcessor {
  onRefresh(): unknown;
  onClose(): unknown;
  start(): unknown;
  stop(): unknown;
  isRunning(): boolean;
}

/** What the context needs of either kind of processor. */
export interface Lifecycles {
  readonly isRunning: boolean;
  start(isRefresh: boolean): Task<void>;
  stop(shutdown: Shutdown, isClosing: boolean): Task<void>;
}

/** Spring's phase for a SmartLifecycle that gives none: it starts last, and stops first. */
const LAST_PHASE = 2 ** 31 - 1;

export class DelegatedLifecycles implements Lifecycles {
  constructor(
    private readonly processor: LifecycleProcessor,
    private readonly calls: Calls,
  ) {}

  get isRunning(): boolean {
    return this.processor.isRunning();
  }

  start(isRefresh: boolean): Task<void> {
    return this.calls.call([undefined, this.processor], isRefresh ? 'onRefresh' : 'start');
  }

  stop(shutdown: Shutdown, isClosing: boolean): Task<void> {
    const method = isClosing ? 'onClose' : 'stop';
    return shutdown.attempt(
      () => `${method}() of the lifecycleProcessor`,
      () => this.processor[method](),
    );
  }
}

/** By phase, but a dependency always starts before its dependents, and stops after them. */
export class PhasedLifecycles implements Lifecycles {
  isRunning = false;
  private readonly beans: PlannedBean[];

  constructor(private readonly container: Container) {
    this.beans = container.plan.beans.filter(
      ({ type, scope, override }) =>
        scope === 'singleton' &&
        !override &&
        ['isRunning', 'start', 'stop'].every((name) => hasMethod(type, name)),
    );
  }

  *start(isRefresh: boolean): Task<void> {
    // As in Spring, one that may start by itself is made even if it is lazy.
    yield* this.container.instantiate(this.beans.filter(({ type }) => hasMethod(type, 'isAutoStartup')));
    const live = this.byPhase();
    const isDue = (bean: PlannedBean): boolean => !isRefresh || live.get(bean)!.isAutoStartup?.() !== false;
    const roots = [...live]
      .filter(([, lifecycle]) => !isRefresh || lifecycle.isAutoStartup?.())
      .map(([bean]) => bean);
    for (const bean of postOrder(roots, ({ needs }) => needs)) {
      const lifecycle = live.get(bean);
      if (this.container.engine.halted) throw this.container.engine.halted.cause;
      if (lifecycle && isDue(bean) && !lifecycle.isRunning())
        yield* this.container.calls.call([bean.entry, lifecycle], 'start');
    }
    this.isRunning = true;
  }

  *stop(shutdown: Shutdown): Task<void> {
    const live = this.byPhase();
    const dependents = new Map<PlannedBean, PlannedBean[]>();
    for (const bean of postOrder(live.keys(), ({ needs }) => needs)) {
      for (const need of bean.needs) {
        if (!dependents.has(need)) dependents.set(need, []);
        dependents.get(need)!.push(bean);
      }
    }
    for (const bean of postOrder(
      [...live.keys()].reverse(),
      (each) => dependents.get(each)?.toReversed() ?? NOTHING,
    )) {
      const lifecycle = live.get(bean);
      if (lifecycle)
        yield* shutdown.attempt(
          () => `stop() of ${labelOf(bean.entry)}`,
          () => lifecycle.isRunning() && lifecycle.stop(),
        );
    }
    this.isRunning = false;
  }

  private byPhase(): Map<PlannedBean, Lifecycle> {
    const live = this.beans.flatMap((bean) => {
      const lifecycle = this.container.engine.peek(bean) as Lifecycle | undefined;
      return lifecycle
        ? { bean, lifecycle, phase: lifecycle.getPhase?.() ?? (lifecycle.isAutoStartup ? LAST_PHASE : 0) }
        : [];
    });
    return new Map(live.sort((a, b) => a.phase - b.phase).map(({ bean, lifecycle }) => [bean, lifecycle]));
  }
}
