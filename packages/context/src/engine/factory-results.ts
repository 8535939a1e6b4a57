import type { Plan } from '../plan/plan';
import type { PlannedBean } from '../plan/planned-bean';
import type { Wiring } from '../plan/wiring';
import { classOf } from '../support/members';
import type { Work } from './work';

/** What compiled code may expect of a factory's next result. */
export interface ExpectedResult {
  readonly prototype: object | null;
  readonly wiring: Wiring;
}

/**
 * Wires the results of factories. A result's class is known only once the factory has run, and may add injections and
 * hooks.
 */
export class FactoryResults {
  /** The prototype of each factory's latest result, held weakly, since a factory may make a new class each time. */
  readonly #latest = new WeakMap<PlannedBean, { prototype: WeakRef<object> | null; isRepeated: boolean }>();

  constructor(private readonly plan: Plan) {}

  /** The wiring for the result that a creation has just got. A FactoryBean's product is left as it is. */
  wiringOf(creation: Work & { readonly bean: PlannedBean; readonly wiring: Wiring }): Wiring {
    const { bean, instance, wiring: declared } = creation;
    if (bean.scope !== 'singleton' && instance !== null) this.#note(bean, instance);
    const type = bean.producedBy ? undefined : classOf(instance);
    const wiring = type && type !== bean.type ? this.plan.wiringOfResult(bean, type) : declared;
    if (wiring.dependencies.length > declared.dependencies.length && bean.scopedDependency)
      this.#assertNotCaptive(creation);
    return wiring;
  }

  /**
   * Predicts a factory's next result. Returns `undefined` if its results differ in class, or if their class adds
   * dependencies.
   */
  expectedOf(bean: PlannedBean): ExpectedResult | undefined {
    const latest = this.#latest.get(bean);
    const prototype = latest?.isRepeated ? latest.prototype && latest.prototype.deref() : undefined;
    if (prototype === undefined) return undefined;
    const type = classOf(Object.create(prototype));
    const wiring = type && type !== bean.type ? bean.resultWiring(type) : bean.wiring;
    return wiring?.dependencies.length === bean.wiring.dependencies.length
      ? { prototype, wiring }
      : undefined;
  }

  #note(bean: PlannedBean, instance: unknown): void {
    const prototype = Object.getPrototypeOf(instance) as object | null;
    const latest = this.#latest.get(bean);
    if (latest && (latest.prototype && latest.prototype.deref()) === prototype) latest.isRepeated = true;
    else this.#latest.set(bean, { prototype: prototype && new WeakRef(prototype), isRepeated: false });
  }

  /** The result turns out to hold a scoped bean, so this checks that its requesters are allowed to keep it. */
  #assertNotCaptive({ bean, caller }: Work): void {
    const holders: PlannedBean[] = [];
    for (let step = caller; step?.bean; step = step.store ? undefined : step.caller) holders.push(step.bean);
    if (holders.length > 0) this.plan.assertNotCaptive(bean!, holders);
  }
}
