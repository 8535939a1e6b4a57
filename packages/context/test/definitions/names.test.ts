import { AnnotationContext, Autowired, Component, DependsOn, mapOf } from 'haricot';
import { problemsOf, thrownBy } from '../support/helpers';
abstract class Gear {}

describe('names', () => {
  const mapper = () => {
    @Component
    class Mapper {}
    return Mapper;
  };

  test('two classes of one name inject by type, and only their name is ambiguous', () => {
    const [first, second] = [mapper(), mapper()];
    const context = new AnnotationContext([first, second]);
    expect(context.getBean(second)).toBeInstanceOf(second);
    expect(thrownBy(() => context.getBean('mapper'))).toMatchObject({
      code: 'AMBIGUOUS_BEAN',
      message: expect.stringMatching(/(names\.test\.ts:\d+[^]*){2}/),
    });
  });

  test('a map that would hold both is ambiguous', () => {
    const gears = [0, 1].map(() => class Twin extends Gear {});
    class Subject {
      @Autowired(mapOf(Gear)) gears: unknown;
    }
    expect(problemsOf([Subject, ...gears])).toMatchObject([{ code: 'AMBIGUOUS_BEAN', bean: 'subject' }]);
  });

  test('a repeated explicit name or alias is a problem', () => {
    @Component('db')
    class First {}
    @Component({ name: ['other', 'db'] })
    class Second {}
    expect(problemsOf([First, Second])).toMatchObject([
      { code: 'DUPLICATE_BEAN', message: expect.stringMatching(/"db"\nFirst.*\nSecond/) },
    ]);
  });

  test('@DependsOn takes names and classes', () => {
    const made: string[] = [];
    const logging = (name: string) =>
      ({
        [name]: class {
          constructor() {
            made.push(name);
          }
        },
      })[name]!;
    const [A, B, C] = ['A', 'B', 'C'].map(logging);
    DependsOn('c', B!)(A!);
    new AnnotationContext([A!, B!, C!]);
    expect(made).toEqual(['C', 'B', 'A']);
  });
});
