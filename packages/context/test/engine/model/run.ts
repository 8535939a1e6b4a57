import { AsyncLocalStorage } from 'node:async_hooks';
import { provider, type AnnotationContext, type Provider, type RequestScope } from 'haricot';
import { after } from '../../support/delays';
import { isDeferred, nameOf, type App, type BeanSpec, type Need, type Client } from './app';
import { Job, RequestId, type Builder } from './builder';
import type { TestBean } from './instance';
import { ErrorChecker } from './error-checker';
import { Checker } from './checker';
import type { ExpectedErrors } from './rules';
import { InFlight } from './in-flight';
import { LeakChecker, ownerOf, type Owner } from './leak-checker';
import type { Host } from './host';
import { TenantScope } from './tenant-scope';

/** The model's own note of the current request, which costs the container no look-up. */
const ownRequests = new AsyncLocalStorage<number>();

/** One life of an app: start, steps and close. It throws as soon as the container departs from the model. */
export class Run implements Host {
  readonly app: App;
  readonly checker: Checker;
  readonly inFlight = new InFlight();
  readonly memory = new LeakChecker();
  readonly tenants: TenantScope;
  readonly logger = { warn: (message: string) => this.errors.warned(message) };

  private readonly errors: ErrorChecker;
  private parent?: AnnotationContext;
  /** The context that the clients use, with or without a parent. */
  private child?: AnnotationContext;
  private closing?: Promise<void>;
  private round = 0;
  private readonly openRequests = new Set<number>();
  private readonly leftOpen = new Map<number, RequestScope>();
  private requestIds?: Provider<RequestId>;
  private requestCount = 0;
  private isWarmingUp = false;

  /** `outcomes` collects what happened, so that the test can tell that its apps are varied enough. */
  constructor(
    private readonly builder: Builder,
    readonly startsAsync: boolean,
    private readonly outcomes: Set<string>,
  ) {
    this.app = builder.app;
    this.checker = new Checker(this.app);
    this.errors = new ErrorChecker(this.app, this.checker, outcomes);
    this.tenants = new TenantScope(this.checker);
  }

  async play(): Promise<void> {
    const stages = this.stages();
    while (!(await stages.next()).done);
  }

  /** Pauses each time that something has ended, and the model has let go of it. It names what must be garbage by then. */
  async *stages(): AsyncGenerator<string> {
    const { checker, memory } = this;
    if (await this.finish('The start', this.start())) await this.takeSteps();
    const isOver = (owner: Owner) =>
      owner === 'look-up' || (typeof owner === 'number' && !this.openRequests.has(owner));
    checker.forget((instance) => isOver(ownerOf(instance)));
    memory.ended(isOver);
    yield 'the beans of closed requests';

    await this.finish('The close', this.close());
    checker.forget((instance) => ownerOf(instance) !== 'parent');
    this.builder.factoryProcessorArgs = [];
    memory.ended((owner) => typeof owner === 'number');
    yield 'the beans of requests that close() has ended';

    this.leftOpen.clear();
    this.child = this.requestIds = undefined;
    memory.ended((owner) => owner !== 'parent');
    yield 'a closed context and its beans';

    await this.finish('The close of the parent', this.closeParent());
    checker.forget(() => true);
    this.parent = undefined;
    memory.ended(() => true);
    yield 'a closed parent and its beans';
  }

  currentRequest(): number | undefined {
    if (this.openRequests.size === 0) return undefined;
    try {
      return this.requestIds!.get().request;
    } catch {
      return undefined;
    }
  }

  requestOfNewBean(): number | undefined {
    return this.round > 2 ? ownRequests.getStore() : this.currentRequest();
  }

  lookUpFrom({ isInParent }: BeanSpec, { target, by }: Need): unknown {
    const context = isInParent ? this.parent! : this.context;
    const type = this.builder.types[target]!;
    if (by !== 'unawaitedLookUp') return context.getBean(type);
    this.inFlight.lookUps++;
    const lookUp = this.lookUp(target, true, this.currentRequest(), () => context.getBeanAsync(type));
    void lookUp.finally(() => this.inFlight.lookUps--);
    return undefined;
  }

  lookUpInChild(): void {
    for (const index of this.eagerBeans(false)) this.context.getBean(nameOf(index));
  }

