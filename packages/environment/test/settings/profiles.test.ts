import fc from 'fast-check';
import { HaricotError } from 'haricot';
import { thrownBy } from '../../../../test-support/errors';
import { contextOf, environmentOf, hideMachineVariables } from '../support/settings';

hideMachineVariables();

describe('profiles', () => {
  const environment = contextOf({ profiles: ['a', 'b'] }).getEnvironment();

  test.each([
    ['a', true],
    ['!a', false],
    ['a & b & !c', true],
    ['c | b', true],
    ['!(a & c) & (c | !!b)', true],
    ['default', false],
  ])('%s is %s', (expression, expected) => {
    expect(environment.matchesProfiles(expression)).toBe(expected);
  });

  test.each(['', 'a &', '(a', 'a)', 'a & b | c', 'a b', 'a,b', 'a && b', '()'])(
    '%j is malformed',
    (expression) => {
      expect(thrownBy(() => environment.matchesProfiles('a', expression)).code).toBe('INVALID_FORMAT');
    },
  );

  test('"default" holds while none is active', () => {
    const plain = environmentOf({}, { 'application-default.json': '{"a": 1}' });
    expect([plain.getActiveProfiles(), plain.matchesProfiles('x', 'default')]).toEqual([[], true]);
    expect(plain.getProperty('a')).toBe('1');
  });

  test("they come from the option, else a variable, else the application file; then the parent's", () => {
    const files = {
      'application.yaml': 'haricot.profiles.active: [x, "${stage:y}"]',
      'application-y.env': 'A=y',
    };
    expect(environmentOf({}, files).getActiveProfiles()).toEqual(['x', 'y']);
    expect(environmentOf({}, files).getProperty('a')).toBe('y');
    const parent = contextOf({ profiles: ['up'] });
    process.env.HARICOT_PROFILES_ACTIVE = 'v, w';
    expect(environmentOf({}, files).getActiveProfiles()).toEqual(['v', 'w']);
    expect(
      contextOf({ profiles: ['o'], parent }, files)
        .getEnvironment()
        .getActiveProfiles(),
    ).toEqual(['o', 'up']);
  });

  test("a profile's file can't activate profiles", () => {
    const files = { 'application-a.properties': 'haricot.profiles.active=b' };
    expect(thrownBy(() => contextOf({ profiles: ['a'] }, files)).message).toContain(
      'application-a.properties:1',
    );
  });

  test('any text gives a result or a HaricotError', () => {
    const text = fc.string({ unit: fc.constantFrom('a', 'c', '!', '&', '|', '(', ')', ' ', ',', '\n') });
    fc.assert(
      fc.property(text, (expression) => {
        let result: boolean;
        try {
          result = environment.matchesProfiles(expression);
        } catch (error) {
          return error instanceof HaricotError;
        }
        return environment.matchesProfiles(`!(${expression})`) === !result;
      }),
      { seed: 2, numRuns: 3000 },
    );
    expect(thrownBy(() => environment.matchesProfiles('('.repeat(100_000))).code).toBe('LIMIT_EXCEEDED');
  });
});
