import {
  all,
  AnnotationContext,
  Autowired,
  Component,
  forwardRef,
  lazy,
  mapOf,
  optional,
  Order,
  provider,
  qualified,
  Scope,
  value,
  type Provider,
} from 'haricot';
import { thrownBy } from '../support/helpers';

class Clock {}
abstract class Gear {}
@Order(2)
class Drill extends Gear {}
@Order(1)
class Saw extends Gear {}

describe('wrappers', () => {
  const inject = (key, classes: (new () => unknown)[] = [Drill, Saw]) => {
    class Subject {
      got = 'default' as never;
    }
    Autowired(key)(Subject.prototype, 'got');
    return new AnnotationContext([Subject, ...classes]).getBean(Subject).got as ReturnType<typeof JSON.parse>;
  };

  test('each gives its shape, and they nest', () => {
    expect(inject(all(Gear))).toStrictEqual([new Saw(), new Drill()]);
    expect([...inject(mapOf(Gear)).keys()]).toEqual(['saw', 'drill']);
    expect(inject(qualified(Gear, 'drill'))).toBeInstanceOf(Drill);
    expect(inject(forwardRef(() => Saw))).toBeInstanceOf(Saw);
    expect(inject(provider(all(Gear))).get()).toHaveLength(2);
    expect(inject(provider(optional(Clock))).get()).toBeUndefined();
    expect(inject(optional(provider(Clock)))).toBe('default');
    expect(inject(optional(value('${absent}')))).toBe('default');
    expect(thrownBy(() => inject(all(provider(Gear)))).message).toContain('Put provider() outermost');
  });

  test('a provider asks each time, and a proxy keeps its prototype', () => {
    let made = 0;
    @Scope('prototype')
    class Counter {
      #count = 0;
      id = ++made;
      next() {
        return ++this.#count;
      }
    }
    const [counters, proxy] = [inject(provider(Counter), [Counter]), inject(lazy(Counter), [Counter])];
    expect([made, proxy instanceof Counter]).toEqual([0, true]);
    expect([counters.get().id, counters.get().id]).toEqual([1, 2]);
    proxy.extra = true;
    expect([proxy.next(), proxy.next(), { ...proxy }, 'id' in proxy]).toEqual([
      1,
      2,
      { id: 3, extra: true },
      true,
    ]);
  });

  test('provider and lazy break a constructor cycle', () => {
    @Component
    class Orders {
      constructor(
        @Autowired(provider(forwardRef(() => Stock))) readonly stock: Provider<{ orders: Orders }>,
      ) {}
    }
    @Component
    class Stock {
      constructor(readonly orders: Orders) {}
    }
    const orders = new AnnotationContext([Orders, Stock]).getBean(Orders);
    expect(orders.stock.get().orders).toBe(orders);
  });
});
