import { dirname } from 'node:path';
import { canWait, runAsync, runEagerly, runSync, settle, type Task } from '@haricot/core-io/internal';
import { assertNotScanned } from '@haricot/scan/internal';
import { wrapFailure } from '../container/bean-calls';
import type {
  BeanDefinitionRegistryPostProcessor,
  BeanFactoryPostProcessor,
  ConfigurableBeanFactory,
} from '../container/bean-factory';
import { CONTAINER } from '../container/bean-queries';
import { findLifecycleRunner } from '../container/lifecycle-processor';
import { invokeFactoryPostProcessors, registerBeanPostProcessors } from '../container/post-processors';
import { findMessageSource } from '../container/special-beans';
import { inspect, warnOfMistakes, type Inspection } from '../diagnostics/diagnostics';
import { Shutdown } from '../engine/shutdown';
import type { Input } from '../reading/configuration-reader';
import type { ApplicationContext } from './application-context';
import { ContextBase, HOME_FILE, OPTIONS, RENEW } from './context-base';
import {
  ContextClosedEvent,
  ContextRefreshedEvent,
  ContextStartedEvent,
  ContextStoppedEvent,
} from './context-events';
import { hookShutdown, unhookShutdown } from './shutdown-hook';
import { StepRunner, type StepResult } from './step-runner';

export const INSPECT = Symbol('inspect');
export const INPUTS = Symbol('inputs');
export const IS_REFRESHABLE = Symbol('is refreshable');

type RefreshStep = (beanFactory: ConfigurableBeanFactory) => StepResult;

/**
 * A context's life, in Spring's steps. A subclass may override each; a step may return a promise, and
 * the base step's work is awaited even where an override drops it.
 */
export abstract class AbstractApplicationContext extends ContextBase implements ApplicationContext {
  /** @internal The command sets it, to refuse an app that starts while it is being inspected. */
  static beforeRefresh: (() => void) | undefined;
  /** @internal */
  readonly [IS_REFRESHABLE]: boolean = false;
  /** @internal What each refresh reads before it follows annotations: scans, or XML files. */
  readonly [INPUTS]: Input[] = [];
  readonly #state = this[CONTAINER].state;
  readonly #steps = new StepRunner(() => this.#state.asyncFix);
  readonly #factoryPostProcessors: object[] = [];

