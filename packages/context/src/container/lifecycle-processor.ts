import type { Task } from '@haricot/core-io/internal';
import type { Lifecycle } from '../definitions/callbacks';
import { labelOf } from '../definitions/entry';
import type { Shutdown } from '../engine/shutdown';
import type { PlannedBean } from '../plan/planned-bean';
import { postOrder } from '../support/graph';
import { addTo, NOTHING } from '../support/lists';
import type { BeanCalls } from './bean-calls';
import type { Container } from './container';
import { specialBean } from './special-beans';

/** Starts and stops a context's Lifecycle beans. A bean named `lifecycleProcessor` replaces the built-in one. */
export interface LifecycleProcessor {
  onRefresh(): unknown;
  onClose(): unknown;
  start(): unknown;
  stop(): unknown;
  isRunning(): boolean;
}

/** What starts and stops the Lifecycle beans: the user's processor, or the built-in rules. */
export interface LifecycleRunner {
  readonly isRunning: boolean;
  start(isRefresh: boolean): Task<void>;
  stop(shutdown: Shutdown, isClosing: boolean): Task<void>;
}

/** Spring's phase for a SmartLifecycle that gives none: it starts last, and stops first. */
const LAST_PHASE = 2 ** 31 - 1;

export function* findLifecycleRunner(container: Container): Task<LifecycleRunner> {
  const custom = yield* specialBean<LifecycleProcessor>(container, 'lifecycleProcessor', [
    'onRefresh',
    'onClose',
  ]);
  return custom ? new DelegatingRunner(custom, container.calls) : new PhasedRunner(container);
}

class DelegatingRunner implements LifecycleRunner {
  constructor(
    private readonly processor: LifecycleProcessor,
    private readonly calls: BeanCalls,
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
      this.processor,
    );
  }
}

/**
 * Starts and stops beans by phase, except that a dependency always starts before its dependents and stops after them.
 */
class PhasedRunner implements LifecycleRunner {
  isRunning = false;
  private readonly beans: PlannedBean[];

  constructor(private readonly container: Container) {
    this.beans = container.plan.beans.filter(
      ({ shape: { methods }, scope, override }) =>
        scope === 'singleton' &&
        !override &&
        methods.has('isRunning') &&
        methods.has('start') &&
        methods.has('stop'),
    );
  }

  *start(isRefresh: boolean): Task<void> {
    // As in Spring, a bean that may start automatically is created even if it is lazy.
    yield* this.container.instantiate(this.beans.filter(({ shape }) => shape.methods.has('isAutoStartup')));
    const live = this.byPhase();
    const isDue = (bean: PlannedBean): boolean => !isRefresh || live.get(bean)!.isAutoStartup?.() !== false;
    const roots = [...live]
      .filter(([, lifecycle]) => !isRefresh || lifecycle.isAutoStartup?.())
      .map(([bean]) => bean);
    for (const bean of postOrder(roots, ({ dependencies }) => dependencies)) {
      const lifecycle = live.get(bean);
      this.container.engine.throwIfHalted();
      if (lifecycle && isDue(bean) && !lifecycle.isRunning())
        yield* this.container.calls.call([bean.entry, lifecycle], 'start');
    }
    this.isRunning = true;
  }

  *stop(shutdown: Shutdown): Task<void> {
    const live = this.byPhase();
    const dependents = new Map<PlannedBean, PlannedBean[]>();
    for (const bean of postOrder(live.keys(), ({ dependencies }) => dependencies)) {
      for (const dependency of bean.dependencies) addTo(dependents, dependency, bean);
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
          lifecycle,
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