  async drain(): Promise<void> {
    // A close that comes in the middle of a round finds beans in flight, whose fate the rules do not tell.
    if (this.app.closesAfter !== undefined) return;
    for (const [request, scope] of this.leftOpen) {
      const { checker } = this;
      checker.events.closingRequests.delete(request);
      checker.isDraining = true;
      try {
        await scope.run(() => ownRequests.run(request, () => this.lookUpAllThatIsLeft(request)));
      } catch (error) {
        checker.faults.push(`Request ${request} was ended before the server: ${String(error)}`);
      }
      await this.inFlight.idle();
      checker.isDraining = false;
      checker.events.closingRequests.add(request);
    }
  }

  private get context(): AnnotationContext {
    return this.child!;
  }

  private async start(): Promise<boolean> {
    const hasParent = this.app.beans.some(({ isInParent }) => isInParent);
    if (hasParent && !(await this.refresh(true))) return false;
    if (!(await this.refresh(false))) return false;
    this.checker.isStarting = false;
    this.outcomes.add('started');
    this.requestIds = (this.parent ?? this.context).getBean(provider(RequestId));
    this.parent?.getBean(Job);
    return true;
  }

  private async takeSteps(): Promise<void> {
    const { closesAfter, steps } = this.app;
    for (const [place, { clients, rounds, tenant }] of steps.entries()) {
      this.checker.tenant = tenant;
      for (let round = 1; round <= rounds; round++) {
        this.round = round;
        this.isWarmingUp = round > 2 && round < rounds;
        const running = clients.map((client) => this.runClient(client, round === rounds));
        if (closesAfter !== undefined && round === rounds && place === steps.length - 1)
          running.push(after(closesAfter, () => this.closeContext()));
        await this.finish(`Step ${place}, round ${round}`, Promise.all(running));
      }
    }
  }

  private eagerBeans(isParent: boolean): number[] {
    return this.app.beans.flatMap(({ scope, isLazy, isInParent }, index) =>
      scope === 'singleton' && !isLazy && isInParent === isParent ? [index] : [],
    );
  }

  private async refresh(isParent: boolean): Promise<boolean> {
    const context = this.builder.context(this, isParent, this.parent);
    this[isParent ? 'parent' : 'child'] = context;
    this.memory.watch(isParent ? 'the parent' : 'the context', isParent ? 'parent' : 'context', context);
    const factoryProcessor = isParent ? undefined : this.app.factoryProcessor;
    const eager = this.eagerBeans(isParent);
    const early = (factoryProcessor?.needs ?? [])
      .filter(({ by }) => by !== 'provider')
      .map(({ target }) => target);
    const expected = this.expectedErrors([...eager, ...early], this.startsAsync, undefined);
    this.checker.isEarly = factoryProcessor !== undefined;
    const refresh = () => (this.startsAsync ? context.refreshAsync() : context.refresh());
    if (!(await this.errors.attempt('refresh', expected, refresh, () => undefined))) return false;
    for (const index of eager) this.checker.received(context.getBean(nameOf(index)), index, undefined);
    return true;
  }

  private async runClient({ request: kind, lookUps }: Client, isLastRound: boolean): Promise<void> {
    if (kind === 'none') return this.lookUpAll(lookUps, undefined);
    const request = ++this.requestCount;
    const staysOpen = kind === 'leftOpen' && isLastRound;
    const handle = () => ownRequests.run(request, serve);
    const serve = async () => {
      this.requestIds!.get().request = request;
      await this.lookUpAll(lookUps, request);
      // A refused synchronous look-up may leave a bean in flight, which needs its request.
      if (this.inFlight.lookUps > 0 || (this.inFlight.steps > 0 && this.checker.hasSeenFailure))
        await this.inFlight.idle();
      if (!staysOpen) this.checker.events.closingRequests.add(request);
    };
    this.openRequests.add(request);
    if (staysOpen) {
      const scope = this.context.openRequestScope();
      await scope.run(handle);
      return void this.leftOpen.set(request, scope);
    }
    await this.context.runInRequestScope(handle).catch(this.errors.endFailed);
    this.openRequests.delete(request);
  }

