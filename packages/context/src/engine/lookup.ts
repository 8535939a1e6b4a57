import { HaricotError } from '@haricot/core-io';
import { codeOf } from '@haricot/core-io/internal';
import { labelOf } from '../definitions/entry';
import type { PlannedBean } from '../plan/planned-bean';
import { beansIn, type Link } from '../plan/wiring';
import { now } from '../support/process-state';
import type { Compiled } from './compile';
import type { Engine } from './engine';
import { LookupRun } from './lookup-run';
import { markedWork } from './marks';
import { CompiledRun, run, runningWork, type CallMode } from './work';

/** A look-up is compiled after this many uses, since compiling costs about as much as that many ordinary look-ups. */
const USES_BEFORE_COMPILING = 32;

const CAN_WAIT: CallMode = { canWait: true };
const INSIDE_A_BEAN: CallMode = {
  canWait: false,
  asyncFix:
    'Declare it as a parameter of the bean that needs it, and start with: await AnnotationContext.create(…)',
};

/** A link that is asked for from outside the plan: by `getBean`, a provider or a proxy. It gets faster with use. */
export class Lookup {
  /** The answer, once it is known to be a singleton that is ready. */
  instance: unknown = undefined;
  private compiled: Compiled | undefined = undefined;
  /** The rest of a call that compiled code could not finish. */
  private handedOver: LookupRun | undefined = undefined;
  /** How many calls in a row the engine has answered without waiting. */
  private uses = 0;

  constructor(
    readonly engine: Engine,
    readonly link: Link,
    /** How `get` is usually called. */
    private readonly mode: CallMode = INSIDE_A_BEAN,
  ) {}

  get dependencies(): readonly PlannedBean[] {
    return beansIn([this.link]);
  }

  /** Goes back to asking the engine, which has changed in a way that compiled code cannot see. */
  forget(): void {
    this.instance = this.compiled = undefined;
    this.uses = 0;
  }

  get(args?: readonly unknown[], mode = this.mode): unknown {
    const bean = args === undefined ? this.withoutEngine(mode) : undefined;
    if (bean !== undefined) return bean;
    return this.runToEnd(this.handedOver ?? this.newRun(now.running ? INSIDE_A_BEAN : mode, args)).answer();
  }

  getAsync(args?: readonly unknown[], check?: (bean: unknown) => void): Promise<unknown> {
    const deliver = (bean: unknown): unknown => {
      if (typeof (bean as { then?: unknown } | null | undefined)?.then === 'function')
        throw this.thenableFailure();
      check?.(bean);
      return bean;
    };
    try {
      const result = this.whenReady(deliver, true, args);
      // Promise.resolve would wrap a traced promise, and so hide it from its awaiter.
      return result instanceof Promise ? result : Promise.resolve(result);
    } catch (error) {
      return Promise.reject(error as Error);
    }
  }

  /** Calls `use` with the answer, and gives its result: at once if the bean is ready, and otherwise as a promise. */
  whenReady(use: (bean: unknown) => unknown, mayBeAwaited: boolean, args?: readonly unknown[]): unknown {
    const bean = args === undefined ? this.withoutEngine(CAN_WAIT) : undefined;
    if (bean !== undefined) return use(bean);

    const { family, setup } = this.engine;
    const lookup = this.handedOver ?? this.newRun(CAN_WAIT, args);
    const starter = lookup.caller ?? (lookup.starter = markedWork());
    const mayCloseCircle =
      starter?.mayBlockOthers === true || (!lookup.caller && family.deadlocks.hasUnmarkedBeans);
    lookup.mayBlockOthers = mayCloseCircle;
    if (this.runToEnd(lookup).isOver) return use(lookup.answer());
    const promise = lookup.settled().then(() => use(lookup.answer()));
    if (mayBeAwaited && mayCloseCircle) family.deadlocks.watch(lookup, promise, starter, setup.warnings);
    return promise;
  }

  /** Tries the cached instance and the compiled code. Returns `undefined` if the engine is needed. */
  private withoutEngine(mode: CallMode): unknown {
    // The engine must see a bean's look-ups, to order destruction. For a compiled bean it has seen them already.
    if (now.running !== undefined) return now.running instanceof CompiledRun ? this.instance : undefined;
    if (this.compiled !== undefined) return this.compiled(mode);
    if (this.instance === undefined && this.mayCache()) this.instance = this.engine.peek(this.link);
    return this.instance;
  }

  private mayCache(): this is { readonly link: PlannedBean } {
    const { engine, link } = this;
    return link.kind === 'bean' && link.owner === engine.plan && engine.plan.isFinal && !engine.halted;
  }

  private newRun(mode: CallMode, args: readonly unknown[] | undefined): LookupRun {
    return new LookupRun(this.engine, this.link, runningWork(), mode, args);
  }

  /** Runs as far as it can without waiting. Compiled code cannot wait, so it serves only beans that never had to. */
  private runToEnd(lookup: LookupRun): LookupRun {
    this.handedOver = undefined;
    run(lookup);
    if (lookup.hasWaited || (lookup.state === 'failed' && codeOf(lookup.result) === 'ASYNC_REQUIRED'))
      this.forget();
    else if (lookup.state === 'done' && !lookup.caller && !lookup.args) this.countUse();
    return lookup;
  }

  private countUse(): void {
    if (!this.mayCache() || this.link.scope === 'singleton' || ++this.uses !== USES_BEFORE_COMPILING) return;
    const { compile } = require('./compile') as typeof import('./compile');
    this.compiled = compile(this.link, this.engine, (rest) => (this.handedOver = rest));
  }

  private thenableFailure(): HaricotError {
    const name = this.link.kind === 'bean' ? labelOf(this.link.entry) : 'The bean';
    return new HaricotError(
      'WRONG_TYPE',
      `${name} has a "then" method, so a promise cannot deliver it. It is ready now: call getBean.`,
    );
  }
}
