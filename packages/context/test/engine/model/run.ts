import { AsyncLocalStorage } from 'node:async_hooks';
import { provider, type AnnotationContext, type Provider, type RequestScope } from 'haricot';
import { after } from '../../support/delays';
import { tick } from '../../support/helpers';
import { isDeferred, nameOf, type App, type BeanSpec, type Need, type Client } from './app';
import { RequestId, type Builder } from './builder';
import type { TestBean } from './instance';
import { ErrorChecker } from './error-checker';
import { Checker } from './checker';
import type { ExpectedErrors } from './rules';
import type { Host } from './host';
import { TenantScope } from './tenant-scope';

/** Beans wait for turns of the event loop and never for a timer, so this tells a hang on any machine. */
const MOST_TURNS = 2_000;

const ownRequests = new AsyncLocalStorage<number>();

/** One life of an app: start, steps and close. It throws as soon as the container departs from the model. */
export class Run implements Host {
  readonly checker: Checker;
  readonly tenants: TenantScope;
  readonly logger = { warn: (message: string) => this.errors.warned(message) };

  private readonly app: App;
  private readonly errors: ErrorChecker;
  private starting?: AnnotationContext;
  private closing?: Promise<void>;
  private round = 0;
  private unawaited = 0;
  private readonly contexts: AnnotationContext[] = [];
  private readonly openRequests = new Set<number>();
  private readonly leftOpen = new Map<number, RequestScope>();
  private requestIds?: Provider<RequestId>;
  private requestCount = 0;
  private waiting = 0;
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
    if (await this.finish('The start', this.start())) {
      for (const [place, { clients, rounds, tenant }] of this.app.steps.entries()) {
        this.checker.tenant = tenant;
        for (let round = 1; round <= rounds; round++) {
          this.round = round;
          this.isWarmingUp = round > 2 && round < rounds;
          const running = clients.map((client) => this.runClient(client, round === rounds));
          const { closesAfter, steps } = this.app;
          if (closesAfter !== undefined && round === rounds && place === steps.length - 1)
            running.push(after(closesAfter, () => this.closeContexts()));
          await this.finish(`Step ${place}, round ${round}`, Promise.all(running));
        }
      }
    }
    await this.finish('The close', this.close());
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
    const context = this.contexts[isInParent ? 0 : Number(this.hasParent)] ?? this.starting!;
    const type = this.builder.types[target]!;
    if (by !== 'unawaitedLookUp') return context.getBean(type);
    this.unawaited++;
    const lookUp = this.lookUp(target, true, this.currentRequest(), () => context.getBeanAsync(type));
    void lookUp.finally(() => this.unawaited--);
    return undefined;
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
      await this.idle();
      checker.isDraining = false;
      checker.events.closingRequests.add(request);
    }
  }

  /** Delays a bean's step, and counts it as in flight meanwhile. */
  async after<T>(turns: number, action: () => T): Promise<T> {
    this.waiting++;
    await after(turns, () => undefined);
    this.waiting--;
    return action();
  }

  private get context(): AnnotationContext {
    return this.contexts.at(-1)!;
  }

  private get hasParent(): boolean {
    return this.app.beans.some(({ isInParent }) => isInParent);
  }

  private async start(): Promise<boolean> {
    if (this.hasParent && !(await this.refresh(true))) return false;
    if (!(await this.refresh(false))) return false;
    this.checker.isStarting = false;
    this.outcomes.add('started');
    this.requestIds = this.contexts[0]!.getBean(provider(RequestId));
    return true;
  }

  private async refresh(isParent: boolean): Promise<boolean> {
    const context = this.builder.context(this, isParent, this.contexts[0]);
    this.starting = context;
    const factoryProcessor = isParent ? undefined : this.app.factoryProcessor;
    const eager = this.app.beans.flatMap(({ scope, isLazy, isInParent }, index) =>
      scope === 'singleton' && !isLazy && isInParent === isParent ? [index] : [],
    );
    const early = (factoryProcessor?.needs ?? [])
      .filter(({ by }) => by !== 'provider')
      .map(({ target }) => target);
    const expected = this.expectedErrors([...eager, ...early], this.startsAsync, undefined);
    this.checker.isEarly = factoryProcessor !== undefined;
    const refresh = () => (this.startsAsync ? context.refreshAsync() : context.refresh());
    if (!(await this.errors.attempt('refresh', expected, refresh, () => this.contexts.push(context))))
      return false;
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
      if (this.unawaited > 0 || (this.waiting > 0 && this.checker.hasSeenFailure)) await this.idle();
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
    await this.closeContexts();
    // Neither a second close nor one after a failed refresh has anything to report.
    await this.starting!.close();
    this.openRequests.clear();
    await this.idle();
    this.checker.checkAllDestroyed();
  }

  private closeContexts(): Promise<void> {
    const closeAll = async () => {
      this.checker.isEnding = true;
      // Beans in flight may be refused from now on.
      if (this.app.closesAfter !== undefined) this.checker.hasSeenFailure = true;
      for (const request of this.leftOpen.keys()) this.checker.events.closingRequests.add(request);
      for (const context of [...this.contexts].reverse()) {
        await context.close().catch(this.errors.endFailed);
        this.checker.checkClosed(this.hasParent && context === this.contexts[0]);
      }
    };
    return (this.closing ??= closeAll());
  }

  /** Waits until no bean is waiting any more. */
  private async idle(): Promise<void> {
    do await tick();
    while (this.waiting > 0);
  }

  /** Waits for the work and for all that it left in flight, and then reports the checker's faults. */
  private async finish<T>(what: string, work: Promise<T>): Promise<T> {
    const { faults } = this.checker;
    let isSettled = false;
    const settle = () => (isSettled = true);
    work.then(settle, settle);
    let turns = 0;
    do await tick();
    while ((!isSettled || this.waiting + this.unawaited > 0) && ++turns < MOST_TURNS);
    if (turns === MOST_TURNS) faults.push('It hangs');
    else this.checker.checkWhenIdle((request) => this.openRequests.has(request));
    if (faults.length === 0) return work;
    throw new Error(
      `${what}, with ${this.startsAsync ? 'refreshAsync' : 'refresh'}():\n${faults.slice(0, 5).join('\n')}`,
    );
  }
}
