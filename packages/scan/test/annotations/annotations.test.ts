import {
  AnnotationContext,
  Bean,
  Component,
  createAnnotation,
  findAnnotatedMethods,
  findAnnotation,
  PostConstruct,
  Qualifier,
  Scope,
  Service,
} from 'haricot';
import { thrownBy } from '../../../../test-support/errors';

test('findAnnotation gives the options, {} for none, and undefined where it is absent', () => {
  const Route = createAnnotation<{ path?: string }>('Route');
  @Route({ path: '/a' })
  class WithOptions {
    @Route({ path: '/list' }) list() {}
    other() {}
  }
  @Route
  class Bare {}
  @Route()
  class Called {}
  class Sub extends WithOptions {}

  expect([WithOptions, Bare, Called, Sub].map((type) => findAnnotation(type, Route))).toEqual([
    { path: '/a' },
    {},
    {},
    undefined,
  ]);
  expect(['list', 'other'].map((name) => findAnnotation(WithOptions, Route, name))).toEqual([
    { path: '/list' },
    undefined,
  ]);
});

test('findAnnotatedMethods gives inherited methods too, ready to call', () => {
  const Get = createAnnotation<string>('Get');
  class Base {
    owner = 'me';
    @Get('/list') list(page: number) {
      return `${this.owner} ${page}`;
    }
    @Get('/old') show() {}
  }
  class Sub extends Base {
    @Get('/new') override show() {}
    other() {}
  }
  const methods = findAnnotatedMethods(new Sub(), Get);
  expect(methods.map(({ name, options }) => [name, options])).toEqual([
    ['show', '/new'],
    ['list', '/list'],
  ]);
  expect(methods[1]!.call(2)).toBe('me 2');
});

test('two annotations of one name are two annotations', () => {
  const [first, second] = [createAnnotation('Same'), createAnnotation('Same')];
  @first
  class Subject {}
  expect([findAnnotation(Subject, first), findAnnotation(Subject, second)]).toEqual([{}, undefined]);
});

test('meta-annotations apply, to any depth, and a direct annotation beats them', () => {
  const Task = createAnnotation<string | object>('Task', Service, Scope('prototype'));
  const Nightly = createAnnotation('Nightly', Task);
  @Task('backup')
  class Backup {}
  @Scope('singleton')
  @Nightly
  class Report {}
  @Nightly
  @Scope('singleton')
  class Cleanup {}

  const context = new AnnotationContext([Backup, Report, Cleanup]);
  expect(['backup', 'report', 'cleanup'].map((name) => context.isPrototype(name))).toEqual([
    true,
    false,
    false,
  ]);
  expect(findAnnotation(Report, Component)).toEqual({});
});

test('an annotation with a qualifier among its metas serves on both ends', () => {
  const Replica = createAnnotation('Replica', Qualifier('replica'));
  abstract class Db {}
  class Main extends Db {}
  @Replica
  class Copy extends Db {}
  @Component
  class Reader {
    constructor(@Replica readonly db: Db) {}
  }
  expect(new AnnotationContext([Main, Copy, Reader]).getBean(Reader).db).toBeInstanceOf(Copy);
});

test.each<[string, () => unknown, RegExp]>([
  [
    'in the wrong place',
    () => Bean()(class Config {}),
    /@Bean cannot stand on a class \(Config\). Put it on a method/,
  ],
  [
    'on a field',
    () => PostConstruct(class {}.prototype, 'ready'),
    /@PostConstruct cannot stand on a field \(ready\)/,
  ],
  [
    'with no argument',
    () => Scope(class {} as never),
    /@Scope needs an argument: write @Scope\('prototype'\)/,
  ],
  ['that is no annotation', () => createAnnotation('X', function logged() {}), /logged is not an annotation/],
])('a decorator %s says so', (_name, action, message) => {
  expect(thrownBy(action).message).toMatch(message);
});
