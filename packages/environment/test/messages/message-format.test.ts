import fc from 'fast-check';
import { ClassPath, DefaultResourceLoader, HaricotError, ResourceBundleMessageSource } from 'haricot';
import { thrownBy } from '../../../../test-support/errors';
import { tempFolder } from '../../../../test-support/files';

function sourceOf(files: Record<string, string | Uint8Array>, basenames: string | string[] = 'messages') {
  return new ResourceBundleMessageSource(
    basenames,
    new DefaultResourceLoader(new ClassPath([tempFolder(files)])),
  );
}

const empty = sourceOf({});

function format(pattern: string, argument: unknown, locale = 'en-US'): string {
  return empty.getMessage('code', [argument], { locale, defaultMessage: pattern });
}

describe('formats', () => {
  const date = new Date(2030, 0, 31, 15, 4, 5);

  test.each<[string, unknown, string, string]>([
    ['{0,number,percent}', 0.256, 'en', '26%'],
    ['{0,number,currency}', 1234.5, 'en-US', '$1,234.50'],
    ['{0,number,currency}', 1234.5, 'de-DE', '1.234,50\u00a0€'],
    ['{0,number,currency:USD}', 2, 'de', '2,00\u00a0$'],
    ['{0,number,#.##}', 1234.567, 'en', '1234.57'],
    ['{0,number,$#,##0.00}', -1234.5, 'en', '-$1,234.50'],
    ['{0,number,000}', 7, 'en', '007'],
    ['{0,number,0.0%}', 0.125, 'en', '12.5%'],
    ['{0,date}', date, 'en-US', 'Jan 31, 2030'],
    ['{0,date,long}', date.getTime(), 'de', '31. Januar 2030'],
    ['{0,time,short}', date, 'de', '15:04'],
    ['{0}', date, 'de', '31.01.30, 15:04'],
    ["{0,date,yyyy-MM-dd'T'HH:mm:ss}", date, 'en', '2030-01-31T15:04:05'],
    ['{0,date,EEE, d MMMM yy h a}', date, 'en', 'Thu, 31 January 30 3 PM'],
    ["{0,choice,-∞<below|0#it''s none|0<'|'{0}}", 0, 'en', "it's none"],
    ["{0,choice,-∞<below|0#it''s none|0<'|'{0}}", 0.5, 'en', '|0.5'],
  ])('%s of %p in %s', (pattern, argument, locale, expected) => {
    expect(format(pattern, argument, locale)).toBe(expected);
  });

  test.each(['{name}', '{0,plural}', '{0,number,money}', '{0,date,QQ}', '{0,choice,2#a|1#b}', '{0,choice,}'])(
    '%s is refused with its file and line',
    (pattern) => {
      const source = sourceOf({ 'messages.properties': `\nbad=${pattern}` });
      expect(thrownBy(() => source.getMessage('bad', [1]))).toMatchObject({
        code: 'INVALID_FORMAT',
        message: expect.stringContaining('messages.properties:2'),
      });
    },
  );

  test('any pattern, argument and locale give a result or a HaricotError', () => {
    const pieces = [
      '{',
      '}',
      '{0',
      '{0,number,',
      '{0,date,',
      '{0,choice,',
      "'",
      ',',
      '#',
      '0',
      '1<',
      '|',
      '.',
      'M',
      '%',
    ];
    const pattern = fc.string({ unit: fc.constantFrom(...pieces, '}') });
    const argument = fc.oneof(fc.anything({ withNullPrototype: true }), fc.double(), fc.date(), fc.bigInt());
    fc.assert(
      fc.property(pattern, argument, fc.oneof(fc.constant('de'), fc.string()), (...input) => {
        try {
          return typeof format(...input) === 'string';
        } catch (error) {
          return error instanceof HaricotError;
        }
      }),
      { seed: 4, numRuns: 5000 },
    );
  });
});