  /** Looks the beans up, and then uses their providers and proxies, and the factory post-processor's. */
  private async lookUpAll(lookUps: Client['lookUps'], request: number | undefined): Promise<void> {
    const use = (beans: Provider<unknown>, target: number, isAsync: boolean) =>
      this.lookUp(target, isAsync, request, () => (isAsync ? beans.getAsync() : beans.get()));
    const running = lookUps.map(async ({ target, isAsync }) => {
      const type = this.builder.types[target]!;
      const get = () => (isAsync ? this.context.getBeanAsync(type) : this.context.getBean(type));
      const bean = await this.lookUp(target, isAsync, request, get);
      if (!bean || this.checker.faults.length > 0) return;
      for (const [place, need] of bean.instance.spec.needs.entries()) {
        if (!isDeferred(need)) continue;
        const given = bean.instance.given()[place];
        if (need.by === 'provider') await use(given as Provider<unknown>, need.target, isAsync);
        else await this.lookUp(need.target, false, request, () => (given as TestBean).instance.exposed);
      }
    });
    await Promise.all(running);
    for (const [place, { target, by }] of (this.app.factoryProcessor?.needs ?? []).entries()) {
      if (by === 'argument') continue;
      await use(this.builder.factoryProcessorArgs[place] as Provider<unknown>, target, lookUps[0]!.isAsync);
    }
  }

  /** While its context closes, an open request can have any bean whose singletons are not destroyed yet. */
  private async lookUpAllThatIsLeft(request: number): Promise<void> {
    const { checker, app } = this;
    const isAvailable = (index: number) => {
      const { scope, madeBy, isOverridden } = app.beans[index]!;
      if (scope === 'singleton')
        return checker.isHandedOut(index, request) && !checker.latest(index)!.destruction;
      // The model does not see when a FactoryBean itself is made or destroyed.
      return (
        scope !== 'tenant' &&
        !isOverridden &&
        (madeBy !== 'factoryBean' || checker.isHandedOut(index, request))
      );
    };
    for (const [index, type] of this.builder.types.entries()) {
      if (!checker.rules.mayCreate([index]).every(isAvailable)) continue;
      this.outcomes.add('looked up while draining');
      await this.lookUp(index, true, request, () => this.context.getBeanAsync(type));
    }
  }

  private async lookUp(target: number, isAsync: boolean, request: number | undefined, get: () => unknown) {
    if (this.checker.isEnding && !this.checker.isDraining) return undefined;
    let bean: TestBean | undefined;
    const expected = this.expectedErrors([target], isAsync, request);
    // Errors are slow to make, and one that is certain shows nothing new in each round.
    if (expected.certain.length > 0 && this.isWarmingUp) return undefined;
    await this.errors.attempt(`look-up of ${nameOf(target)}`, expected, get, (value, askedAt) => {
      this.checker.received(value, target, request, askedAt);
      bean = value as TestBean;
      const { scope, isOverridden } = this.app.beans[target]!;
      if (scope === 'prototype' && !isOverridden && bean?.instance)
        this.memory.watchBean(bean.instance, 'look-up');
    });
    return bean;
  }

  private expectedErrors(starts: number[], isAsync: boolean, request: number | undefined): ExpectedErrors {
    const isReady = (index: number) => this.checker.isHandedOut(index, request);
    return this.checker.rules.expectedErrors(starts, {
      isAsync,
      isInRequest: request !== undefined,
      isReady,
    });
  }

  private async close(): Promise<void> {
    if (this.openRequests.size > 0) this.outcomes.add('closed with a request open');
    await this.tenants.end(this.errors.endFailed);
    await this.closeContext();
    // A second close has nothing to report.
    await this.child?.close();
    this.openRequests.clear();
  }

  private closeContext(): Promise<void> {
    const close = async () => {
      this.checker.isEnding = true;
      // Beans in flight may be refused from now on.
      if (this.app.closesAfter !== undefined) this.checker.hasSeenFailure = true;
      for (const request of this.leftOpen.keys()) this.checker.events.closingRequests.add(request);
      await this.child?.close().catch(this.errors.endFailed);
      this.checker.checkClosed();
    };
    return (this.closing ??= close());
  }

  private async closeParent(): Promise<void> {
    await this.parent?.close().catch(this.errors.endFailed);
    await this.inFlight.idle();
    this.checker.checkAllDestroyed();
  }

  /** Waits for the work and for all that it left in flight, and then reports the checker's faults. */
  private async finish<T>(what: string, work: Promise<T>): Promise<T> {
    const { faults } = this.checker;
    if (await this.inFlight.hangs(work)) faults.push('It hangs');
    else this.checker.checkWhenIdle((request) => this.openRequests.has(request));
    if (faults.length === 0) return work;
    throw new Error(
      `${what}, with ${this.startsAsync ? 'refreshAsync' : 'refresh'}():\n${faults.slice(0, 5).join('\n')}`,
    );
  }
}
