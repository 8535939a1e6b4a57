import {
  AnnotationContext,
  Bean,
  Component,
  Conditional,
  ConditionalOnProperty,
  Configuration,
  Import,
  Profile,
  PropertySource,
  Value,
} from 'haricot';
import { tempFolder } from '../../../../test-support/files';
import { problemsOf, thrownBy } from '../support/helpers';
import { beansInAnyOrder, permutations } from '../support/orders';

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

test.each([
  ...['true', 'yes', 'ON'].map((flag) => [flag, 'any,isOn,isTrue']),
  ...['false', 'No', ' off ', '0'].map((flag) => [flag, 'isFalse']),
  ['1', 'any,isOn,isOne,isTrue'],
  ['', 'any'],
  ['nope', 'any'],
])('a condition reads %j as @Value does, and gives %s', (flag, expected) => {
  @ConditionalOnProperty('flag')
  class Any {}
  @ConditionalOnProperty('flag', { havingValue: true })
  class IsTrue {}
  @ConditionalOnProperty('flag', { havingValue: 'on' })
  class IsOn {}
  @ConditionalOnProperty('flag', { havingValue: 'false' })
  class IsFalse {}
  @ConditionalOnProperty('flag', { havingValue: 1 })
  class IsOne {}
  expect(beansInAnyOrder([Any, IsTrue, IsOn, IsFalse, IsOne], { properties: { flag } })).toBe(expected);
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

test('a profile that a @PropertySource file activates holds for every class, in any order', () => {
  const classpath = [tempFolder({ 'stage.properties': 'haricot.profiles.active=prod' })];
  @Configuration
  @PropertySource('stage.properties')
  class Stage {}
  @Profile('prod')
  class Live {}
  @Profile('!prod')
  class Sandbox {}
  class Mail {
    @Bean @Profile('prod') smtp() {
      return {};
    }
    @Bean @Profile('default') outbox() {
      return {};
    }
  }
  const classes = [Stage, Live, Sandbox, Mail];
  expect(beansInAnyOrder(classes, { classpath })).toBe('live,mail,smtp,stage');
  for (const order of permutations(classes))
    expect(new AnnotationContext(order, { classpath }).getEnvironment().getActiveProfiles()).toEqual([
      'prod',
    ]);
});
