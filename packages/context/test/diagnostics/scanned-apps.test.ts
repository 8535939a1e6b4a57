import { AnnotationContext, type ContextOptions } from 'haricot';
import { config, IMPORTS, tempApp } from '../../../../test-support/apps';
import { collectWarnings } from '../support/helpers';

type Files = Record<string, string>;

/** What a start logs, with the app's folder taken off the paths. */
function warningsOf(files: Files, options: ContextOptions = {}): string[] {
  const app = tempApp({ 'app/config.ts': config(), ...files });
  const { logger, warnings } = collectWarnings();
  new AnnotationContext(app.load('app/config.ts').Config, { ...options, logger });
  return warnings.map((text) => text.replaceAll(`${app.folder}/`, ''));
}

const one = (pattern: RegExp) => [expect.stringMatching(pattern)];
const code = (text: string): Files => ({ 'app/code.ts': IMPORTS + text });

describe('LISTENER_NOT_A_BEAN', () => {
  const AUDIT = 'export class Audit {\n@h.EventListener(Date) hear() {} }\n';
  const beans = (method: string) => `@h.Configuration class Beans { ${method} }`;

  test('names the class and the line of its listener', () => {
    expect(warningsOf(code(AUDIT + beans('@h.Bean date(): Date { return new Date() }')))).toEqual(
      one(/^LISTENER_NOT_A_BEAN: Audit .* app\/code\.ts:3\n +Add @Component/),
    );
  });

  test('finds a class that has another annotation, and is not exported', () => {
    expect(warningsOf(code(`@h.Lazy ${AUDIT.replace('export', '')}`))).toEqual(one(/^LISTENER_NOT_A_BEAN/));
  });

  test.each([
    ['a base class', '@h.Component class Sub extends Audit {}'],
    ['the base of a bean that is left out', "@h.Component @h.Profile('prod') class Sub extends Audit {}"],
    ["a @Bean method's result", beans('@h.Bean audit(): Audit { return new Audit() }')],
    ['a result that is not declared', beans('@h.Bean audit() { return new Audit() }')],
    ['an import under a profile', "@h.Configuration @h.Profile('prod') @h.Import(Audit) class Prod {}"],
    ["an import of a child's class", '@h.Import(Audit) class Child {}'],
  ])('is quiet on %s', (_, rest) => expect(warningsOf(code(AUDIT + rest))).toEqual([]));

  test('is quiet on a class that a filter excludes', () => {
    const excluding = config("{ excludeFilters: [h.filter(({ name }) => name === 'Audit')] }");
    expect(warningsOf({ ...code(AUDIT), 'app/config.ts': excluding })).toEqual([]);
  });

  test("is quiet on a parent's bean", () => {
    const app = tempApp({ 'app/config.ts': config(), ...code(AUDIT) });
    const parent = new AnnotationContext(app.load('app/code.ts').Audit);
    expect(AnnotationContext.inspect(app.load('app/config.ts').Config, { parent }).warnings).toEqual([]);
  });
});

