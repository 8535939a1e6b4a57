import { join } from 'node:path';
import {
  AnnotationContext,
  Bean,
  Component,
  Conditional,
  ConditionalOnProperty,
  EnableTypeInjection,
  Profile,
  PropertySource,
  type Class,
  type ConfigurableBeanFactory,
  type ContextOptions,
} from 'haricot';
import { IMPORTS, tempApp } from '../../../../test-support/apps';
import { tempFolder } from '../../../../test-support/files';
import { thrownBy } from '../support/helpers';

type Action = (context: AnnotationContext, factory: ConfigurableBeanFactory) => void;
/** Gives a class of context that runs the action at one moment of its refresh. */
type Moment = (action: Action) => typeof AnnotationContext;

function inStep(step: string, when: 'before' | 'after'): Moment {
  return (action) => {
    class Subclass extends AnnotationContext {}
    Subclass.prototype[step] = function (factory) {
      if (when === 'before') action(this, factory);
      void AnnotationContext.prototype[step].call(this, factory);
      if (when === 'after') action(this, factory);
    };
    return Subclass;
  };
}

function inProcessor(make: (act: () => void) => Class): Moment {
  return (action) =>
    class extends AnnotationContext {
      protected override prepareBeanFactory(factory) {
        factory.registerBeanDefinition('processor', { type: make(() => action(this, factory)) });
      }
    };
}

const MOMENTS = Object.entries<Moment>({
  'obtainFreshBeanFactory, after super': inStep('obtainFreshBeanFactory', 'after'),
  prepareBeanFactory: inStep('prepareBeanFactory', 'after'),
  postProcessBeanFactory: inStep('postProcessBeanFactory', 'after'),
  'invokeBeanFactoryPostProcessors, before super': inStep('invokeBeanFactoryPostProcessors', 'before'),
  'invokeBeanFactoryPostProcessors, after super': inStep('invokeBeanFactoryPostProcessors', 'after'),
  'validateBeanFactory, before super': inStep('validateBeanFactory', 'before'),
  "a post-processor's method": inProcessor(
    (act) =>
      class {
        postProcessBeanFactory() {
          act();
        }
      },
  ),
  "a post-processor's constructor": inProcessor(
    (act) =>
      class {
        constructor() {
          act();
        }
        postProcessBeanFactory() {}
      },
  ),
  "a post-processor's hook": inProcessor(
    (act) =>
      class {
        afterPropertiesSet() {
          act();
        }
        postProcessBeanDefinitionRegistry() {}
      },
  ),
});

function start(Context: typeof AnnotationContext, classes: Class[], options: ContextOptions = {}) {
  const context = new Context(options);
  context.register(...classes);
  context.refresh();
  return context;
}

@Profile('prod')
class Live {}
@Profile('!prod')
class Stub {}
class Config {
  @Bean clock() {
    return 'noon';
  }
}
const addBeans: Action = (_context, factory) => {
  for (const type of [Live, Stub, Config]) factory.registerBeanDefinition(type.name, { type });
};
const activateProd: Action = (context) =>
  context
    .getEnvironment()
    .getPropertySources()
    .addFirst({
      name: 'vault',
      getProperty: (key) => (key === 'haricot.profiles.active' ? 'prod' : undefined),
    });
const withProdFile = () => ({ classpath: [tempFolder({ 'application-prod.properties': 'mail=true' })] });

