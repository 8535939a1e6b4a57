import { canWait, runAsync, runSync, settle, type Task } from '@haricot/core-io/internal';
import { Shutdown } from '../engine/shutdown';
import {
  ContextClosedEvent,
  ContextRefreshedEvent,
  ContextStartedEvent,
  ContextStoppedEvent,
} from './context-events';
import type {
  BeanDefinitionRegistryPostProcessor,
  BeanFactoryPostProcessor,
  ConfigurableBeanFactory,
} from '../container/bean-factory';
import { invokeFactoryPostProcessors, registerBeanPostProcessors } from '../container/post-processors';
import { wrapFailure } from '../container/bean-calls';
import { hookShutdown } from './shutdown-hook';
import type { ApplicationContext } from './application-context';
import { ContextBase } from './context-base';
import { CORE, type ContextCore } from './context-parts';
import { ContextLife } from './context-state';
import { inspect, type Inspection } from '../plan/inspection';
import {
  initLifecycles,
  initMessageSource,
  initMulticaster,
  instantiateSingletons,
} from '../container/special-beans';
import type { StepResult } from './step-runner';

export const INSPECT = Symbol('inspect');

const STEPS_TO_THE_PLAN = [
  'prepareRefresh',
  'obtainFreshBeanFactory',
  'prepareBeanFactory',
  'postProcessBeanFactory',
  'invokeBeanFactoryPostProcessors',
] as const;

const REFRESH_STEPS = [
  ...STEPS_TO_THE_PLAN,
  'validateBeanFactory',
  'registerBeanPostProcessors',
  'initMessageSource',
  'initApplicationEventMulticaster',
  'onRefresh',
  'registerListeners',
  'finishBeanFactoryInitialization',
  'finishRefresh',
] as const;

/**
 * A context's life, in Spring's steps. A subclass may override each; a step may return a promise, and
 * the base step's work is awaited even where an override drops it.
 */
export abstract class AbstractApplicationContext extends ContextBase implements ApplicationContext {
  /** @internal The command sets it, to refuse an app that starts while it is being inspected. */
  static beforeRefresh: (() => void) | undefined;

