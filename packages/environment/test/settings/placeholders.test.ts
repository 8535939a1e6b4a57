import fc from 'fast-check';
import { HaricotError } from 'haricot';
import { thrownBy } from '../../../../test-support/errors';
import { environmentOf, hideMachineVariables } from '../support/settings';

hideMachineVariables();

describe('placeholders', () => {
  const { cases } = require('../fixtures/spring/placeholders.json') as {
    cases: { text: string; properties: Record<string, string>; result?: string; error?: string }[];
  };

  test.each(cases.filter(({ error }) => !error))(
    '$text resolves as in Spring',
    ({ text, properties, result }) => {
      expect(environmentOf(properties).resolveRequiredPlaceholders(text)).toBe(result);
    },
  );

  test.each(cases.filter(({ error }) => error))('$text is $error', ({ text, properties, error }) => {
    expect(thrownBy(() => environmentOf(properties).resolveRequiredPlaceholders(text))).toMatchObject({
      code: 'UNRESOLVED_PLACEHOLDER',
      message: expect.stringContaining(error === 'circular' ? 'refers to itself' : 'is missing'),
    });
  });

  test('an unused default is not resolved, and a default can spell a literal placeholder', () => {
    expect(environmentOf({ a: 1 }).resolveRequiredPlaceholders('${a:${gone}} ${:$}{a}')).toBe('1 ${a}');
  });

  test('a missing key comes with the line that asked, a near key and the variable', () => {
    const environment = environmentOf({}, { 'application.properties': 'db.port=1\nurl=h:${db.prot}' });
    expect(thrownBy(() => environment.getProperty('url')).message.split('\n')).toEqual([
      'the setting "db.prot" is missing',
      expect.stringMatching(/^"url" is set in .*application\.properties:2$/),
      'Did you mean "db.port"?',
      'Set it in an application file or as the environment variable DB_PROT, or give it a default.',
    ]);
  });

  function doubling(seed: string) {
    const entries = Array.from({ length: 60 }, (_, i) => [`k${i + 1}`, `\${k${i}}\${k${i}}`]);
    return environmentOf({ k0: seed, ...Object.fromEntries(entries) });
  }

  test('runaway placeholders are stopped', () => {
    expect(thrownBy(() => doubling('x').getProperty('k60')).code).toBe('LIMIT_EXCEEDED');
    expect(doubling('').getProperty('k60')).toBe('');
    const nested = (depth: number) => '${x:'.repeat(depth) + 'end' + '}'.repeat(depth);
    expect(environmentOf().resolveRequiredPlaceholders(nested(100))).toBe('end');
    expect(thrownBy(() => environmentOf().resolveRequiredPlaceholders(nested(101))).code).toBe(
      'LIMIT_EXCEEDED',
    );
  });

  test('any text gives a result or a HaricotError', () => {
    const text = fc.string({
      unit: fc.constantFrom('${', '}', '{', '$', ':', 'a', 'b', '[0]', '\\', ' ', '\ud800'),
    });
    fc.assert(
      fc.property(text, text, text, (input, a, b) => {
        const environment = environmentOf({ a, b });
        try {
          return typeof environment.resolveRequiredPlaceholders(input) === 'string';
        } catch (error) {
          return error instanceof HaricotError;
        }
      }),
      { seed: 1, numRuns: 1000 },
    );
  });
});
