import { dirname } from 'node:path';
import { HaricotError, type ClassPath, type PathMatchingResourcePatternResolver } from '@haricot/core-io';
import { isPromise, settle, Warnings, type Task } from '@haricot/core-io/internal';
import { Environment, type MessageSource } from '@haricot/environment';
import { LayeredEnvironment } from '@haricot/environment/internal';
import type { AbstractClass, Class } from '@haricot/scan';
import { originOf, siteOf, type CallSite } from '@haricot/scan/internal';
import { advise } from '../advice/advise';
import { ConfigurableFactory } from '../container/configurable-factory';
import { Container, type ContainerHost } from '../container/container';
import { EventHub } from '../container/event-hub';
import { findStarter, type Starter } from '../container/lifecycle-processor';
import { specialBean } from '../container/special-beans';
import { Family } from '../engine/family';
import { Shutdown } from '../engine/shutdown';
import type { PlannedBean } from '../plan/planned-bean';
import { ConfigurationReader, type Input } from '../reading/configuration-reader';
import { roleOf } from '../support/other-copies';
import { ContextState } from './context-state';
import { classPathOf, type ContextOptions } from './options';

/** A symbol, so that no member of a user's subclass can collide with it. */
export const PARTS = Symbol('parts');

/** What the parts need from their context. */
export interface PartsHost {
  readonly context: { getClassPath(): ClassPath; getDisplayName(): string };
  /** The keys that the context itself answers to. */
  readonly keys: readonly AbstractClass[];
  readonly parent: ContextParts | undefined;
  readonly resolver: PathMatchingResourcePatternResolver;
  /** Who made the context. */
  readonly caller: CallSite;
  useContainer(container: Container): void;
}

/** What a context is made of. The environment and the listeners last; each refresh has the rest anew. */
export class ContextParts {
  readonly state: ContextState;
  readonly environment: LayeredEnvironment;
  readonly events: EventHub;
  readonly #containerHost: ContainerHost;
  readonly #inputs: Input[] = [];
  #factory!: ConfigurableFactory;
  #reader!: ConfigurationReader;
  #messageSource: MessageSource | undefined;
  #starter: Starter | undefined;
  #classPath: ClassPath | undefined;
  /** Its folder starts the default classpath. */
  #firstClass: Class | undefined;
  #isInspected = false;
  #asyncCall = 'context.refreshAsync()';

  constructor(
    readonly host: PartsHost,
    readonly options: ContextOptions,
  ) {
    const { context, parent } = host;
    const { logger = console, shutdownTimeout = 30_000 } = options;
    const warnings = new Warnings(
      () => (this.#isInspected ? options.logger : logger),
      options.ignoreWarnings ?? [],
    );
    const environment = new LayeredEnvironment(
      { ...options, parent: parent?.environment },
      host.resolver,
      warnings,
    );
    const builtIns = new Map<unknown, unknown>(host.keys.map((key) => [roleOf(key), context]));
    this.environment = environment;
    this.events = new EventHub(logger);
    this.state = new ContextState({ logger, shutdownTimeout }, () => context.getDisplayName());
    this.#containerHost = {
      environment,
      warnings,
      logger,
      shutdownTimeout,
      builtIns: builtIns.set(roleOf(Environment), environment),
      overrides: [...(options.overrides ?? [])],
      customScopes: new Map(),
      allowsCycles: options.allowCircularReferences ?? true,
      family: parent ? parent.#containerHost.family : new Family(),
      parentContainer: () => parent?.container,
      refreshAdvice: () => this.refreshAdvice,
      writtenTypesOf: (type) => this.#reader.types?.ofClass(type),
      assertUsable: () => this.state.assertUsable(),
      awareArgument: (method, bean) => this.#awareArgument(method, bean),
      onLateListener: (bean, listener) => this.events.addLate(bean, listener),
    };
    this.renew();
  }

  get factory(): ConfigurableFactory {
    return this.#factory;
  }

  get container(): Container {
    return this.#factory.container;
  }

  get reader(): ConfigurationReader {
    return this.#reader;
  }

  get messageSource(): MessageSource | undefined {
    return this.#messageSource;
  }

  get starter(): Starter | undefined {
    return this.#starter;
  }

  get refreshAdvice(): string {
    return `Write: await ${this.#asyncCall}`;
  }

  /** While `action` runs, ASYNC_REQUIRED advises this call. */
  advising<T>(asyncCall: string, action: () => T): T {
    const usual = this.#asyncCall;
    this.#asyncCall = asyncCall;
    try {
      return action();
    } finally {
      this.#asyncCall = usual;
    }
  }

  /** An inspection returns its warnings, so they go only to a logger that was given. */
  beginInspection(): void {
    this.#isInspected = true;
  }

