import { inspect } from 'node:util';
import fc from 'fast-check';
import { AnnotationContext } from 'haricot';
import { thrownBy } from '../../../../test-support/errors';
import { tempFolder } from '../../../../test-support/files';

type Files = Record<string, string | Uint8Array>;

function load(files: Files, classes: (new () => object)[] = [], profiles: string[] = []) {
  const options = { classpath: [tempFolder(files)], profiles, ignoreWarnings: ['GUESSED_ENCODING' as const] };
  return new AnnotationContext(classes, options).getEnvironment();
}

/** The file's own keys and values, with placeholders as written. */
function read(extension: string, content: string | Uint8Array): Map<string, unknown> {
  const sources = [...load({ [`application.${extension}`]: content }).getPropertySources()];
  const own = sources.filter(({ name }) => name.endsWith(`application.${extension}`)).reverse();
  return new Map(
    own.flatMap((source) => [...source.getPropertyNames!()].map((key) => [key, source.getProperty(key)])),
  );
}

function mapOf(values: Record<string, string>): Map<string, unknown> {
  return new Map(Object.entries(values));
}

describe('.properties', () => {
  const { cases } = require('../fixtures/spring/properties.json') as {
    cases: { text: string; map?: Record<string, string>; error?: string }[];
  };

  test.each(cases.filter(({ map }) => map))('$text reads as in Java, but for a BOM', ({ text, map }) => {
    const expected = Object.entries(map!).map(([key, value]) => [key.replace('\ufeff', ''), value] as const);
    expect(read('properties', text)).toEqual(new Map(expected));
  });

  test.each(cases.filter(({ error }) => error))('$text is refused', ({ text }) => {
    expect(thrownBy(() => read('properties', text)).code).toBe('INVALID_FORMAT');
  });
});

describe('YAML', () => {
  test('text stays as typed', () => {
    expect(read('yaml', 'a: 1.10\nb: 010\nc: no\nd: ~\ne: "x\\ty"\nf: |\n  g\n1.0: 2030-01-01')).toEqual(
      mapOf({ a: '1.10', b: '010', c: 'no', d: '', e: 'x\ty', f: 'g\n', '1.0': '2030-01-01' }),
    );
  });

  test('lists, aliases and merges', () => {
    const text = 'a: &a {x: 1, y: 1}\nb: &b {y: 2, z: 2}\nc:\n  x: 3\n  <<: [*a, *b]\nd:\n  - *b\n  - [4]';
    expect(Object.fromEntries(read('yml', text))).toMatchObject({
      'c.x': '3',
      'c.y': '1',
      'c.z': '2',
      'd[0].z': '2',
      'd[1][0]': '4',
    });
  });

  test('a later document wins, and one may be tied to profiles', () => {
    const documents = [
      'a: [1, 2]\nb: 1\nc: 1',
      'a: [3]',
      '',
      'haricot.config.activate.on-profile: x & !y\nb: 2',
      'spring.config.activate.on-profile: y\nc: 2',
    ];
    const environment = load({ 'application.yaml': documents.join('\n---\n') }, [], ['x']);
    expect(environment.resolveRequiredPlaceholders('${a} ${b} ${c}')).toBe('3 2 1');
  });

  test('20,000 keys and as many aliases are read', () => {
    const lines = Array.from({ length: 20_000 }, (_, index) => `key${index}: *v`);
    expect(load({ 'application.yaml': ['v: &v x', ...lines].join('\n') }).getProperty('key19999')).toBe('x');
  });
});

