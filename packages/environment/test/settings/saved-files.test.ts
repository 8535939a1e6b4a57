import fc from 'fast-check';
import { parse } from 'dotenv';
import { AnnotationContext, Bean, Configuration, ResourceBundleMessageSource } from 'haricot';
import { thrownBy } from '../../../../test-support/errors';
import { tempFolder } from '../../../../test-support/files';

@Configuration
class Messages {
  @Bean('messageSource')
  messageSource(): ResourceBundleMessageSource {
    return new ResourceBundleMessageSource('messages');
  }
}

function load(name: string, content: string | Uint8Array) {
  const warnings: string[] = [];
  const context = new AnnotationContext([Messages], {
    classpath: [tempFolder({ [name]: content })],
    logger: { warn: (text) => warnings.push(text) },
  });
  return { context, warnings, get: (key: string) => context.getEnvironment().getProperty(key) };
}

/** Text as UTF-8, and each number as one byte. */
function bytesOf(...parts: (string | number)[]): Buffer {
  return Buffer.concat(parts.map((part) => (typeof part === 'string' ? Buffer.from(part) : Buffer.of(part))));
}

describe('.env', () => {
  test.each([
    ['${UNSET_:-3000}', '3000'],
    ['${EMPTY_:-3000}', '3000'],
    ['${FULL_:-3000}', 'x'],
    ['${UNSET_:-${EMPTY_:-http://a:1}}/b', 'http://a:1/b'],
    ['${VALUE_:-3000}', '3000'],
    ['${UNSET_:--1}', '-1'],
    ['${UNSET_-3000}', '3000'],
    ['${UNSET_-http://a}', 'http://a'],
    ['${EMPTY_-3000}', ''],
    ['${FULL_:+on}${EMPTY_:+off}${EMPTY_+!}', 'on!'],
    ['${FULL_:?needed}', 'x'],
    ['${UNSET_:3000}', '3000'],
    ['${POOL-SIZE:5}', '5'],
    ['pa$$word', 'pa$$word'],
    ["'$FULL_'", '$FULL_'],
  ])('%s is %j', (written, expected) => {
    const { get, warnings } = load('application.env', `EMPTY_=\nFULL_=x\nVALUE_=${written}`);
    expect([get('VALUE_'), warnings]).toEqual([expected, []]);
  });

  test('a variable that ":?" demands is missed', () => {
    const { get } = load('application.env', 'A=${UNSET_:?needed}');
    expect(thrownBy(() => get('A')).message).toContain('"UNSET_" is missing');
  });

  test('in other formats, ":-1" is a negative default', () => {
    expect(load('application.properties', 'a=${UNSET_:-1}').get('a')).toBe('-1');
  });

  test.each([
    ['$FULL_/a', '$FULL_/a'],
    ['a\\$b', 'a\\$b'],
    ['${retry.max:-1}', '-1'],
  ])('%s, which dotenv-expand reads otherwise, gets a warning', (written, expected) => {
    const { get, warnings } = load('application.env', `FULL_="x\ny"\nA=${written}`);
    expect(get('A')).toBe(expected);
    expect(warnings).toEqual([expect.stringMatching(/^AMBIGUOUS_SYNTAX.*application\.env:3\n/)]);
  });

  test.each(['"say \\"one\\"\nand two"', '"{"a":1}"', "'it's'", '"a" b', '"C:\\"', '\n"a"', '`a\n#b` # c'])(
    '%j is read as by dotenv',
    (written) => {
      const text = `A=${written}\nB="1"\n`;
      const { get } = load('application.env', text);
      expect({ A: get('A'), B: get('B') }).toEqual(parse(text));
    },
  );

  test('a file is read as by dotenv, or refused with a line', () => {
    const unit = fc.constantFrom('"', "'", '\\', '\n', '\nB=', '#', ' ', 'n');
    fc.assert(
      fc.property(fc.string({ unit, maxLength: 7 }), (written) => {
        const text = `A=${written}`;
        let get;
        try {
          ({ get } = load('application.env', text));
        } catch (error) {
          return expect(String(error)).toMatch(/application\.env:\d+ is not valid/);
        }
        expect({ A: get('A'), B: get('B') }).toEqual(parse(text, { fast: true }));
      }),
      { seed: 5, numRuns: 200 },
    );
  });
});

