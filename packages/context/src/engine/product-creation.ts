import { makesOneProduct, type FactoryBean } from '../definitions/callbacks';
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
    this.forgetCaller();
    this.cycle = undefined;
  }

  override end(state: 'done' | 'failed', result: unknown): void {
    const { singleProducts } = this.engine;
    const factory = this.values[0] as FactoryBean;
    if (state === 'failed' && singleProducts.get(factory) === this) singleProducts.delete(factory);
    super.end(state, result);
  }

  protected override take(step: Step): Work | undefined {
    if (step.kind !== 'factory' || this.source === 'this creation') return super.take(step);
    return this.source === 'unknown' ? this.findSource() : this.finish(this.values.at(-1));
  }

  private findSource(): undefined {
    const factory = this.values[0] as FactoryBean;
    const { singleProducts } = this.engine;
    this.source = 'this creation';
    if (!makesOneProduct(factory)) return;

    const earlier = singleProducts.get(factory);
    if (earlier) return this.waitFor(earlier);
    singleProducts.set(factory, this);
    this.mayBlockOthers = true;
    this.outlivesRequests = this.bean.producedBy!.scope === 'singleton';
    if (this.outlivesRequests && isInAnyRequest()) runOutsideRequests(this);
  }

  /** Waits for another creation's product, by treating it as one more dependency. */
  private waitFor(other: ProductCreation): undefined {
    this.source = 'another creation';
    (this.creations ??= [])[this.dependencies.length] = other;
    this.dependencies = [...this.dependencies, this.bean];
    this.continueWith([GATHER, ...this.remainingSteps]);
  }
}
