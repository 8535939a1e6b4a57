import { AnnotationContext, Component, EnableTypeInjection, Order, PreDestroy, Scope } from 'haricot';
import { problemsOf } from '../support/helpers';

class Clock {}
abstract class Gear {}
@Order(2)
class Drill extends Gear {}
@Order(1)
class Saw extends Gear {}

class Keyed {}
@EnableTypeInjection
class Typed {}

describe.each([
  ['keys', Keyed],
  ['types', Typed],
])('overrides, with %s', (_, Config) => {
  const log: string[] = [];
  @Component
  class Real extends Gear {
    constructor(_missing: Clock) {
      super();
      log.push('built');
    }
    @PreDestroy end() {}
  }
  @Component
  class User {
    constructor(readonly gear: Gear) {}
  }

  test('the original is not built, its needs are not required, and the stand-in is not touched', async () => {
    const mock = new Proxy({}, { get: (_, key) => () => log.push(String(key)) });
    const context = await AnnotationContext.create([Config, Real, User], { overrides: [[Gear, mock]] });
    expect(context.getBean(User).gear === mock && context.getBean(Real) === mock).toBe(true);
    await context.close();
    expect(log).toEqual([]);
  });

  test('one that matches no bean is a problem', () => {
    expect(problemsOf([Config, Saw], { overrides: [[Drill, {}]] })).toMatchObject([
      { code: 'NO_SUCH_BEAN', message: expect.stringContaining('for an override') },
    ]);
  });

  test('two contexts share no instance', () => {
    const sawOfNewContext = () => new AnnotationContext([Config, Saw]).getBean(Saw);
    expect(sawOfNewContext()).not.toBe(sawOfNewContext());
  });
});

test('an overridden prototype gives its stand-in to a caller with arguments', async () => {
  @Scope('prototype')
  class Letter {
    constructor(readonly to = '') {}
  }
  const standIn = {};
  const context = new AnnotationContext(Letter, { overrides: [[Letter, standIn]] });
  expect(context.getBean(Letter, { args: ['all'] })).toBe(standIn);
  expect(await context.getBeanAsync(Letter, { args: ['all'] })).toBe(standIn);
});
