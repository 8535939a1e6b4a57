import { ApplicationContext, Component, type BeanPostProcessor } from 'haricot';
import { Timed } from './timed';
import { Timings } from './timings';

/** Gives the dependents of each `@Timed` bean a proxy that times their calls. */
@Component
export class TimingPostProcessor implements BeanPostProcessor {
  constructor(
    private readonly context: ApplicationContext,
    private readonly timings: Timings,
  ) {}

  postProcessAfterInitialization(bean: object, beanName: string): object {
    if (!this.context.findAnnotationOnBean(beanName, Timed)) return bean;

    return new Proxy(bean, {
      get: (target, key) => {
        const member: unknown = Reflect.get(target, key);
        if (typeof member !== 'function' || key === 'constructor') return member;
        return (...args: unknown[]) =>
          this.time(`${beanName}.${String(key)}`, () => member.apply(target, args));
      },
    });
  }

  private time(method: string, call: () => unknown): unknown {
    const start = performance.now();
    const record = () => this.timings.record(method, performance.now() - start);
    let result: unknown;
    try {
      result = call();
      return result;
    } finally {
      if (result instanceof Promise) result.then(record, record);
      else record();
    }
  }
}
