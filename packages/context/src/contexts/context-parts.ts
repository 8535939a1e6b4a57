import { HaricotError, type ClassPath, type PathMatchingResourcePatternResolver } from '@haricot/core-io';
import { isPromise, type Task } from '@haricot/core-io/internal';
import type { Class, Key } from '@haricot/scan';
import { originOf, siteOf, type CallSite } from '@haricot/scan/internal';
import { ConfigurationReader } from '../reading/configuration-reader';
import { roleOf } from '../support/other-copies';
import { Environment } from '../environment/environment';
import { LayeredEnvironment } from '../environment/layered-environment';
import { EventHub } from '../container/event-hub';
import { CONTAINER } from '../container/bean-queries';
import { ConfigurableFactory } from '../container/configurable-factory';
import { Container, type ContainerHost } from '../container/container';
import type { MessageSource } from '../messages/message-source';
import type { PlannedBean } from '../plan/planned-bean';
import { classPathOf, type ContextOptions } from './options';

/** A symbol, so that no member of a user's subclass can collide with it. */
export const CORE = Symbol('core');

type State = 'new' | 'refreshing' | 'active' | 'closing' | 'closed' | 'cancelling' | 'failed';

const WHY_UNUSABLE: Partial<Record<State, string>> = {
  new: 'has not been refreshed yet. Call refresh() or await refreshAsync() first',
  closed: 'is closed. Finish the work before close(), or make a new context',
  failed: 'failed to start. Make a new context',
};

export interface CoreOwner {
  [CONTAINER]: Container;
  getClassPath(): ClassPath;
  getDisplayName(): string;
}

/** A context's parts and its state. */
export class ContextCore {
  state: State = 'new';
  startedAt = 0;
  container!: Container;
  factory!: ConfigurableFactory;
  reader!: ConfigurationReader;
  messageSource: MessageSource | undefined;
  /** Its folder starts the default classpath. */
  firstClass: Class | undefined;
  /** What a refresh reads before it follows annotations: scans, or XML files. */
  readonly sources: (() => Task<void>)[] = [];
  isRefreshable = false;
  /** The line that ASYNC_REQUIRED advises. */
  asyncBootstrap = 'await context.refreshAsync()';
  readonly host: ContainerHost;
  readonly events: EventHub;
  private classPath: ClassPath | undefined;

  constructor(
    private readonly context: CoreOwner,
    /** The keys that the context itself answers to. */
    ownKeys: readonly Key[],
    readonly options: ContextOptions,
    private readonly parent: ContextCore | undefined,
    readonly resolver: PathMatchingResourcePatternResolver,
    /** Who made the context. */
    private readonly caller: CallSite,
  ) {
    const environment = new LayeredEnvironment({ ...options, parent: parent?.host.environment }, resolver);
    this.host = {
      environment,
      builtIns: new Map<unknown, unknown>(ownKeys.map((key) => [roleOf(key), context])).set(
        roleOf(Environment),
        environment,
      ),
      overrides: [...(options.overrides ?? [])],
      scopes: new Map(),
      allowsCycles: options.allowCircularReferences ?? true,
      shutdownTimeout: options.shutdownTimeout ?? 30_000,
      logger: options.logger ?? console,
      refreshFix: () => `Write: ${this.asyncBootstrap}`,
      assertActive: () => this.assertUsable(),
      awareArgument: (method, bean) => this.awareArgument(method, bean),
    };
    this.events = new EventHub(this.host.logger);
    this.newContainer();
  }

  get isActive(): boolean {
    return this.state === 'refreshing' || this.state === 'active' || this.state === 'closing';
  }

  /** During a rollback too, for the sake of destroy hooks. */
  assertUsable(): void {
    const why = WHY_UNUSABLE[this.state];
    if (why) throw this.refusal(why);
  }

  refusal(why: string): HaricotError {
    return new HaricotError('ILLEGAL_STATE', `The context ${this.context.getDisplayName()} ${why}.`);
  }

  getClassPath(): ClassPath {
    const homeFile = (): string =>
      (this.firstClass && siteOf(this.firstClass)?.file) ?? originOf(this.caller).file;
    const classPath = this.classPath ?? classPathOf(this.options, homeFile);
    // Until the refresh, the first class may still be to come.
    if (this.state !== 'new') this.classPath = classPath;
    return classPath;
  }

  *loadDefinitions(): Task<void> {
    for (const source of this.sources) yield* source();
    yield* this.reader.read();
  }

  /** Gives a promise only if it `awaits` and a listener has to wait. */
  publish(event: object, awaits: boolean): unknown {
    if (typeof event !== 'object' || event === null) {
      throw new HaricotError(
        'INVALID_VALUE',
        'An event is an instance of a class: write publishEvent(new OrderPlaced(…)).',
      );
    }
    if (this.state !== 'new') this.assertUsable();
    const toParent = (): unknown => (this.parent?.isActive ? this.parent.publish(event, awaits) : undefined);
    const result = this.events.publish(event, awaits);
    return isPromise(result) ? result.then(toParent) : toParent();
  }

  /** Starts from no definitions. */
  newContainer(): void {
    const { modules, importer } = this.options;
    this.classPath = undefined;
    this.container = this.context[CONTAINER] = new Container(this.host, this.parent?.container);
    this.factory = new ConfigurableFactory(this.container);
    this.reader = new ConfigurationReader(
      this.container.registry,
      {
        environment: this.host.environment,
        resolver: this.resolver,
        loading: { modules, importer },
        caller: this.caller,
        getClassPath: () => this.context.getClassPath(),
      },
      (key, args) => this.container.callBeanMethod(key, args),
    );
  }

  assertParentIsReady(): void {
    this.parent?.assertUsable();
  }

  private awareArgument(method: string, bean: PlannedBean): unknown {
    const { environment } = this.host;
    if (method === 'setBeanName') return bean.entry.name;
    if (method === 'setBeanFactory') return this.factory;
    if (method === 'setEnvironment') return environment;
    if (method !== 'setEmbeddedValueResolver') return this.context;
    return { resolveStringValue: (text: string) => environment.resolveRequiredPlaceholders(text) };
  }
}
