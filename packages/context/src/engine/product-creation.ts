import type { FactoryBean } from '../definitions/callbacks';
import { Creation } from './creation';
import { isInAnyRequest } from './requests';
import { GATHER, type Step } from './steps';
import { runOutsideRequests, type Work } from './work';

/** The creation of each FactoryBean's single product. The product lives as long as its factory does. */
export type SingleProducts = WeakMap<FactoryBean, ProductCreation>;

/** Makes a FactoryBean's product. Only the factory can say whether all callers share one, so it is asked first. */
export class ProductCreation extends Creation {
  private source: 'unknown' | 'this creation' | 'another creation' = 'unknown';

  override publish(): void {
    super.publish();
    // This creation may live as long as its factory, and must not keep its first caller alive.
    this.caller = this.cycle = undefined;
  }

  protected override take(step: Step): Work | undefined {
    if (step.kind !== 'factory' || this.source === 'this creation') return super.take(step);
    return this.source === 'unknown' ? this.findSource() : this.finish(this.values.at(-1));
  }

  private findSource(): undefined {
    const factory = this.values[0] as FactoryBean;
    const { singleProducts } = this.engine;
    this.source = 'this creation';
    if (!factory.isSingleton()) return;

    const earlier = singleProducts.get(factory);
    if (earlier && earlier.state !== 'failed') return this.waitFor(earlier);
    singleProducts.set(factory, this);
    this.mayBlockOthers = true;
    this.outlivesRequests = this.bean.factory!.scope === 'singleton';
    if (this.outlivesRequests && isInAnyRequest()) runOutsideRequests(this);
  }

  /** The other creation's product becomes one more need. */
  private waitFor(other: ProductCreation): undefined {
    this.source = 'another creation';
    (this.creations ??= [])[this.needs.length] = other;
    this.needs = [...this.needs, this.bean];
    this.continueWith([GATHER, ...this.remainingSteps]);
  }
}