describe('bytes that are not UTF-8', () => {
  test.each([
    ['properties', 'a=Añadir\r\nb=caf', ''],
    ['yaml', 'a: Añadir\rb: caf', ''],
    ['json', '{"a": "Añadir",\n"b": "caf', '"}'],
    ['env', 'a=Añadir\nb=caf', '\n'],
  ])('a stray one leaves the rest of a .%s file alone', (extension, before, after) => {
    const { get, warnings } = load(`application.${extension}`, bytesOf(before, 0xe9, after));
    expect([get('a'), get('b')]).toEqual(['Añadir', 'café']);
    expect(warnings).toEqual([expect.stringMatching(/^GUESSED_ENCODING.*stray.*application\.\w+:2\n/)]);
  });

  test('a bundle warns through its context', () => {
    const { context, warnings } = load('messages.properties', bytesOf('\n\na=日本 ', 0x80, ' 😀'));
    expect(context.getMessage('a')).toBe('日本 € 😀');
    expect(warnings).toEqual([expect.stringMatching(/^GUESSED_ENCODING.*messages\.properties:3\n/)]);
  });

  test.each([
    ['\x84Gru\xdf\x93', '„Gruß“'],
    ['\xabcaf\xe9\xa0\xbb', '«café\xa0»'],
    ['\xe4\xf6 \xc3\xa9', 'äö Ã©'],
  ])('%j is windows-1252, though a part of it is valid UTF-8', (bytes, expected) => {
    const { get, warnings } = load('application.properties', Buffer.from(`a=${bytes}`, 'latin1'));
    expect(get('a')).toBe(expected);
    expect(warnings).toEqual([expect.stringContaining('the file was read as windows-1252')]);
  });

  test('a resource is decoded in the same way', () => {
    const { context } = load('a.txt', bytesOf('ñ', 0xf3, 'n'));
    expect(context.getResource('classpath:a.txt').getContentAsString()).toBe('ñón');
  });

  test('after a byte-order mark, one is refused with its line', () => {
    const content = bytesOf('\ufeffa=1\nb=', 0xe9);
    expect(thrownBy(() => load('application.properties', content)).message).toContain('in line 2');
  });
});

test.each([
  ['// c\n{}', 1],
  ['{\n/* c */ "a": 1}', 2],
  ['{"a" /* c */ : 1}', 1],
  ['{"a":\n// c\n1}', 2],
  ['{"a": 1 // c\n}', 1],
  ['{"a": [1,\n# c\n2]}', 2],
  ['{}\n\n// c', 3],
])('the comment in the JSON file %j is named', (text, line) => {
  expect(thrownBy(() => load('application.json', text)).message).toContain(
    `application.json:${line} is not valid JSON: it has a comment`,
  );
});

test.each<[string, (text: string) => string | Uint8Array]>([
  ['a byte-order mark', (text) => `\ufeff${text}`],
  ['UTF-16BE', (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
  ['windows-1252', (text) => Buffer.from(text, 'latin1')],
  ['CR', (text) => text.replaceAll('\n', '\r')],
  ['CRLF, blank lines and comments', (text) => `\n \n! c\n${text}\n# c`.replaceAll('\n', '\r\n')],
])('a bundle may be saved with %s', (_, save) => {
  const { context } = load('messages.properties', save('a=Grüße, \\\n  café\nb=2'));
  expect([context.getMessage('a'), context.getMessage('b')]).toEqual(['Grüße, café', '2']);
});

test('long YAML collections keep every item', () => {
  const numbers = Array.from({ length: 3000 }, (_, index) => index);
  const text = `flow: [${numbers.join()}]\nblock:\n${numbers.map((n) => `  - ${n} # c\n`).join('')}`;
  const { get } = load('application.yaml', text);
  expect([get('flow'), get('block')]).toEqual([numbers.join(), numbers.join()]);
});