  register(type: Class): void {
    this.#reader.register(type);
    this.#reader.noteGiven(type);
    this.#firstClass ??= type;
  }

  /** Something that each refresh reads before it follows annotations: a scan, or XML files. */
  addInput(input: Input): void {
    this.#inputs.push(input);
  }

  loadDefinitions(): Task<void> {
    return this.#reader.read(this.#inputs);
  }

  getClassPath(): ClassPath {
    const classPath = this.#classPath ?? classPathOf(this.options, () => this.#homeFile());
    // Until the refresh, the first class may still be to come.
    if (this.state.phase !== 'new') this.#classPath = classPath;
    return classPath;
  }

  /** Warns of the mistakes that do not stop a context, if it has come as far as a plan. */
  advise(): void {
    const { plan } = this.container;
    if (!plan.isFinal) return;
    const { environment, warnings } = this.#containerHost;
    const { parent, caller } = this.host;
    const folder = dirname(this.#homeFile());
    const isAtHome = !parent && this.host.context.getClassPath().roots.some(({ path }) => path === folder);
    const { unmarked } = this.#reader;
    advise({ plan, environment, warnings, unmarked, caller, home: isAtHome ? folder : undefined });
  }

  *initMessageSource(): Task<void> {
    type Hierarchical = MessageSource & { setParentMessageSource?(parent: MessageSource): void };
    const source = yield* specialBean<Hierarchical>(this.container, 'messageSource', ['getMessage']);
    if (this.options.parent) source?.setParentMessageSource?.(this.options.parent);
    this.#messageSource = source;
  }

  *initStarter(): Task<void> {
    this.#starter = yield* findStarter(this.container);
  }

  *instantiateSingletons(): Task<void> {
    yield* this.container.instantiateSingletons();
    yield* this.events.deliverBacklog(this.container);
    yield* this.container.announceSingletons();
  }

  *startOrStop(action: 'start' | 'stop', event: object): Task<void> {
    const shutdown = new Shutdown(this.#containerHost);
    this.state.assertUsable();
    yield* this.state.inTurn(() =>
      action === 'start' ? this.#starter?.start(false) : this.#starter?.stop(shutdown, false),
    );
    if (this.state.isActive) yield* settle('', this.publish(event, true));
    shutdown.throwIfFailed();
  }

  /** In a rollback or a close. */
  *stopForGood(): Task<void> {
    const { shutdown } = this.state;
    yield* this.container.calls.settle(shutdown);
    if (this.#starter) yield* shutdown.collect('stopping', this.#starter.stop(shutdown, true));
  }

  /** Gives a promise only if it `awaits` and a listener has to wait. */
  publish(event: object, awaits: boolean): unknown {
    if (typeof event !== 'object' || event === null)
      throw new HaricotError(
        'INVALID_VALUE',
        'An event is an instance of a class: write publishEvent(new OrderPlaced(…)).',
      );
    if (this.state.phase !== 'new') this.state.assertUsable();
    const { parent } = this.host;
    const toParent = (): unknown => (parent?.state.isActive ? parent.publish(event, awaits) : undefined);
    const result = this.events.publish(event, awaits);
    return isPromise(result) ? result.then(toParent) : toParent();
  }

  /** Lets go of the beans that were parts of the context. */
  release(): void {
    this.container.engine.close();
    this.events.disconnect();
    this.#starter = this.#messageSource = undefined;
  }

  /** Starts from no definitions. */
  renew(): void {
    const { context, resolver, caller } = this.host;
    const { modules, importer } = this.options;
    const container = new Container(this.#containerHost);
    this.host.useContainer(container);
    this.#classPath = undefined;
    this.#factory = new ConfigurableFactory(container);
    this.#reader = new ConfigurationReader(container.registry, {
      environment: this.environment,
      warnings: this.#containerHost.warnings,
      resolver,
      loading: { modules, importer },
      caller,
      ownClasses: this.host.keys,
      getClassPath: () => context.getClassPath(),
      callBeanMethod: (key, args) => container.callBeanMethod(key, args),
    });
  }

  #homeFile(): string {
    return (this.#firstClass && siteOf(this.#firstClass)?.file) ?? originOf(this.host.caller).file;
  }

  #awareArgument(method: string, bean: PlannedBean): unknown {
    const { environment } = this;
    if (method === 'setBeanName') return bean.entry.name;
    if (method === 'setBeanFactory') return this.#factory;
    if (method === 'setEnvironment') return environment;
    if (method !== 'setEmbeddedValueResolver') return this.host.context;
    return { resolveStringValue: (text: string) => environment.resolveRequiredPlaceholders(text) };
  }
}