describe('MISSPELLED_SETTING', () => {
  const DB = `class Retry { attempts = 1 }
@h.ConfigurationProperties('db') @h.Component class Db {
  host = ''; password = ''; poolSize = 1; node1 = ''; retry = new Retry();
  labels: Record<string, string> = { team: '' }; limits = new Map([['read', 1]]);
}\n`;
  const withSettings = (text: string, more = '') =>
    warningsOf({ ...code(DB + more), 'resources/application.properties': text });

  test('names the file, the line and the key that was meant, and no value', () => {
    const warnings = withSettings('db.host=a\ndb.pool-sise=5\ndb.pasword=hunter2\ndb.retry.attemtps=2');
    expect(warnings).toEqual([
      expect.stringMatching(/"db.retry.attemtps".*application\.properties:4\n.*"db.retry.attempts"/),
      expect.stringMatching(
        /^MISSPELLED_SETTING: .*"db.pool-sise".*application\.properties:2\n.*"db.pool-size"/,
      ),
      expect.stringMatching(/"db.pasword".*application\.properties:3\n.*"db.password"/),
    ]);
    expect(warnings.join()).not.toContain('hunter2');
  });

  test("judges by a schema's fields too", () => {
    const { z } = require('zod');
    const { Component, ConfigurationProperties } = require('haricot');
    @Component
    @ConfigurationProperties('db', { schema: z.object({ timeout: z.number().default(1) }) })
    class Db {}
    expect(AnnotationContext.inspect(Db, { properties: { 'db.timout': 5 } }).warnings).toMatchObject([
      { code: 'MISSPELLED_SETTING', message: expect.stringContaining('"db.timeout"') },
    ]);
  });

  test.each([
    ['other spellings, and other words', 'db.pool_size=2\ndb.port=1\ndb.node2=b', ''],
    ['the keys of maps', 'db.labels.teams=a\ndb.limits.reads=1', ''],
    ['a key beside the field', 'db.host=a\ndb.post=b', ''],
    ['a key that a @Value reads', 'db.hosts=a', "@h.Component class A { @h.Value('${db.hosts}') a: string }"],
    ['a key that a placeholder reads', 'db.hosts=a\ndb.node1=${db.hosts}', ''],
    [
      "another class's field",
      'db.hosts=a',
      "@h.ConfigurationProperties('db') @h.Component class A { hosts = '' }",
    ],
    [
      'the field of a class that is left out',
      'db.hosts=a',
      "@h.ConfigurationProperties('db') @h.Component @h.Profile('prod') class A { hosts = '' }",
    ],
    [
      'a key that a constructor reads',
      'db.hosts=a',
      "@h.Component class A { constructor(e: h.Environment) { e.getProperty('db.hosts') } }",
    ],
  ])('is quiet on %s', (_, text, more) => expect(withSettings(text, more)).toEqual([]));

  test('is quiet on variables', () => {
    expect(warningsOf({ ...code(DB), 'resources/application.env': 'DB_HOSTS=a' })).toEqual([]);
  });
});

describe('MISSPELLED_PROFILE', () => {
  const PROD = code("@h.Component @h.Profile('prod & !eu1 & !us') class Gateway {}");
  const xml = (profile: string): Files => ({
    'app/xml.ts': `${IMPORTS}@h.Configuration @h.ImportResource('classpath:beans.xml') class Xml {}`,
    'resources/beans.xml': `<beans profile="${profile}"/>`,
  });
  const users = (profile: string): [string, Files][] => [
    ["a file's name", { [`resources/application-${profile}.yaml`]: 'a: 1' }],
    ['a document', { 'resources/application.yaml': `haricot.config.activate.on-profile: ${profile}` }],
    ['XML', xml(profile)],
    [
      'matchesProfiles',
      {
        'app/a.ts': `${IMPORTS}@h.Component class A { constructor(e: h.Environment) { e.matchesProfiles('${profile}') } }`,
      },
    ],
    [
      'a method of a class that is left out',
      {
        'app/a.ts': `${IMPORTS}@h.Configuration @h.Profile('x') class A { @h.Bean @h.Profile('${profile}') a() { return 1 } }`,
      },
    ],
  ];

  test('names where it is set, and the profile that was meant', () => {
    expect(
      warningsOf({ ...PROD, 'resources/application.properties': '\nharicot.profiles.active=prdo' }),
    ).toEqual(one(/^MISSPELLED_PROFILE: .*"prdo".*application\.properties:2\n +Did you mean "prod"/));
    expect(warningsOf(PROD, { profiles: 'Prod' })).toEqual(one(/"Prod".*scanned-apps\.test\.ts:\d+\n/));
  });

  test.each(users('prod'))('knows a profile from %s', (_, files) => {
    expect(warningsOf(files, { profiles: 'prods' })).toEqual(one(/Did you mean "prod"/));
  });

  test.each(users('prods'))('is quiet on a profile that is used by %s alone', (_, files) => {
    expect(warningsOf({ ...PROD, ...files }, { profiles: 'prods' })).toEqual([]);
  });

  test('takes a word for its short form, and the reverse', () => {
    expect(warningsOf(PROD, { profiles: 'production' })).toEqual(
      one(/"production".*\n +Did you mean "prod"/),
    );
    expect(warningsOf(xml('development'), { profiles: 'dev' })).toEqual(one(/Did you mean "development"/));
  });

  test.each(['prod-eu', 'prod2', 'prodEu', 'user', 'production,prod'])('is quiet on %s', (profiles) => {
    expect(warningsOf(PROD, { profiles: profiles.split(',') })).toEqual([]);
  });

  test('is quiet on siblings and on other words', () => {
    expect(warningsOf(PROD, { profiles: ['eu2', 'uk', 'local'] })).toEqual([]);
  });
});