  /**
   * Reads the definitions, checks them all, and builds the eager singletons. It is all or nothing: after a
   * failure, what was built is destroyed.
   * @throws WiringError; BEAN_CREATION; ASYNC_REQUIRED if something has to wait.
   */
  refresh(): void {
    AbstractApplicationContext.beforeRefresh?.();
    runSync(this.#refresh(), this.#state.asyncFix);
  }

  /** As `refresh`, starting each bean as soon as its own dependencies are ready. It rejects after the rollback. */
  refreshAsync(): Promise<void> {
    AbstractApplicationContext.beforeRefresh?.();
    return runAsync(this.#refresh());
  }

  *#refresh({ stopsAtThePlan = false } = {}): Task<void> {
    yield* this.#beginRefresh();
    try {
      yield* this.#step(this.prepareRefresh);
      yield* this.#definingStep(this.obtainFreshBeanFactory);
      yield* this.#definingStep(this.prepareBeanFactory);
      yield* this.#definingStep(this.postProcessBeanFactory);
      yield* this.#definingStep(this.invokeBeanFactoryPostProcessors);
      if (!stopsAtThePlan) {
        try {
          yield* this.#definingStep(this.validateBeanFactory);
          yield* this.#step(this.registerBeanPostProcessors);
          yield* this.#step(this.initMessageSource);
          yield* this.#step(this.initApplicationEventMulticaster);
          yield* this.#step(this.onRefresh);
          yield* this.#step(this.registerListeners);
          yield* this.#step(this.finishBeanFactoryInitialization);
          // A later step, or a bean, may have added a source that sets the profiles.
          this[CONTAINER].reader.profiles.assertDecisionsHold();
        } finally {
          // By now the beans have asked for their settings and profiles. A warning may also explain a failure.
          this.#warnOfMistakes();
        }
        yield* this.#step(this.finishRefresh);
      }
      this.#becomeActive();
    } catch (error) {
      // A listener of ContextRefreshedEvent may have closed the context already.
      if (this.#state.phase !== 'refreshing' && this.#state.phase !== 'active') throw error;
      const firstCause = this[CONTAINER].engine.halt(error);
      const rollback = runEagerly(this.#rollBack(firstCause));
      // A synchronous caller gets its error at once, and the rollback ends in the background.
      if (yield* canWait()) yield* settle('', rollback);
      throw firstCause;
    }
  }

  /** Destroys what a refresh has built. With no error, it only clears the way for another refresh. */
  *#rollBack(error?: unknown): Task<void> {
    this.#state.begin('rolling back');
    yield* this.#stopAndDestroy();
    if (error !== undefined) {
      yield* this.#closingStep('cancelRefresh', () => this.cancelRefresh(error));
      unhookShutdown(this);
    }
    this[CONTAINER].release();
    this.#state.arrive('failed').warnIfFailed();
  }

  /** It runs before the post-processors that are beans. */
  addBeanFactoryPostProcessor(
    processor: BeanFactoryPostProcessor | BeanDefinitionRegistryPostProcessor,
  ): void {
    this.#factoryPostProcessors.push(processor);
  }

  isRunning(): boolean {
    return this.isActive() && (this[CONTAINER].lifecycle?.isRunning ?? false);
  }

  start(): Promise<void> {
    return runAsync(this.#startOrStop('start', new ContextStartedEvent(this)));
  }

  stop(): Promise<void> {
    return runAsync(this.#startOrStop('stop', new ContextStoppedEvent(this)));
  }

  close(): Promise<void> {
    return runAsync(this.#close());
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** On SIGINT or SIGTERM, closes the context and ends the process with code 130 or 143. */
  registerShutdownHook(): void {
    const { logger } = this[CONTAINER].setup;
    if (this.isActive() || this.#state.phase === 'new') hookShutdown(this, () => this.close(), logger);
  }

  /** Reads the `application` files, and calls `initPropertySources`. */
  protected prepareRefresh(): StepResult {
    return this.#steps.perform(this.#prepareRefresh());
  }

  /** For a subclass to add its own property sources. */
  protected initPropertySources(): StepResult {}

  /** Loads the definitions: scans, imports, `@Bean` methods and XML. */
  protected obtainFreshBeanFactory(): StepResult {
    return this.#steps.perform(this[CONTAINER].reader.read(this[INPUTS]));
  }

  /** For a subclass to add scopes and post-processors. */
  protected prepareBeanFactory(_beanFactory: ConfigurableBeanFactory): StepResult {}

  /** For a subclass to change definitions, before any post-processor does. */
  protected postProcessBeanFactory(_beanFactory: ConfigurableBeanFactory): StepResult {}

  /** Builds and calls the registry post-processors, and then the factory post-processors. */
  protected invokeBeanFactoryPostProcessors(_beanFactory: ConfigurableBeanFactory): StepResult {
    return this.#steps.perform(invokeFactoryPostProcessors(this[CONTAINER], this.#factoryPostProcessors));
  }

  /** Makes the plan, and throws a WiringError with all of its problems. */
  protected validateBeanFactory(_beanFactory: ConfigurableBeanFactory): StepResult {
    return this.#steps.perform(this[CONTAINER].validate());
  }

  /** Builds the bean post-processors. */
  protected registerBeanPostProcessors(_beanFactory: ConfigurableBeanFactory): StepResult {
    return this.#steps.perform(registerBeanPostProcessors(this[CONTAINER]));
  }

  /** Builds the bean `messageSource`, if there is one. */
  protected initMessageSource(): StepResult {
    return this.#steps.perform(this.#initMessageSource());
  }

  /** Builds the bean `applicationEventMulticaster`, if there is one. */
  protected initApplicationEventMulticaster(): StepResult {
    return this.#steps.perform(this[CONTAINER].events.initMulticaster(this[CONTAINER]));
  }

  /** For a subclass to do its own work before the singletons are built. */
  protected onRefresh(): StepResult {}

  /** Connects the listeners, and publishes the events that were kept until now. */
  protected registerListeners(): StepResult {
    return this.#steps.perform(this[CONTAINER].events.connect(this[CONTAINER]));
  }

  /** Builds the eager singletons. */
  protected finishBeanFactoryInitialization(_beanFactory: ConfigurableBeanFactory): StepResult {
    return this.#steps.perform(this[CONTAINER].instantiateSingletons());
  }

  /** Calls `initLifecycleProcessor`, starts what starts by itself, and publishes ContextRefreshedEvent. */
  protected finishRefresh(): StepResult {
    return this.#steps.perform(this.#finishRefresh());
  }

  /** Builds the bean `lifecycleProcessor`, if there is one. */
  protected initLifecycleProcessor(): StepResult {
    return this.#steps.perform(this.#initLifecycleRunner());
  }

  /** Called after `destroyBeans` when a refresh has failed. */
  protected cancelRefresh(_error: unknown): StepResult {}

  /** Publishes ContextClosedEvent, stops the Lifecycle beans, and calls `destroyBeans` and `onClose`. */
  protected doClose(): StepResult {
    return this.#steps.perform(this.#doClose());
  }

  /** Lets the beans in flight settle, and destroys all, dependents first. */
  protected destroyBeans(): StepResult {
    return this.#steps.perform(this[CONTAINER].engine.destroyAll(this.#state.shutdown));
  }

  /** For a subclass to release what it holds. */
  protected onClose(): StepResult {}

  /** @internal Refreshes up to the plan, and destroys the factory post-processors again. */
  *[INSPECT](): Task<Inspection> {
    this[CONTAINER].setup.warnings.logger = this[OPTIONS].logger;
    yield* this.#refresh({ stopsAtThePlan: true });
    try {
      const { plan, setup } = this[CONTAINER];
      const problems = yield* this[CONTAINER].finishPlan();
      this.#warnOfMistakes();
      return inspect(plan, problems, setup.warnings.all);
    } finally {
      const rollback = runEagerly(this.#rollBack());
      if (yield* canWait()) yield* settle('', rollback);
    }
  }

  *#step(step: RefreshStep): Task<void> {
    yield* this.#steps.call(step.name, () => step.call(this, this[CONTAINER].beanFactory));
    if (this.#state.phase === 'refreshing') this[CONTAINER].engine.throwIfHalted();
  }

  /** Runs a step that may add definitions or property sources. */
  *#definingStep(step: RefreshStep): Task<void> {
    yield* this.#step(step);
    yield* this[CONTAINER].readNewDefinitions();
  }

  /** Warns of the mistakes that do not stop a context, if the refresh has come as far as a plan. */
  #warnOfMistakes(): void {
    const { plan, setup, reader } = this[CONTAINER];
    if (!plan.isFinal) return;
    const folder = dirname(this[HOME_FILE]());
    const isAtHome = !this.getParent() && this.getClassPath().roots.some(({ path }) => path === folder);
    warnOfMistakes({ ...setup, plan, unmarked: reader.unmarked, home: isAtHome ? folder : undefined });
  }

  /** Runs a step of the shutdown. Its failure is recorded, so that the later steps still run. */
  #closingStep(name: string, step: () => StepResult): Task<void> {
    return this.#state.shutdown.collect(`${name}()`, this.#steps.call(name, step));
  }

  *#beginRefresh(): Task<void> {
    const state = this.#state;
    assertNotScanned();
    this[CONTAINER].parent?.state.assertUsable();
    if (state.phase !== 'new') {
      if (!this[IS_REFRESHABLE]) throw state.illegal('can be refreshed only once. Make a new context');
      if (state.isBusy) throw state.illegal('is starting or stopping just now');
      if (state.isActive)
        yield* settle('The beans of the last refresh close asynchronously.', runEagerly(this.#rollBack()));
      this[RENEW](this[CONTAINER]);
    }
    this[CONTAINER].bindToParent();
    state.begin('refreshing');
  }

  *#prepareRefresh(): Task<void> {
    yield* this[CONTAINER].setup.environment.loadApplicationFiles(this.getClassPath());
    yield* this.#steps.call('initPropertySources', () => this.initPropertySources());
  }

  *#initMessageSource(): Task<void> {
    this[CONTAINER].messageSource = yield* findMessageSource(this[CONTAINER], this.getParent());
  }

  *#initLifecycleRunner(): Task<void> {
    this[CONTAINER].lifecycle = yield* findLifecycleRunner(this[CONTAINER]);
  }

  *#startOrStop(action: 'start' | 'stop', event: object): Task<void> {
    const container = this[CONTAINER];
    const shutdown = new Shutdown(container.setup);
    this.#state.assertUsable();
    yield* this.#state.inTurn(() =>
      action === 'start' ? container.lifecycle?.start(false) : container.lifecycle?.stop(shutdown, false),
    );
    if (this.#state.isActive) yield* settle('', container.events.publish(event, true));
    shutdown.throwIfFailed();
  }

  *#finishRefresh(): Task<void> {
    yield* this.#steps.call('initLifecycleProcessor', () => this.initLifecycleProcessor());
    yield* this[CONTAINER].lifecycle?.start(true) ?? [];
    // The context becomes active before the event, so that a listener can do its work and await `close()`.
    this.#becomeActive();
    const [event, awaits] = [new ContextRefreshedEvent(this), yield* canWait()];
    yield* wrapFailure('A listener of ContextRefreshedEvent', undefined, () =>
      this[CONTAINER].events.publish(event, awaits),
    );
  }

  #becomeActive(): void {
    if (this.#state.phase !== 'refreshing') return;
    this[CONTAINER].engine.throwIfHalted();
    this.#state.arrive('active');
  }

  *#close(): Task<void> {
    const state = this.#state;
    if (state.phase === 'refreshing')
      this[CONTAINER].engine.halt(state.illegal('was closed while it was starting'));
    yield* state.untilIdle();
    if (state.phase === 'refreshing') throw state.illegal('cannot close: a step of its refresh does not end');
    if (state.phase === 'active') {
      state.begin('closing');
      yield* this.#closingStep('doClose', () => this.doClose());
    } else if (state.phase !== 'new') return;
    unhookShutdown(this);
    this[CONTAINER].release();
    state.arrive('closed').throwIfFailed();
  }

  *#doClose(): Task<void> {
    const announce = (): unknown => this[CONTAINER].events.publish(new ContextClosedEvent(this), true);
    yield* this.#state.shutdown.attempt(() => 'a listener of ContextClosedEvent', announce);
    yield* this.#stopAndDestroy();
    yield* this.#closingStep('onClose', () => this.onClose());
  }

  *#stopAndDestroy(): Task<void> {
    const { shutdown } = this.#state;
    yield* this[CONTAINER].calls.settle(shutdown);
    const { lifecycle } = this[CONTAINER];
    if (lifecycle) yield* shutdown.collect('stopping', lifecycle.stop(shutdown, true));
    yield* this.#closingStep('destroyBeans', () => this.destroyBeans());
  }
}