describe.each(MOMENTS)('in %s', (_name, at) => {
  test('a new definition is read like any other', () => {
    const context = start(at(addBeans), [], { profiles: 'prod' });
    expect([context.containsBean('Live'), context.containsBean('Stub')]).toEqual([true, false]);
    expect(context.getBean('clock')).toBe('noon');
  });

  test('a new definition gets its types', () => {
    interface Mailer {
      send(): void;
    }
    @EnableTypeInjection
    class Smtp implements Mailer {
      send() {}
    }
    @Component
    class Signup {
      constructor(readonly mailer: Mailer) {}
    }
    const context = start(
      at((_, factory) => factory.registerBeanDefinition('signup', { type: Signup })),
      [Smtp],
    );
    expect(context.getBean(Signup).mailer).toBeInstanceOf(Smtp);
  });

  test('a property source that overturns a profile is refused', () => {
    expect(thrownBy(() => start(at(activateProd), [Stub, Live]))).toMatchObject({
      code: 'INVALID_VALUE',
      message: expect.stringMatching(
        /became "prod" after the profile of Stub[^]*vault[^]*initPropertySources/,
      ),
    });
  });

  test('a @PropertySource that overturns a profile is refused', () => {
    @PropertySource(
      `file:${join(tempFolder({ 'p.properties': 'haricot.profiles.active=prod' }), 'p.properties')}`,
    )
    class Settings {}
    const Context = at((context) => context.register(Settings));
    expect(thrownBy(() => start(Context, [Stub])).message).toMatch(/the profile of Stub[^]*p\.properties/);
  });

  test('a profile that overturns nothing counts, with its file', () => {
    const Context = at((context, factory) => {
      activateProd(context, factory);
      addBeans(context, factory);
    });
    const context = start(Context, [], withProdFile());
    expect([context.containsBean('Live'), context.containsBean('Stub')]).toEqual([true, false]);
    expect(context.getEnvironment().getProperty('mail')).toBe('true');
  });
});

test.each([
  ['a setting of its file', ConditionalOnProperty('mail')],
  ['the profile itself', Conditional(({ environment }) => environment.matchesProfiles('prod'))],
])('a late profile is refused if it overturns a condition on %s', (_name, condition) => {
  @condition
  class Mail {}
  const Late = inStep('postProcessBeanFactory', 'after')(activateProd);
  expect(thrownBy(() => start(Late, [Mail], withProdFile())).message).toMatch(
    /became "prod" after the condition of Mail/,
  );
  const Early = inStep('initPropertySources', 'after')(activateProd);
  expect(start(Early, [Mail], withProdFile()).getBean(Mail)).toBeInstanceOf(Mail);
});

test('a profile that becomes active after the plan is refused too', () => {
  expect(thrownBy(() => start(inStep('onRefresh', 'after')(activateProd), [Stub, Live])).message).toMatch(
    /became "prod" after the profile of Stub/,
  );
});

test('a condition is asked once while the profiles stay', () => {
  const condition = jest.fn(() => true);
  @Conditional(condition)
  class Mail {}
  start(inStep('postProcessBeanFactory', 'after')(addBeans), [Mail]);
  expect(condition).toHaveBeenCalledTimes(1);
});

test('an inspection reads what a step adds', () => {
  const { beans } = inStep('invokeBeanFactoryPostProcessors', 'after')(addBeans).inspect([]);
  expect(beans.map(({ name }) => name)).toEqual(['Stub', 'Config', 'clock']);
});

test('a scan that a step asks for is run', () => {
  const { folder } = tempApp({ 'plugin.ts': `${IMPORTS}@h.Component export class Plugin {}` });
  const Context = inStep('postProcessBeanFactory', 'after')((context) => context.scan(folder));
  expect(start(Context, []).getBeanDefinitionNames()).toEqual(['plugin']);
});

test("a post-processor from a step's @Bean method runs, and one that its profile leaves out does not", () => {
  const log: string[] = [];
  class Tuner {
    postProcessBeanFactory() {
      log.push(this.constructor.name);
    }
  }
  @Profile('dev')
  class DevTuner extends Tuner {}
  class Tuning {
    @Bean tuner(): Tuner {
      return new Tuner();
    }
  }
  const at = inStep('invokeBeanFactoryPostProcessors', 'before');
  start(
    at((context) => context.register(DevTuner, Tuning)),
    [],
  );
  expect(log).toEqual(['Tuner']);
});