describe('FILE_OFF_CLASSPATH', () => {
  test.each(['application.yaml', 'src/application-dev.properties'])('names %s', (file) => {
    expect(warningsOf({ [file]: '' })).toEqual(
      one(RegExp(`^FILE_OFF_CLASSPATH: .* ${file}:1\n +Move it to resources/`)),
    );
  });

  test('is quiet on a file that the build copies', () => {
    expect(warningsOf({ 'src/application.yaml': '', 'app/application.yaml': '' })).toEqual([]);
  });

  test.each(['', "@h.Profile('prod')"])('is quiet on a file that a @PropertySource names %s', (profile) => {
    const named = code(
      `@h.Configuration ${profile} @h.PropertySource('file:' + __dirname + '/../application.yaml') class A {}`,
    );
    expect(warningsOf({ ...named, 'application.yaml': 'a: 1' })).toEqual([]);
  });

  test('is quiet in a child, and with a classpath that lies elsewhere', () => {
    const parent = new AnnotationContext([]);
    expect(warningsOf({ 'application.yaml': '' }, { parent })).toEqual([]);
    expect(warningsOf({ 'application.yaml': '' }, { classpath: [] })).toEqual([]);
  });

  test("is quiet on a library's own files", () => {
    const app = tempApp({
      'node_modules/lib/package.json': '{}',
      'node_modules/lib/application.yaml': '',
      'node_modules/lib/dist/config.js': "require('haricot').Configuration((exports.Config = class {}));",
    });
    expect(AnnotationContext.inspect(app.load('node_modules/lib/dist/config.js').Config).warnings).toEqual(
      [],
    );
  });
});

describe('KEY_AS_VALUE and UNSUPPORTED_EXPRESSION', () => {
  const properties = { 'db.url': 'a', DB_URL: 'a', mode: 'a' };
  const inClass = (body: string) => warningsOf(code(`@h.Component class Db { ${body} }`), { properties });

  test('a key is found on a parameter and in a list of keys', () => {
    expect(inClass("constructor(@h.Value('DB_URL') url: string) {}")).toEqual(
      one(/^KEY_AS_VALUE: constructor parameter 1 of Db .*code\.ts:2\n.*\$\{DB_URL\}/),
    );
    const listed = "@h.Component({ inject: [h.value('db.url')] }) class Db { constructor(url: string) {} }";
    expect(warningsOf(code(listed), { properties })).toEqual(one(/^KEY_AS_VALUE/));
  });

  test('an expression is named without its text', () => {
    const warnings = inClass("@h.Value('${pass:#{hunter2}}') pass: string");
    expect(warnings).toEqual(one(/^UNSUPPORTED_EXPRESSION: .*#\{…\}.* Db\.pass .*code\.ts:2\n/));
    expect(warnings[0]).not.toContain('hunter2');
  });

  test('plain words, other texts and names of keys are quiet', () => {
    expect(
      inClass(
        "@h.Value('mode') a: string; @h.Value('example.com') b: string; @h.Value('db.url') settingKey: string",
      ),
    ).toEqual([]);
  });

  test('the advised ways to write a literal give it, quietly', () => {
    const app = tempApp(
      code(
        "@h.Component export class Db { @h.Value('${:db.url}') a: string; @h.Value('${:#}{x}') b: string }",
      ),
    );
    const { Db } = app.load('app/code.ts');
    const { logger, warnings } = collectWarnings();
    expect(new AnnotationContext(Db, { properties, logger }).getBean(Db)).toEqual({ a: 'db.url', b: '#{x}' });
    expect(warnings).toEqual([]);
  });
});
