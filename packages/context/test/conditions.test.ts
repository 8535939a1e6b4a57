import {
  AnnotationContext,
  Bean,
  Component,
  Conditional,
  ConditionalOnMissingBean,
  ConditionalOnProperty,
  Import,
  InjectionToken,
  Order,
  Profile,
  PropertySource,
  Value,
  type Class,
  type ContextOptions,
} from 'haricot';
import { tempFolder } from '../../../test-support/files';
import { problemsOf, thrownBy } from './support/helpers';

const permutations = <T>(items: T[]): T[][] =>
  items.length < 2
    ? [items]
    : items.flatMap((item) =>
        permutations(items.filter((other) => other !== item)).map((rest) => [item, ...rest]),
      );

/** The beans that remain, which must be the same in every order of registration. */
function beansInAnyOrder(classes: Class[], options?: ContextOptions) {
  const results = permutations(classes).map((order) =>
    new AnnotationContext(order, options).getBeanDefinitionNames().sort().join(),
  );
  expect(new Set(results).size).toBe(1);
  return results[0];
}

test.each([
  [[], 'fallback,local'],
  [['prod'], 'cloud,pool'],
  [['prod', 'eu'], ''],
  [['dev'], 'local'],
])('the profiles %j give %s', (profiles, expected) => {
  @Profile('prod & !eu')
  class Cloud {
    @Bean pool() {
      return {};
    }
  }
  @Profile('dev | default')
  class Local {}
  @Profile('default')
  class Fallback {}
  expect(beansInAnyOrder([Cloud, Local, Fallback], { profiles })).toBe(expected);
});

test.each([
  [{}, 'lenient'],
  [{ mode: 'false' }, ''],
  [{ mode: 'FAST' }, 'any,fast,lenient'],
  [{ mode: 'slow' }, 'any,custom,lenient'],
])('the settings %j give %s', (properties, expected) => {
  @ConditionalOnProperty('mode')
  class Any {}
  @ConditionalOnProperty('mode', { havingValue: 'fast' })
  class Fast {}
  @ConditionalOnProperty({ name: 'mode', matchIfMissing: true })
  class Lenient {}
  @Conditional(({ environment }) => environment.getProperty('mode') === 'slow')
  class Custom {}
  expect(beansInAnyOrder([Any, Fast, Lenient, Custom], { properties })).toBe(expected);
});

test("a file's setting disables a bean, whose missing placeholders are then no problem", () => {
  const classpath = [
    tempFolder({ 'first.properties': 'extras=true', 'second.yaml': 'mail:\n  enabled: false' }),
  ];
  @PropertySource('first.properties')
  class Base {}
  @ConditionalOnProperty('extras')
  @PropertySource('second.yaml')
  class Extras {}
  @ConditionalOnProperty('mail.enabled', { matchIfMissing: true })
  class Mailer {
    @Value('${mail.host}') host: string;
  }
  expect(beansInAnyOrder([Base, Extras, Mailer], { classpath })).toBe('base,extras');
});

test('a class that is left out brings in nothing', () => {
  class Imported {}
  @Profile('prod')
  @Import(Imported)
  @PropertySource('absent.properties')
  class Prod {}
  expect(new AnnotationContext(Prod).getBeanDefinitionNames()).toEqual([]);
});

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

test('a bean that a condition removed is the hint for its absence', () => {
  @ConditionalOnProperty('mail.enabled')
  class Mailer {}
  @Component
  class Signup {
    constructor(_mailer: Mailer) {}
  }
  expect(problemsOf([Signup, Mailer])[0]!.message).toMatch(
    /Mailer would match, but the setting "mail.enabled" is not set.*\nSet "mail.enabled" to true/,
  );
});

test('a condition that throws, or is async, is an error that names its bean', () => {
  const withCondition = (condition) => {
    @Conditional(condition)
    class Subject {}
    return thrownBy(() => new AnnotationContext(Subject));
  };
  expect(withCondition(() => JSON.parse('{'))).toMatchObject({
    message: expect.stringContaining('The condition of Subject threw'),
    cause: { name: 'SyntaxError' },
  });
  expect(withCondition(async () => false).message).toContain('The condition of Subject must not be async');
});
