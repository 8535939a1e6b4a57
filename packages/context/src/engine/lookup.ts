import { HaricotError } from '@haricot/core-io';
import { labelOf } from '../definitions/entry';
import type { PlannedBean } from '../plan/planned-bean';
import { beansIn, type Link } from '../plan/wiring';
import { compile } from './compile';
import { isLongLivedBeanAwaiting, watchLookup } from './deadlocks';
import type { Engine } from './engine';
import { LookupRun, type Asker } from './lookup-run';
import { now, run, runningWork } from './work';

/** Compiling costs about as much as this many ordinary look-ups. */
const HOT = 32;

const CAN_WAIT: Asker = { canWait: true };
const INSIDE_A_BEAN: Asker = {
  canWait: false,
  advice:
    'Declare it as a parameter of the bean that needs it, and start with: await AnnotationContext.create(…)',
};

/** A link that is asked for from outside the plan: by `getBean`, a provider or a proxy. */
export class Lookup {
  /** The answer, once it is known to be a singleton that is ready. */
  instance: unknown = undefined;
  /** For when no bean is being made. Gives the answer or, to an asker who can wait, the unfinished run. */
  make: (asker: Asker) => unknown = this.makeAndLearn;
  private uses = 0;

  constructor(
    readonly engine: Engine,
    readonly link: Link,
    /** The usual caller of `get`. */
    readonly asker: Asker = INSIDE_A_BEAN,
  ) {}

  get needs(): readonly PlannedBean[] {
    return beansIn([this.link]);
  }

  /** Back to the ordinary path, since the engine has changed in a way that compiled code cannot see. */
  forget(): void {
    this.instance = undefined;
    this.uses = 0;
    this.make = this.makeAndLearn;
  }

  get(args?: readonly unknown[], asker = this.asker): unknown {
    if (args === undefined && this.instance !== undefined && (now.running?.knowsItsLookups ?? true))
      return this.instance;
    if (now.running !== undefined) return this.makeOrdinarily(asker.canWait ? asker : INSIDE_A_BEAN, args);
    return args === undefined ? this.make(asker) : this.makeOrdinarily(asker, args);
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
      // Promise.resolve would hide a watched promise from its awaiter.
      return result instanceof Promise ? result : Promise.resolve(result);
    } catch (error) {
      return Promise.reject(error as Error);
    }
  }

  /** Gives what `use` gives for the answer: at once, or as a promise. */
  whenReady(use: (bean: unknown) => unknown, mayBeAwaited: boolean, args?: readonly unknown[]): unknown {
    const mayBeFromABean =
      now.running !== undefined || isLongLivedBeanAwaiting() || this.engine.stores.currentRequest?.isMaking;
    const found = this.get(args, CAN_WAIT);
    if (!(found instanceof LookupRun)) return use(found);
    const promise = found.settled.then(() => use(found.answer()));
    if (mayBeAwaited && mayBeFromABean) watchLookup(found, promise, this.engine.host.logger);
    return promise;
  }

  private makeOrdinarily(asker: Asker, args?: readonly unknown[]): unknown {
    return run(new LookupRun(this.engine, this.link, runningWork(), asker, args)).answerOrSelf();
  }

  private makeAndLearn(asker: Asker): unknown {
    const { engine, link } = this;
    const canLearn =
      link.kind === 'bean' && link.owner === engine.plan && engine.plan.isFinal && !engine.halted;
    if (canLearn && (this.instance = engine.peek(link)) !== undefined) return this.instance;
    const answer = this.makeOrdinarily(asker);
    if (canLearn && link.scope !== 'singleton' && !engine.halted && ++this.uses === HOT) {
      const ordinary = (next: Asker): unknown => this.makeOrdinarily(next);
      this.make = compile(link, engine, ordinary) ?? ordinary;
    }
    return answer;
  }

  private thenableFailure(): HaricotError {
    const name = this.link.kind === 'bean' ? labelOf(this.link.entry) : 'The bean';
    return new HaricotError(
      'WRONG_TYPE',
      `${name} has a "then" method, so a promise cannot deliver it. It is ready now: call getBean.`,
    );
  }
}
