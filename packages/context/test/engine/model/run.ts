import { AsyncLocalStorage } from 'node:async_hooks';
import { provider, type AnnotationContext, type Provider } from 'haricot';
import { after } from '../../support/delays';
import { tick } from '../../support/helpers';
import { isDeferred, nameOf, type App, type BeanSpec, type Need, type Visitor } from './app';
import { Badge, type Builder } from './builder';
import type { Subject } from './instance';
import { Judge } from './judge';
import { Ledger } from './ledger';
import type { Forecast } from './rules';
import type { Host } from './subjects';
import { TenantScope } from './tenant-scope';

/** Beans wait for turns of the event loop and never for a timer, so this tells a hang on any machine. */
const MOST_TURNS = 2_000;

const ownRequests = new AsyncLocalStorage<number>();

/** One life of an app: start, steps and close. It throws as soon as the container departs from the model. */
export class Run implements Host {
  readonly ledger: Ledger;
  readonly tenants: TenantScope;
  readonly logger = { warn: (message: string) => this.judge.warned(message) };

  private readonly app: App;
  private readonly judge: Judge;
  private starting?: AnnotationContext;
  private closing?: Promise<void>;
  private round = 0;
  private unawaited = 0;
  private readonly contexts: AnnotationContext[] = [];
  private readonly openRequests = new Set<number>();
  private badges?: Provider<Badge>;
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
    this.ledger = new Ledger(this.app);
    this.judge = new Judge(this.app, this.ledger, outcomes);
    this.tenants = new TenantScope(this.ledger);
  }

  async play(): Promise<void> {
    if (await this.finish('The start', this.start())) {
      for (const [place, { visitors, rounds, tenant }] of this.app.steps.entries()) {
        this.ledger.tenant = tenant;
        for (let round = 1; round <= rounds; round++) {
          this.round = round;
          this.isWarmingUp = round > 2 && round < rounds;
          const visits = visitors.map((visitor) => this.visit(visitor, round === rounds));
          const { closesAfter, steps } = this.app;
          if (closesAfter !== undefined && round === rounds && place === steps.length - 1)
            visits.push(after(closesAfter, () => this.closeContexts()));
          await this.finish(`Step ${place}, round ${round}`, Promise.all(visits));
        }
      }
    }
    await this.finish('The close', this.close());
  }

  currentRequest(): number | undefined {
    if (this.openRequests.size === 0) return undefined;
    try {
      return this.badges!.get().request;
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
    this.judge.isStarting = false;
    this.badges = this.contexts[0]!.getBean(provider(Badge));
    return true;
  }

  private async refresh(isParent: boolean): Promise<boolean> {
    const context = this.builder.context(this, isParent, this.contexts[0]);
    this.starting = context;
    const tuner = isParent ? undefined : this.app.tuner;
    const eager = this.app.beans.flatMap(({ scope, isLazy, isInParent }, index) =>
      scope === 'singleton' && !isLazy && isInParent === isParent ? [index] : [],
    );
    const early = (tuner?.needs ?? []).filter(({ by }) => by !== 'provider').map(({ target }) => target);
    const forecast = this.forecast([...eager, ...early], this.startsAsync, undefined);
    this.ledger.isEarly = tuner !== undefined;
    const refresh = () => (this.startsAsync ? context.refreshAsync() : context.refresh());
    if (!(await this.judge.attempt('refresh', forecast, refresh, () => this.contexts.push(context))))
      return false;
    for (const index of eager) this.ledger.received(context.getBean(nameOf(index)), index, undefined);
    return true;
  }

  private async visit({ request: kind, lookUps }: Visitor, isLastRound: boolean): Promise<void> {
    if (kind === 'none') return this.lookUpAll(lookUps, undefined);
    const request = ++this.requestCount;
    const handle = () => ownRequests.run(request, serve);
    const serve = async () => {
      this.badges!.get().request = request;
      await this.lookUpAll(lookUps, request);
      // A refused synchronous look-up may leave a bean in flight, which needs its request.
      if (this.unawaited > 0 || (this.waiting > 0 && this.ledger.hasSeenFailure)) await this.rest();
      if (kind !== 'leftOpen' || !isLastRound) this.ledger.servedRequests.add(request);
    };
    this.openRequests.add(request);
    if (kind === 'leftOpen' && isLastRound) return this.context.openRequestScope().run(handle);
    await this.context.runInRequestScope(handle).catch(this.judge.endFailed);
    this.openRequests.delete(request);
  }

  /** Looks the beans up, and then uses their providers and proxies, and the tuner's. */
  private async lookUpAll(lookUps: Visitor['lookUps'], request: number | undefined): Promise<void> {
    const use = (beans: Provider<unknown>, target: number, isAsync: boolean) =>
      this.lookUp(target, isAsync, request, () => (isAsync ? beans.getAsync() : beans.get()));
    const visits = lookUps.map(async ({ target, isAsync }) => {
      const type = this.builder.types[target]!;
      const get = () => (isAsync ? this.context.getBeanAsync(type) : this.context.getBean(type));
      const bean = await this.lookUp(target, isAsync, request, get);
      if (!bean || this.ledger.faults.length > 0) return;
      for (const [place, need] of bean.instance.spec.needs.entries()) {
        if (!isDeferred(need)) continue;
        const given = bean.instance.given()[place];
        if (need.by === 'provider') await use(given as Provider<unknown>, need.target, isAsync);
        else await this.lookUp(need.target, false, request, () => (given as Subject).instance.face);
      }
    });
    await Promise.all(visits);
    for (const [place, { target, by }] of (this.app.tuner?.needs ?? []).entries()) {
      if (by === 'argument') continue;
      await use(this.builder.tunerArguments[place] as Provider<unknown>, target, lookUps[0]!.isAsync);
    }
  }

  private async lookUp(target: number, isAsync: boolean, request: number | undefined, get: () => unknown) {
    if (this.ledger.isEnding) return undefined;
    let bean: Subject | undefined;
    const forecast = this.forecast([target], isAsync, request);
    // Errors are slow to make, and a refusal that is certain shows nothing new in each round.
    if (forecast.certain.length > 0 && this.isWarmingUp) return undefined;
    await this.judge.attempt(`look-up of ${nameOf(target)}`, forecast, get, (value, askedAt) => {
      this.ledger.received(value, target, request, askedAt);
      bean = value as Subject;
    });
    return bean;
  }

  private forecast(starts: number[], isAsync: boolean, request: number | undefined): Forecast {
    const isReady = (index: number) => this.ledger.isHandedOut(index, request);
    return this.ledger.rules.forecast(starts, { isAsync, isInRequest: request !== undefined, isReady });
  }

  private async close(): Promise<void> {
    if (this.openRequests.size > 0) this.outcomes.add('closed with a request open');
    await this.tenants.end(this.judge.endFailed);
    await this.closeContexts();
    this.openRequests.clear();
    await this.rest();
    this.ledger.checkAllDestroyed();
  }

  private closeContexts(): Promise<void> {
    const closeAll = async () => {
      this.ledger.isEnding = true;
      // Beans in flight may be refused from now on.
      if (this.app.closesAfter !== undefined) this.ledger.hasSeenFailure = true;
      for (const context of [...this.contexts].reverse()) await context.close().catch(this.judge.endFailed);
    };
    return (this.closing ??= closeAll());
  }

  /** Waits until no bean is waiting any more. */
  private async rest(): Promise<void> {
    do await tick();
    while (this.waiting > 0);
  }

  /** Waits for the work and for all that it left in flight, and then reports the ledger's faults. */
  private async finish<T>(what: string, work: Promise<T>): Promise<T> {
    const { faults } = this.ledger;
    let isSettled = false;
    const settle = () => (isSettled = true);
    work.then(settle, settle);
    let turns = 0;
    do await tick();
    while ((!isSettled || this.waiting + this.unawaited > 0) && ++turns < MOST_TURNS);
    if (turns === MOST_TURNS) faults.push('It hangs');
    else this.ledger.checkAtRest((request) => this.openRequests.has(request));
    if (faults.length === 0) return work;
    throw new Error(
      `${what}, with ${this.startsAsync ? 'refreshAsync' : 'refresh'}():\n${faults.slice(0, 5).join('\n')}`,
    );
  }
}