  readonly #life = new ContextLife(this[CORE], {
    doClose: () => this.doClose(),
    destroyBeans: () => this.destroyBeans(),
    cancelRefresh: (error) => this.cancelRefresh(error),
  });
  readonly #factoryPostProcessors: object[] = [];

  /**
   * Reads the definitions, checks them all, and builds the eager singletons. It is all or nothing: after a
   * failure, what was built is destroyed.
   * @throws WiringError; BEAN_CREATION; ASYNC_REQUIRED if something has to wait.
   */
  refresh(): void {
    AbstractApplicationContext.beforeRefresh?.();
    runSync(this.#refresh(REFRESH_STEPS), this[CORE].host.refreshFix());
  }

  /** As `refresh`, starting each bean as soon as its own dependencies are ready. It rejects after the rollback. */
  refreshAsync(): Promise<void> {
    AbstractApplicationContext.beforeRefresh?.();
    return runAsync(this.#refresh(REFRESH_STEPS));
  }

  /** It runs before the post-processors that are beans. */
  addBeanFactoryPostProcessor(
    processor: BeanFactoryPostProcessor | BeanDefinitionRegistryPostProcessor,
  ): void {
    this.#factoryPostProcessors.push(processor);
  }

  isRunning(): boolean {
    return this.isActive() && (this.#life.lifecycles?.isRunning ?? false);
  }

  start(): Promise<void> {
    return runAsync(this.#startOrStop(true));
  }

  stop(): Promise<void> {
    return runAsync(this.#startOrStop(false));
  }

  close(): Promise<void> {
    return runAsync(this.#life.close());
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** On SIGINT or SIGTERM, closes the context and ends the process with code 130 or 143. */
  registerShutdownHook(): void {
    const core = this[CORE];
    if (core.isActive || core.state === 'new') hookShutdown(core, () => this.close(), core.host.logger);
  }

  /** Reads the `application` files, and calls `initPropertySources`. */
  protected prepareRefresh(): StepResult {
    return this.#perform(this.#prepareRefresh());
  }

  /** For a subclass to add its own property sources. */
  protected initPropertySources(): StepResult {}

  /** Loads the definitions: scans, imports, `@Bean` methods and XML. */
  protected obtainFreshBeanFactory(): StepResult {
    return this.#perform(this[CORE].loadDefinitions());
  }

  /** For a subclass to add scopes and post-processors. */
  protected prepareBeanFactory(_beanFactory: ConfigurableBeanFactory): StepResult {}

  /** For a subclass to change definitions, before any post-processor does. */
  protected postProcessBeanFactory(_beanFactory: ConfigurableBeanFactory): StepResult {}

  /** Builds and calls the registry post-processors, and then the factory post-processors. */
  protected invokeBeanFactoryPostProcessors(_beanFactory: ConfigurableBeanFactory): StepResult {
    return this.#perform(
      invokeFactoryPostProcessors(this[CORE].factory, this.#factoryPostProcessors, () =>
        this[CORE].reader.read(),
      ),
    );
  }

  /** Makes the plan, and throws a WiringError with all of its problems. */
  protected validateBeanFactory(_beanFactory: ConfigurableBeanFactory): StepResult {
    return this.#perform(this[CORE].container.validate());
  }

  /** Builds the bean post-processors. */
  protected registerBeanPostProcessors(_beanFactory: ConfigurableBeanFactory): StepResult {
    return this.#perform(registerBeanPostProcessors(this[CORE].container));
  }

  /** Builds the bean `messageSource`, if there is one. */
  protected initMessageSource(): StepResult {
    return this.#perform(initMessageSource(this[CORE]));
  }

  /** Builds the bean `applicationEventMulticaster`, if there is one. */
  protected initApplicationEventMulticaster(): StepResult {
    return this.#perform(initMulticaster(this[CORE]));
  }

  /** For a subclass to do its own work before the singletons are built. */
  protected onRefresh(): StepResult {}

  /** Connects the listeners, and publishes the events that were kept until now. */
  protected registerListeners(): StepResult {
    return this.#perform(this[CORE].events.connect(this[CORE].container));
  }

  /** Builds the eager singletons. */
  protected finishBeanFactoryInitialization(_beanFactory: ConfigurableBeanFactory): StepResult {
    return this.#perform(instantiateSingletons(this[CORE].container, this[CORE].events));
  }

  /** Calls `initLifecycleProcessor`, starts what starts by itself, and publishes ContextRefreshedEvent. */
  protected finishRefresh(): StepResult {
    return this.#perform(this.#finishRefresh());
  }

  /** Builds the bean `lifecycleProcessor`, if there is one. */
  protected initLifecycleProcessor(): StepResult {
    return this.#perform(initLifecycles(this[CORE], this.#life));
  }

  /** Called after `destroyBeans` when a refresh has failed. */
  protected cancelRefresh(_error: unknown): StepResult {}

  /** Publishes ContextClosedEvent, stops the Lifecycle beans, and calls `destroyBeans` and `onClose`. */
  protected doClose(): StepResult {
    return this.#perform(this.#doClose());
  }

  /** Lets the beans in flight settle, and destroys all, dependents first. */
  protected destroyBeans(): StepResult {
    return this.#perform(this[CORE].container.destroy(this.#life.shutdown));
  }

  /** For a subclass to release what it holds. */
  protected onClose(): StepResult {}

  /** @internal Refreshes up to the plan, and destroys the factory post-processors again. */
  *[INSPECT](): Task<Inspection> {
    yield* this.#refresh(STEPS_TO_THE_PLAN);
    try {
      return inspect(yield* this[CORE].container.makePlan());
    } finally {
      yield* this.#life.rollBack(undefined);
    }
  }

  #refresh(steps: readonly (typeof REFRESH_STEPS)[number][]): Task<void> {
    return this.#life.refresh(steps.map((step) => [step, () => this[step](this[CORE].factory)]));
  }

  #perform(task: Task<void>): StepResult {
    return this.#life.steps.perform(task);
  }

  *#prepareRefresh(): Task<void> {
    this[CORE].startedAt = Date.now();
    yield* this[CORE].host.environment.loadApplicationFiles(this.getClassPath());
    yield* this.#life.steps.call('initPropertySources', () => this.initPropertySources());
  }

  *#finishRefresh(): Task<void> {
    yield* this.#life.steps.call('initLifecycleProcessor', () => this.initLifecycleProcessor());
    if (this.#life.lifecycles) yield* this.#life.lifecycles.start(true);
    this.#life.becomeActive();
    yield* announceRefresh(this[CORE], new ContextRefreshedEvent(this));
  }

  *#doClose(): Task<void> {
    const announce = (): unknown => this[CORE].publish(new ContextClosedEvent(this), true);
    yield* this.#life.shutdown.attempt(() => 'a listener of ContextClosedEvent', announce);
    yield* this.#life.stopAndDestroy();
    yield* this.#life.closingStep('onClose', () => this.onClose());
  }

  *#startOrStop(isStart: boolean): Task<void> {
    this[CORE].assertUsable();
    const shutdown = new Shutdown(this[CORE].host);
    yield* this.#life.inTurn((lifecycles) =>
      isStart ? lifecycles.start(false) : lifecycles.stop(shutdown, false),
    );
    const event = isStart ? new ContextStartedEvent(this) : new ContextStoppedEvent(this);
    if (this.isActive()) yield* settle('', this[CORE].publish(event, true));
    shutdown.throwIfFailed();
  }
}

function* announceRefresh(core: ContextCore, event: ContextRefreshedEvent): Task<void> {
  const awaits = yield* canWait();
  yield* wrapFailure('A listener of ContextRefreshedEvent', undefined, () => core.publish(event, awaits));
}
