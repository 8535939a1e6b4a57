import {
  all,
  AnnotationContext,
  Autowired,
  Bean,
  Component,
  createAnnotation,
  DefaultResourceLoader,
  FactoryBean,
  InjectionToken,
  Lazy,
  optional,
  Order,
  Scope,
  Value,
} from 'haricot';
import { problemsOf, rejectionOf, thrownBy } from './support/helpers';

const Route = createAnnotation<{ path: string }>('Route');
class Clock {}
abstract class Page {}
@Route({ path: '/b' })
@Order(2)
@Component({ name: ['b', 'second'] })
class B extends Page {}
@Route({ path: '/a' })
@Order(1)
@Lazy
class A extends Page {}
@Scope('prototype')
class Job {
  constructor(
    readonly id: string,
    readonly clock: Clock,
  ) {}
}
class Config {
  @Bean @Route({ path: '/c' }) c() {
    return new Date(0);
  }
}

const start = () => new AnnotationContext([B, A, Job, Clock, Config]);

test('questions about definitions', () => {
  const context = start();
  expect(context.getBeanDefinitionNames()).toEqual(['b', 'a', 'job', 'clock', 'config', 'c']);
  expect(context.getBeanDefinitionCount()).toBe(6);
  expect(
    ['b', 'second', 'none'].map((name) => [context.containsBean(name), context.containsBeanDefinition(name)]),
  ).toEqual([
    [true, true],
    [true, false],
    [false, false],
  ]);
  expect(context.getBeanNamesForType(Page)).toEqual(['b', 'a']);
  expect(['second', 'c'].map((name) => context.getType(name))).toEqual([B, Date]);
  expect([Page, Clock].map((type) => context.isTypeMatch('a', type))).toEqual([true, false]);
  expect(['a', 'job'].map((name) => [context.isSingleton(name), context.isPrototype(name)])).toEqual([
    [true, false],
    [false, true],
  ]);
  expect(['b', 'second', 'none'].map((name) => context.getAliases(name))).toEqual([['second'], ['b'], []]);
  expect(thrownBy(() => context.isSingleton('none')).code).toBe('NO_SUCH_BEAN');
});

test('beans by type and by annotation, in order', async () => {
  const context = start();
  expect([...context.getBeansOfType(Page)]).toStrictEqual([
    ['a', new A()],
    ['b', new B()],
  ]);
  expect(await context.getBeansOfTypeAsync(Page)).toEqual(context.getBeansOfType(Page));
  expect([...(await context.getBeansWithAnnotationAsync(Route)).keys()]).toEqual(['a', 'b', 'c']);
  expect([...context.getBeansWithAnnotation(Component).keys()]).toEqual(['b']);
  expect(['a', 'c', 'job'].map((name) => context.findAnnotationOnBean(name, Route)?.path)).toEqual([
    '/a',
    '/c',
    undefined,
  ]);
  expect([context.getBean(all(Page)).length, context.getBean(optional(Map))]).toEqual([2, undefined]);
});

test('beans are injected by annotation', () => {
  class Server {
    @Autowired(all(Route)) routes: object[];
  }
  const { routes } = new AnnotationContext([Server, B, A, Clock, Config]).getBean(Server);
  expect(routes).toStrictEqual([new A(), new B(), new Date(0)]);
});

test('a post-processor can ask about its bean, though another has the same name', () => {
  const paths: unknown[] = [];
  const twins = ['/x', '/y'].map((path) => {
    @Route({ path })
    class Twin {}
    return Twin;
  });
  const context = new AnnotationContext();
  context.register(...twins);
  context.getBeanFactory().addBeanPostProcessor({
    postProcessAfterInitialization: (_bean, name) =>
      void paths.push(context.findAnnotationOnBean(name, Route)?.path),
  });
  context.refresh();
  expect(paths).toEqual(['/x', '/y']);
});

