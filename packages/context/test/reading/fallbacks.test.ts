import {
  AnnotationContext,
  Bean,
  Component,
  ConditionalOnMissingBean,
  InjectionToken,
  Order,
  Profile,
} from 'haricot';
import { beansInAnyOrder } from '../support/orders';

describe('@ConditionalOnMissingBean', () => {
  abstract class Cache {}
  class Redis extends Cache {}
  @ConditionalOnMissingBean({ type: Cache })
  class Memory extends Cache {}

  test('yields to any other bean, wherever that is declared', () => {
    class Config {
      @Bean redis(): Cache {
        return new Redis();
      }
    }
    @Profile('prod')
    class Inactive extends Cache {}
    expect(beansInAnyOrder([Memory, Config])).toBe('config,redis');
    expect(beansInAnyOrder([Memory, Inactive])).toBe('memory');
    expect(
      new AnnotationContext(Memory, { parent: new AnnotationContext(Redis) }).getBeanDefinitionNames(),
    ).toEqual([]);
  });

  test("bare, it looks for the bean's own type and tokens", () => {
    const CLOCK = new InjectionToken('Clock');
    class Defaults {
      @Bean @ConditionalOnMissingBean cache(): Cache {
        return new Memory();
      }
      @Bean({ provides: [CLOCK] }) @ConditionalOnMissingBean() clock() {
        return {};
      }
    }
    @Component({ provides: [CLOCK] })
    class Atomic {}
    expect(beansInAnyOrder([Defaults, Redis])).toBe('clock,defaults,redis');
    expect(beansInAnyOrder([Defaults, Atomic])).toBe('atomic,cache,defaults');
  });

  test('a fallback yields to another that it looks for, and rivals go by order', () => {
    @ConditionalOnMissingBean({ name: 'memory' })
    class Apology {}
    @ConditionalOnMissingBean({ type: Cache })
    @Order(1)
    class Tiny extends Cache {}
    expect(beansInAnyOrder([Apology, Memory])).toBe('memory');
    expect(beansInAnyOrder([Apology, Memory, Tiny])).toBe('apology,tiny');
  });
});