describe('JSON', () => {
  test('text stays as typed', () => {
    expect(read('json', '{"a": 1.10, "b": [9007199254740993, {"c": null}], "d": "\\u00e9\\""}')).toEqual(
      mapOf({ a: '1.10', 'b[0]': '9007199254740993', 'b[1].c': '', d: 'é"' }),
    );
  });

  test('it accepts exactly what JSON.parse accepts', () => {
    const unit = fc.constantFrom(
      '{',
      '}',
      '[',
      ']',
      ',',
      ':',
      '"a"',
      '"',
      '\\',
      '1',
      '0',
      '-',
      '.',
      'null',
      '\n',
    );
    function accepts(parse: () => unknown): boolean {
      try {
        parse();
        return true;
      } catch {
        return false;
      }
    }
    fc.assert(
      fc.property(fc.oneof(fc.string({ unit, maxLength: 4 }), fc.json({ depthSize: 'small' })), (value) => {
        const text = `{"k":${value}}`;
        return accepts(() => read('json', text)) === accepts(() => JSON.parse(text));
      }),
      { seed: 3, numRuns: 300 },
    );
  });
});

test('.env takes export, quotes, comments and several lines', () => {
  const text = `# c=2\nexport A=1 # one\n \t\nB = "x\\ny#"\nC='p\nq=r'\nD=\nE='C:\\'\nDB_POOL_SIZE=5`;
  expect(read('env', text)).toEqual(
    mapOf({ A: '1', B: 'x\ny#', C: 'p\nq=r', D: '', E: 'C:\\', DB_POOL_SIZE: '5' }),
  );
  expect(load({ 'application.env': text }).getProperty('db.poolSize')).toBe('5');
});

describe.each([
  ['properties', 'name=Grüße €\n\nport=80\n__proto__.x=1\n'],
  ['yaml', 'name: Grüße €\n\nport: 80\n__proto__:\n  x: 1\n'],
  ['json', '{"name": "Grüße €",\n\n"port": 80,\n"__proto__": {"x": 1}}\n'],
  ['env', 'name=Grüße €\n\nport=80\n__proto__.x=1\n'],
])('a .%s file as it is really saved', (extension, text) => {
  const expected = mapOf({ name: 'Grüße €', port: '80', '__proto__.x': '1' });

  test.each<[string, string | Uint8Array]>([
    ['a BOM', `\ufeff${text}`],
    ['UTF-16LE', Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['UTF-16BE', Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
    ['windows-1252', Buffer.from(text.replace('€', '\x80'), 'latin1')],
    ['CRLF', text.replaceAll('\n', '\r\n')],
    ['CR', text.replaceAll('\n', '\r')],
    ['blank lines', `\n  \n${text}\n\n`],
  ])('with %s', (_, content) => {
    expect(read(extension, content)).toEqual(expected);
    expect({}).not.toHaveProperty('x');
  });

  test('with an upper-case extension', () => expect(read(extension.toUpperCase(), text)).toEqual(expected));
  test('when empty', () => expect(read(extension, '').size + read(extension, ' \n').size).toBe(0));
});

test.each([
  ['properties', 'a=1\\\n2\nb=hunter2\\users', 3],
  ['properties', 'a=1\nb\0=\0', 2],
  ['yaml', 'a: 1\nb: hunter2: x', 2],
  ['yaml', 'a:\n\tb: hunter2', 2],
  ['yaml', 'a: 1\r\nb: *hunter2', 2],
  ['yaml', 'a: 1\nb: !hunter2', 2],
  ['yaml', 'a: 1\nb: 2\na: hunter2', 3],
  ['yaml', 'a: &a\n  b: *a', 2],
  ['yaml', '\na=hunter2', 2],
  ['json', '{\n"a": hunter2}', 2],
  ['json', '{\n"a": 1,\n}', 3],
  ['json', '{\n"a": "hunter2\n}', 2],
  ['json', '[1]', 1],
  ['env', 'A=1\nhunter2', 2],
  ['env', 'A=1\nB="hunter2\nC=3', 2],
  ['env', 'A=1\nB="hunter2\nC="3"', 2],
])('the .%s file %j is refused at line %i, and not quoted', (extension, text, line) => {
  const error = thrownBy(() => read(extension, text));
  expect(error.code).toBe('INVALID_FORMAT');
  expect(error.message).toContain(`application.${extension}:${line} `);
  expect(inspect(error)).not.toContain('hunter2');
});