test('getBean by name and type', async () => {
  const context = start();
  expect([context.getBean('second', Page), context.getBean('c', Date)]).toStrictEqual([new B(), new Date(0)]);
  expect(thrownBy(() => context.getBean('b', Clock))).toMatchObject({
    code: 'WRONG_TYPE',
    message: expect.stringContaining('"b" is no Clock: it is B'),
  });
  expect((await rejectionOf(context.getBeanAsync('b', Clock))).code).toBe('WRONG_TYPE');
  expect(thrownBy(() => context.getBean(Page, 'b' as never)).message).toContain(
    "write getBean('name', Type)",
  );
  expect(thrownBy(() => context.getBean(Page)).code).toBe('AMBIGUOUS_BEAN');
  expect(thrownBy(() => context.getBean(undefined as never)).code).toBe('UNKNOWN_TYPE');
});

test('a prototype takes its first arguments from the caller', async () => {
  const context = start();
  expect(context.getBean(Job, { args: ['7'] })).toStrictEqual(new Job('7', new Clock()));
  expect(await context.getBeanAsync('job', { args: ['8', 'mine'] })).toEqual({ id: '8', clock: 'mine' });
  expect(thrownBy(() => context.getBean(Job))).toMatchObject({
    code: 'UNKNOWN_TYPE',
    message: expect.stringContaining('{ args'),
  });
  expect(thrownBy(() => context.getBean(Clock, { args: [] })).message).toContain(
    'Only a prototype takes args',
  );
  @Component
  class Holder {
    constructor(readonly job: Job) {}
  }
  expect(problemsOf([Holder, Job, Clock])).toMatchObject([{ code: 'UNKNOWN_TYPE', bean: 'holder' }]);
});

test('an object that the user made can be autowired', async () => {
  class Mine {
    @Autowired clock: Clock;
    @Value('${x:1}') x: number;
  }
  class Broken {
    @Autowired map: WeakMap<object, object>;
  }
  const context = start();
  expect({ ...context.getBeanFactory().autowireBean(new Mine()) }).toStrictEqual({
    clock: new Clock(),
    x: 1,
  });
  expect((await rejectionOf(context.autowireBeanAsync(new Broken()))).message).toMatch(
    /^Broken cannot be wired: 1 problem/,
  );
});

test("a context's own facts", async () => {
  const before = Date.now();
  const context = new AnnotationContext();
  expect([context.isActive(), context.isRunning(), context.getStartupDate()]).toEqual([false, false, 0]);
  context.refresh();
  expect([context.isActive(), context.isRunning(), context.getStartupDate() >= before]).toEqual([
    true,
    true,
    true,
  ]);
  expect(context).toBeInstanceOf(DefaultResourceLoader);
  expect(context.getId()).not.toBe(start().getId());
  context.setId('shop');
  expect(context.getDisplayName()).toBe('shop');
  await context.stop();
  expect([context.isActive(), context.isRunning()]).toEqual([true, false]);
  expect(thrownBy(() => context.register(Clock)).code).toBe('ILLEGAL_STATE');
});

test('registerBean, registerBeanDefinition and aliases', () => {
  const NAME = new InjectionToken<string>('Name');
  const context = new AnnotationContext();
  context.registerBean(NAME, (clock) => clock.constructor.name, { inject: [Clock] });
  context.registerBeanDefinition('time', { type: Clock });
  context.registerAlias('wall', 'kitchen');
  context.registerAlias('time', 'wall');
  context.refresh();
  expect([context.getBean(NAME), context.getBean('kitchen'), context.getAliases('time')]).toStrictEqual([
    'Clock',
    new Clock(),
    ['kitchen', 'wall'],
  ]);
});

test('a factory post-processor changes definitions before they are judged', () => {
  class Changer {
    postProcessBeanFactory(factory) {
      factory.getBeanDefinition('clock').scope = 'prototype';
      factory.removeBeanDefinition('broken');
    }
  }
  class Broken {
    @Autowired page: Page;
  }
  const context = new AnnotationContext([Clock, Broken, Changer]);
  expect(context.getBean(Clock)).not.toBe(context.getBean(Clock));
});

