import {
  all,
  AnnotationContext,
  Autowired,
  Bean,
  Component,
  createAnnotation,
  Lazy,
  optional,
  Order,
  Scope,
  Value,
} from 'haricot';
import { problemsOf, rejectionOf, thrownBy } from '../support/helpers';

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

test('a context answers for its own bean while an unrelated one makes a bean of that name', () => {
  const other = new AnnotationContext(Clock);
  @Component({ name: 'clock' })
  class Sundial {
    answers = [other.getType('clock'), other.getBean('clock')];
  }
  expect(new AnnotationContext(Sundial).getBean(Sundial).answers).toStrictEqual([Clock, new Clock()]);
});
