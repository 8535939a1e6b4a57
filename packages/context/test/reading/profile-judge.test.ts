import { join } from 'node:path';
import {
  AnnotationContext,
  Bean,
  ComponentScan,
  ConditionalOnMissingBean,
  ConditionalOnProperty,
  Configuration,
  Import,
  ImportResource,
  Profile,
  PropertySource,
  type Class,
} from 'haricot';
import { IMPORTS, tempApp } from '../../../../test-support/apps';
import { tempFolder } from '../../../../test-support/files';
import { thrownBy } from '../support/helpers';
import { beansInAnyOrder, permutations } from '../support/orders';

const ACTIVATES_PROD = 'haricot.profiles.active=prod';
const fileWith = (name: string, text: string) => `file:${join(tempFolder({ [name]: text }), name)}`;
const prodFile = () => fileWith('prod.properties', ACTIVATES_PROD);

@Profile('prod')
class Live {}
@Profile('!prod')
class Stub {}

describe('the profiles that a @PropertySource sets count in every order', () => {
  test('for classes', () => {
    @PropertySource(prodFile())
    class Settings {}
    expect(beansInAnyOrder([Live, Stub, Settings])).toBe('live,settings');
  });

  test('for @Bean methods', () => {
    @PropertySource(prodFile())
    class Settings {}
    @Configuration
    class Mail {
      @Bean @Profile('prod') smtp() {
        return {};
      }
      @Bean @Profile('default') outbox() {
        return {};
      }
    }
    expect(beansInAnyOrder([Mail, Settings])).toBe('mail,settings,smtp');
  });

  test('from an imported class', () => {
    @PropertySource(prodFile())
    class Settings {}
    @Import(Stub, Settings)
    class Root {}
    expect(beansInAnyOrder([Live, Stub, Root])).toBe('live,root,settings');
  });

  test('from a class under a condition that holds', () => {
    @ConditionalOnProperty('cloud')
    @PropertySource(prodFile())
    class Cloud {}
    expect(beansInAnyOrder([Live, Stub, Cloud], { properties: { cloud: true } })).toBe('cloud,live');
    expect(beansInAnyOrder([Live, Stub, Cloud])).toBe('stub');
  });

  test('from a scanned class', () => {
    const { folder } = tempApp({
      'settings.ts': `${IMPORTS}@h.Configuration @h.PropertySource(${JSON.stringify(prodFile())}) export class Settings {}`,
    });
    @ComponentScan({ basePackages: [folder] })
    class Root {}
    expect(beansInAnyOrder([Live, Stub, Root])).toBe('live,root,settings');
  });

  test('from XML, also for a profile that stands above the file', () => {
    @ImportResource(
      fileWith(
        'beans.xml',
        `<beans xmlns:context="http://www.springframework.org/schema/context">
          <beans profile="prod"><alias name="live" alias="chosen"/></beans>
          <context:property-placeholder location="${prodFile()}"/>
        </beans>`,
      ),
    )
    class Root {}
    for (const order of permutations<Class>([Live, Stub, Root])) {
      const context = new AnnotationContext(order);
      expect(context.getBeanDefinitionNames().sort()).toEqual(['live', 'root']);
      expect(context.getBean('chosen')).toBeInstanceOf(Live);
    }
  });

  test('but the profiles option beats them', () => {
    @PropertySource(prodFile())
    class Settings {}
    expect(beansInAnyOrder([Live, Stub, Settings], { profiles: 'test' })).toBe('settings,stub');
  });

  test('and a class that they leave out brings in no settings', () => {
    @PropertySource(prodFile())
    class Settings {}
    @Profile('default')
    @PropertySource(fileWith('local.properties', 'db.host=localhost'))
    class Local {}
    for (const order of permutations<Class>([Local, Settings]))
      expect(new AnnotationContext(order).getEnvironment().getProperty('db.host')).toBeUndefined();
  });
});

describe.each([
  ['a profile', Profile('!test')],
  ['a fallback', ConditionalOnMissingBean()],
])('a file under %s that sets the profiles', (_name, condition) => {
  @condition
  @PropertySource(prodFile())
  class Late {}

  test('is refused in every order if it would overturn a decision', () => {
    for (const order of permutations<Class>([Stub, Late])) {
      expect(thrownBy(() => new AnnotationContext(order))).toMatchObject({
        code: 'INVALID_VALUE',
        message: expect.stringMatching(/became "prod" after the profile of .*Stub[^]*prod\.properties/),
      });
    }
  });

  test('counts if it overturns none', () => {
    @Profile('!test')
    class Real {}
    expect(beansInAnyOrder([Real, Late])).toBe('late,real');
    expect(new AnnotationContext([Real, Late]).getEnvironment().getActiveProfiles()).toEqual(['prod']);
  });
});

test('a file whose name needs a setting from under a profile does not hide the active profiles', () => {
  @Profile('!test')
  @PropertySource(fileWith('region.properties', 'region=eu'))
  class Region {}
  @PropertySource(fileWith('db-eu.properties', 'db=1').replace('-eu.', '-${region}.'))
  class Db {}
  @PropertySource(prodFile())
  class Settings {}
  expect(new AnnotationContext([Live, Region, Db, Settings]).getBeanDefinitionNames()).toEqual([
    'live',
    'region',
    'db',
    'settings',
  ]);
});

test('a class that a setting from under a profile switches off sets no profile', () => {
  @Profile('default')
  @PropertySource(fileWith('off.properties', 'feature=false'))
  class Off {}
  @ConditionalOnProperty('feature', { matchIfMissing: true })
  @PropertySource(prodFile())
  class Feature {}
  expect(beansInAnyOrder([Off, Feature])).toBe('off');
});