test('a bean that a post-processor replaces reaches every dependent, unless a cycle holds the original', () => {
  class Wrapper {
    postProcessAfterInitialization(bean: unknown, name: string) {
      return ['clock', 'left'].includes(name) ? { wraps: bean } : bean;
    }
  }
  class User {
    @Autowired clock: Clock;
  }
  const context = new AnnotationContext([User, Clock, Wrapper]);
  expect(context.getBean(User).clock).toBe(context.getBean(Clock));
  expect(context.getBean(Clock)).toStrictEqual({ wraps: new Clock() });

  class Left {
    @Autowired('right') right: unknown;
  }
  class Right {
    @Autowired left: Left;
  }
  expect(thrownBy(() => new AnnotationContext([Left, Right, Wrapper])).code).toBe('CIRCULAR_DEPENDENCY');
  expect(new AnnotationContext([Right, Left, Wrapper]).getBean(Right).left).toHaveProperty('wraps');
});

test("an async FactoryBean's product is injected, and made once", async () => {
  let made = 0;
  class Clocks extends FactoryBean<Clock> {
    static override objectType = Clock;
    async getObject() {
      made++;
      return new Clock();
    }
  }
  const users = [0, 1].map(() => {
    class User {
      @Autowired clock: Clock;
    }
    return User;
  });
  const context = await AnnotationContext.create([...users, Clocks]);
  expect(users.map((type) => context.getBean(type).clock === context.getBean(Clock))).toEqual([true, true]);
  expect(made).toBe(1);
});

test("a subclass's own members collide with nothing of the context's", () => {
  class Mine extends AnnotationContext {
    events = [];
    state = 'mine';
    container = null;
  }
  const context = new Mine();
  context.register(Clock);
  context.refresh();
  expect([context.getBean(Mine), context.getBean(Clock), context.state]).toEqual([
    context,
    new Clock(),
    'mine',
  ]);
});

test.each<[string, () => unknown, RegExp]>([
  [
    'an undefined class',
    () => new AnnotationContext(undefined as never),
    /The class to register is undefined. An import cycle/,
  ],
  [
    'one in a list',
    () => new AnnotationContext([Clock, undefined as never]),
    /Class 2 of those to register is undefined/,
  ],
  [
    'a class in place of the options',
    () => new AnnotationContext(Clock, A as never),
    /pass an array: \[First, Second\]/,
  ],
  [
    'a misspelt option',
    () => new AnnotationContext(Clock, { profile: 'x' } as never),
    /no option "profile". Did you mean "profiles"/,
  ],
  [
    'a wrong option',
    () => new AnnotationContext({ shutdownTimeout: NaN }),
    /"shutdownTimeout" must be a number/,
  ],
  [
    'a parent that is not refreshed',
    () => new AnnotationContext(Clock, { parent: new AnnotationContext() }),
    /has not been refreshed/,
  ],
])('%s is refused', (_name, action, message) => {
  expect(thrownBy(action).message).toMatch(message);
});

test('inspect gives the plan as plain JSON, and builds nothing', async () => {
  @Component
  class Subject {
    @Autowired @Lazy clock: Clock;
    constructor(_page: Page) {
      throw new Error('built');
    }
  }
  const inspection = AnnotationContext.inspect([Subject, Clock]);
  expect(inspection.problems).toMatchObject([{ code: 'NO_SUCH_BEAN', bean: 'subject' }]);
  expect(inspection.beans[0]).toMatchObject({
    name: 'subject',
    file: __filename,
    dependencies: [
      { where: 'constructor parameter 1', kind: 'broken', target: 'Page' },
      { where: 'field clock', kind: 'lazy', target: 'clock' },
    ],
  });
  expect(await AnnotationContext.inspectAsync([Subject, Clock])).toStrictEqual(
    JSON.parse(JSON.stringify(inspection)),
  );
});
