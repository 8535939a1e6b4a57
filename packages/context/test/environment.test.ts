import { inspect } from 'node:util';
import fc from 'fast-check';
import { AnnotationContext, Component, HaricotError, Resource, Value, type ValueType } from 'haricot';
import { thrownBy } from '../../../test-support/errors';
import { tempFolder } from '../../../test-support/files';

type Options = { properties?: Record<string, unknown>; profiles?: string[]; parent?: AnnotationContext };

const emptyFolder = tempFolder();

function contextOf(options: Options = {}, files?: Record<string, string>) {
  return new AnnotationContext([], { classpath: [files ? tempFolder(files) : emptyFolder], ...options });
}

function environmentOf(properties: Record<string, unknown> = {}, files?: Record<string, string>) {
  return contextOf({ properties }, files).getEnvironment();
}

// The recorded cases use keys such as "host", which a machine's own variables would answer.
const machineVariables = process.env;
beforeEach(() => void (process.env = {}));
afterEach(() => void (process.env = machineVariables));

describe('placeholders', () => {
  const { cases } = require('./fixtures/spring/placeholders.json') as {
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

describe('conversion', () => {
  test.each<[string, ValueType, unknown]>([
    [' 80 ', Number, 80],
    ['010', Number, 10],
    ['-0x1F', Number, -31],
    ['1.5e3', Number, 1500],
    ['OFF', Boolean, false],
    ['false', Boolean, false],
    ['Yes', Boolean, true],
    ['2030-01-31T08:00:00+01:00', Date, new Date('2030-01-31T07:00:00Z')],
    ['1, 2', [Number], [1, 2]],
    ['', [Number], []],
    ['a, *.{b,c}', Array, ['a', '*.{b,c}']],
    [' a ', String, ' a '],
    ['abc', (text: string) => text.length, 3],
  ])('%j converts', (text, type, expected) => {
    expect(environmentOf({ x: text }).getProperty('x', type)).toEqual(expected);
  });

  test('BigInt and URL convert, and the result is typed', () => {
    const environment = environmentOf({ id: '9007199254740993', urls: ['https://example.com/a'] });
    const id: bigint = environment.getRequiredProperty('id', BigInt);
    const urls: URL[] = environment.getRequiredProperty('urls', [URL]);
    expect([String(id), urls[0]?.pathname]).toEqual(['9007199254740993', '/a']);
  });

  test.each<[string, ValueType]>([
    ['80,5', Number],
    ['', Number],
    ['Infinity', Number],
    ['9007199254740993', Number],
    ['', BigInt],
    ['maybe', Boolean],
    ['2030-02-30', Date],
    ['01/02/2030', Date],
    ['localhost:80', URL],
    ['1,,2', [Number]],
    ['{', JSON.parse],
  ])('%j is refused', (text, type) => {
    expect(thrownBy(() => environmentOf({ x: text }).getProperty('x', type)).code).toBe('INVALID_VALUE');
  });

  test('@Value takes lists and resources', () => {
    @Component
    class Settings {
      @Value('${ports}', [Number]) ports!: number[];
      @Value('${names}', [String]) names!: string[];
      @Value('${debug:no}') debug!: boolean;
      @Value('a.txt', Resource) one!: Resource;
      @Value('classpath:*.{txt,md}', [Resource]) many!: Resource[];
    }
    const files = { 'application.yml': 'ports: [1, 2]\nnames: ["a, b", c]', 'a.txt': 'A', 'b.md': 'B' };
    const bean = new AnnotationContext(Settings, { classpath: [tempFolder(files)] }).getBean(Settings);
    expect(bean).toMatchObject({ ports: [1, 2], names: ['a, b', 'c'], debug: false });
    expect([bean.one, ...bean.many].map((each) => each.getContentAsString())).toEqual(['A', 'A', 'B']);
  });

  test('every bad setting is a problem of one WiringError', () => {
    @Component
    class Server {
      @Value('${db.port}') port!: number;
      @Value('${db.hots}') host!: string;
    }
    const classpath = [tempFolder({ 'application.yaml': 'db:\n  host: h\n  port: 80,5' })];
    const error = thrownBy(() => new AnnotationContext(Server, { classpath }));
    const codes = error.problems.map((problem: { code: string }) => problem.code);
    expect(codes.sort()).toEqual(['INVALID_VALUE', 'UNRESOLVED_PLACEHOLDER']);
    for (const part of ['"db.port" is not a number: "80,5"', 'application.yaml:3', '"db.host"', 'Server']) {
      expect(error.message).toContain(part);
    }
  });
});

describe('secrets', () => {
  function refuse(text: string): never {
    throw new Error(`cannot read ${text}`);
  }

  test.each<[string, Record<string, unknown>, ValueType]>([
    ['by key', { x: '${db.password}', 'db.password': 'hunter2' }, Number],
    ['inside other text', { x: 'a${apiKey}b', apiKey: 'hunter2' }, Number],
    ['behind a secret key', { x: '${token}', token: '${raw}', raw: 'hunter2' }, Number],
    ['as a default', { x: '${db.password:hunter2}' }, Number],
    ['as a piece of a key', { x: '${a.${secret}}', secret: 'hunter2' }, String],
    ['that looks like a placeholder', { x: '${pwd}', pwd: 'a${hunter2}b' }, String],
    ['in a list', { x: '${tokens}', tokens: ['hunter2'] }, [Number]],
    ["in a converter's error", { x: '${secret}', secret: 'hunter2' }, refuse],
    ['in a URL', { x: 'pg://me:hunter2@[' }, URL],
    ['in a URL that is split', { x: 'pg://me:hunter2,b@host' }, [Number]],
    ['in a query', { x: 'pg://host?password=hunter2' }, refuse],
  ])('one %s is not printed', (_, properties, type) => {
    const error = thrownBy(() => environmentOf(properties).getProperty('x', type));
    expect(error).toBeInstanceOf(HaricotError);
    expect(inspect(error)).not.toContain('hunter2');
  });

  test("otherwise a converter's error is the cause", () => {
    expect(thrownBy(() => environmentOf({ x: 'a' }).getProperty('x', refuse)).cause.message).toBe(
      'cannot read a',
    );
  });
});

describe('sources', () => {
  test('each beats the ones after it', () => {
    Object.assign(process.env, { A: 'variable', B: 'variable' });
    const all = (value: string, keys: string) => [...keys].map((key) => `${key}=${value}`).join('\n');
    const files = {
      'application-two.properties': all('two', 'abc'),
      'application-one.properties': all('one', 'abcd'),
      'application-off.properties': all('off', 'abcdef'),
      'application.properties': all('plain', 'abcde'),
    };
    const parent = contextOf({ properties: { e: 'parent', f: 'parent' } });
    const context = contextOf({ properties: { a: 'option' }, profiles: ['one', 'two'], parent }, files);
    expect(context.getEnvironment().resolveRequiredPlaceholders('${a} ${b} ${c} ${d} ${e} ${f}')).toBe(
      'option variable two one plain parent',
    );
  });

  test.each(['db.pool-size', 'db.poolSize', 'DB_POOL_SIZE'])('DB_POOL_SIZE answers %s', (key) => {
    process.env.DB_POOL_SIZE = '5';
    expect(environmentOf().getProperty(key, Number)).toBe(5);
  });

  test('a list comes whole from one source', () => {
    const files = { 'application.yaml': 'a: [1, 2, 3]\nb: [1, 2]\nc: [1]' };
    process.env.B_0 = '8';
    const environment = environmentOf({ a: [9], c: [] }, files);
    expect(['a', 'b', 'c'].map((key) => environment.getProperty(key, [Number]))).toEqual([[9], [8], []]);
    expect(thrownBy(() => environmentOf({ 'a[0]': 1, 'a[2]': 3 }).getProperty('a')).message).toContain('[1]');
  });

  test('the properties option takes nested values, and skips undefined', () => {
    const environment = environmentOf({ db: { port: 1, on: false, gone: undefined } });
    expect(environment.resolveRequiredPlaceholders('${db.port} ${db.on}')).toBe('1 false');
    expect(environment.containsProperty('db.gone')).toBe(false);
    expect(thrownBy(() => environment.getRequiredProperty('db.gone')).code).toBe('UNRESOLVED_PLACEHOLDER');
  });

  test("a user's source goes first or last", () => {
    const environment = environmentOf({ a: 'option', b: 'option' });
    const sources = environment.getPropertySources();
    sources.addFirst({ name: 'first', getProperty: (key) => (key === 'a' ? [1, 2] : undefined) });
    sources.addLast({ name: 'last', getProperty: (key) => (key.length === 1 ? 'last' : null) });
    expect(environment.resolveRequiredPlaceholders('${a} ${b} ${c} ${dd:none}')).toBe('1,2 option last none');
    expect([...sources].map(({ name }) => name)).toEqual([
      'first',
      'properties',
      'environment variables',
      'last',
    ]);
  });
});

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
