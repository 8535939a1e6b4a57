import fc from 'fast-check';
import { AntPathMatcher } from 'haricot/core-io';
import { failure, springCases } from '../support/helpers';

const matcher = new AntPathMatcher();

describe('AntPathMatcher', () => {
  const { cases } = springCases<{ cases: [string, string, boolean, boolean, boolean, string][] }>(
    'ant-paths.json',
  );

  test.each(cases)('answers as Spring does for %j and %j', (pattern, path, ...answers) => {
    expect([
      matcher.match(pattern, path),
      matcher.matchStart(pattern, path),
      matcher.isPattern(pattern),
      matcher.extractPathWithinPattern(pattern, path),
    ]).toEqual(answers);
  });

  test.each([
    ['*.{js,ts}', 'a.ts', true],
    ['*.{js,ts}', 'a.css', false],
    ['a{,.min}.js', 'a.js', true],
    ['{a,{b,c}x}', 'cx', true],
    ['{a/b,c}/*.txt', 'a/b/x.txt', true],
    ['{a/b,c}/*.txt', 'a/x.txt', false],
    ['{**,x}/y', 'p/q/y', true],
    ['{id}', '{id}', true],
    ['{id}', '7', false],
    ['{a,b', '{a,b', true],
    ['a}{b,c}', 'a}c', true],
  ])('with braces, %j against %j is %j', (pattern, path, expected) => {
    expect(matcher.match(pattern, path)).toBe(expected);
  });

  test('only a brace with a comma makes a pattern', () => {
    expect(['{a,b}', '{a}', '{a,b', 'a,b'].map((text) => matcher.isPattern(text))).toEqual([
      true,
      false,
      false,
      false,
    ]);
  });

  test('patterns that would keep a backtracking matcher busy for years get an answer', () => {
    expect(matcher.match('*a'.repeat(60) + 'b', 'a'.repeat(250))).toBe(false);
    expect(matcher.match('**/a/'.repeat(60) + 'b', 'a/'.repeat(250) + 'c')).toBe(false);
    expect(matcher.match('{a,aa}'.repeat(80) + 'b', 'a'.repeat(120))).toBe(false);
    expect(matcher.match('{a,aa}'.repeat(80), 'a'.repeat(120))).toBe(true);
  });

  test.each(['{a/,b/}'.repeat(60), '{a,'.repeat(5000)])(
    'braces beyond reason are refused (%#)',
    (pattern) => {
      expect(() => matcher.match(pattern, 'a')).toThrow(failure('LIMIT_EXCEEDED', 'braces'));
    },
  );

  test('agrees with a regular expression', () => {
    const meaning: Record<string, string> = { '*': '[^/]*', '?': '[^/]', '{a,bb}': '(a|bb)', a: 'a', b: 'b' };
    const name = fc.array(fc.constantFrom(...Object.keys(meaning)), { minLength: 1, maxLength: 3 });
    const pattern = fc.array(fc.oneof(name, fc.constant(['*', '*'])), { minLength: 1, maxLength: 4 });
    const path = fc.array(fc.constantFrom('a', 'b', 'ab', 'bb', 'bba'), { minLength: 1, maxLength: 5 });
    fc.assert(
      fc.property(pattern, path, (segments, names) => {
        const source = segments.map((parts) =>
          parts.join('') === '**' ? '([^/]+/)*' : `${parts.map((part) => meaning[part]).join('')}/`,
        );
        const text = segments.map((parts) => parts.join('')).join('/');
        return (
          matcher.match(text, names.join('/')) ===
          new RegExp(`^${source.join('')}$`).test(`${names.join('/')}/`)
        );
      }),
      { seed: 1, numRuns: 3000 },
    );
  });
});
