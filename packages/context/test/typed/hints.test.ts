import { join } from 'node:path';
import { AnnotationContext, type Class, all, ofType, type ContextOptions } from 'haricot';
import ts from 'typescript';
import { component, IMPORTS, tempApp } from '../../../../test-support/apps';
import { problemsOf, thrownBy } from '../support/helpers';

interface Mistake {
  /** Every class that it exports is a bean. If it exports `use`, that is called with the started context. */
  app: string;
  says: string[];
  /** Each way to mend the app is a list of edits. An edit is a text and its replacement. */
  mends: [from: string, to: string][][];
}

const TSCONFIG = join(__dirname, '../../../../test-support/tsconfig.json');
const PRELUDE = `${IMPORTS}
interface Mailer { send(): void }
interface Health { isUp(): boolean }
@h.Configuration @h.EnableTypeInjection export class Config {}
`;
const mailer = (name: string, annotations = '') =>
  `@h.Component ${annotations} export class ${name} implements Mailer { send() {} }\n`;
const SIGNUP = '@h.Component export class Signup { constructor(readonly mailer: Mailer) {} }\n';
const AS_PROVIDER: [string, string] = ['mailer: Mailer', 'mailer: h.Provider<Mailer>'];
const AS_LAZY: [string, string] = ['readonly mailer', '@h.Lazy readonly mailer'];
const QUEUE = `interface Queue<T> { items: T[] }
@h.Component export class Memory<T> implements Queue<T> { items: T[] = []; }
@h.Component export class Worker { constructor(readonly jobs: Queue<Mailer>) {} }
// More beans`;

const MISTAKES: Record<string, Mistake> = {
  'a forgotten @EnableTypeInjection': {
    app: mailer('Smtp') + SIGNUP,
    says: ['\n   Put @EnableTypeInjection on the class that you give to the context'],
    mends: [[['@h.Configuration', '@h.Configuration @h.EnableTypeInjection']]],
  },
  'a missing bean': {
    app: `${SIGNUP}// More beans`,
    says: ['Add @Component to a concrete class', 'return type of a @Bean method', 'mark it with "?"'],
    mends: [
      [['// More beans', mailer('Smtp')]],
      [['Config {}', 'Config { @h.Bean smtp(): Mailer { return { send() {} }; } }']],
      [['mailer: Mailer', 'mailer?: Mailer']],
    ],
  },
  'a class that lacks implements': {
    app: `${SIGNUP}@h.Component export class Smtp { send() {} }`,
    says: ['does not say "implements Mailer"'],
    mends: [[['class Smtp', 'class Smtp implements Mailer']]],
  },
  'two beans for one point': {
    app: mailer('Smtp') + mailer('Log') + SIGNUP,
    says: ['Mark one @Primary, choose one with @Qualifier, or take them all as Mailer[].'],
    mends: [
      [['export class Log', '@h.Primary export class Log']],
      [['readonly mailer', "@h.Qualifier('log') readonly mailer"]],
      [['mailer: Mailer', 'mailer: Mailer[]']],
    ],
  },
  'a cycle of constructors': {
    app: `${SIGNUP}@h.Component export class Smtp implements Mailer { constructor(_signup: Signup) {} send() {} }`,
    says: ['Inject Mailer as Provider<Mailer> or with @Lazy, or into a field.'],
    mends: [[AS_PROVIDER], [AS_LAZY]],
  },
  'a captive bean': {
    app: mailer('Smtp', "@h.Scope('request')") + SIGNUP,
    says: ['Inject it as Provider<Mailer> or with @Lazy, or give Signup the scope "request".'],
    mends: [[AS_PROVIDER], [AS_LAZY], [['export class Signup', "@h.Scope('request') export class Signup"]]],
  },
  'a captive bean in a field': {
    app: `${mailer('Smtp', "@h.Scope('request')")}@h.Component export class Signup { @h.Autowired mailer: Mailer; }`,
    says: ['Inject it as Provider<Mailer> or with @Lazy'],
    mends: [[AS_PROVIDER], [['@h.Autowired', '@h.Autowired @h.Lazy']]],
  },
  'a call of a scoped @Bean method': {
    app: `@h.Configuration export class Mail {
      @h.Bean @h.Scope('request') smtp(): Mailer { return { send() {} }; }
      @h.Bean outbox(): object { return { via: this.smtp() }; }
    }`,
    says: ['Declare a parameter as Provider<Mailer> or with @Lazy instead.'],
    mends: ['via: h.Provider<Mailer>', '@h.Lazy via: Mailer'].map((parameter) => [
      ['outbox()', `outbox(${parameter})`],
      ['via: this.smtp()', 'via'],
    ]),
  },
  'a lazy proxy of an async bean': {
    app: `@h.Configuration export class Mail { @h.Bean @h.Lazy async smtp(): Promise<Mailer> { return { send() {} }; } }
      @h.Component export class Signup { constructor(@h.Lazy readonly mailer: Mailer) {} }
      export const use = (context: h.AnnotationContext) => context.getBean(Signup).mailer.send();`,
    says: ['Inject Provider<Mailer> in place of @Lazy, and await its getAsync().'],
    mends: [[['@h.Lazy readonly', 'readonly'], AS_PROVIDER, ['.send();', '.getAsync();']]],
  },
  'a replaced bean in a cycle': {
    app: `@h.Component export class Smtp implements Mailer { @h.Autowired health: Health; send() {} }
      @h.Component export class Probe implements Health { @h.Autowired mailer: Mailer; isUp() { return true; } }
      @h.Component export class Wrapper {
        postProcessAfterInitialization(bean: object) { return bean instanceof Smtp ? new Proxy(bean, {}) : bean; }
      }`,
    says: ['Inject it as Provider<Mailer> or with @Lazy there.'],
    mends: [[AS_PROVIDER], [['@h.Autowired mailer', '@h.Autowired @h.Lazy mailer']]],
  },
  'an open generic component': {
    app: QUEUE,
    says: ['in a subclass or as the return type of a @Bean method, and take @Component off Memory.'],
    mends: [
      '@h.Component export class Jobs extends Memory<Mailer> {}',
      '@h.Configuration export class Queues { @h.Bean jobs(): Queue<Mailer> { return new Memory(); } }',
    ].map((bean) => [
      ['// More beans', bean],
      ['@h.Component export class Memory', 'class Memory'],
    ]),
  },
  'a bean that is itself the list': {
    app: `@h.Configuration export class Mail { @h.Bean spares(): Mailer[] { return []; } }
      @h.Component export class Signup { constructor(readonly mailers: Mailer[]) {} }`,
    says: ["Write @Autowired('its name') for that bean, or give it autowireCandidate: false"],
    mends: [
      [['readonly mailers', "@h.Autowired('spares') readonly mailers"]],
      [['@h.Bean', '@h.Bean({ autowireCandidate: false })']],
    ],
  },
  "a type's name as a bean's name": {
    app: `${mailer('Smtp')}export const use = (context: h.AnnotationContext) => context.getBean('Mailer');`,
    says: ['Mailer is a type of the bean "smtp"', "ofType<Mailer>('Mailer')"],
    mends: [[["'Mailer'", "'smtp'"]], [["'Mailer'", "h.ofType<Mailer>('Mailer')"]]],
  },
  'a fallback that gave way for another interface': {
    app: `${SIGNUP}@h.Component export class Database implements Health { isUp() { return true; } }
      @h.Component @h.ConditionalOnMissingBean
      export class Log implements Mailer, Health { send() {} isUp() { return true; } }`,
    says: ["Narrow its condition: @ConditionalOnMissingBean({ type: ofType('Mailer') })."],
    mends: [[['OnMissingBean', "OnMissingBean({ type: h.ofType('Mailer') })"]]],
  },
  'the class of a fallback that gave way': {
    app: mailer('Smtp') + mailer('Log', '@h.ConditionalOnMissingBean') + SIGNUP.replace('Mailer', 'Log'),
    says: ['Ask for Mailer instead.'],
    mends: [[['mailer: Log', 'mailer: Mailer']]],
  },
};

const sourceOf = (name: string) =>
  (name.includes('@EnableTypeInjection') ? PRELUDE.replace('@h.EnableTypeInjection', '') : PRELUDE) +
  MISTAKES[name]!.app;

const mendedSourcesOf = (name: string) =>
  MISTAKES[name]!.mends.map((edits) =>
    edits.reduce((source, [from, to]) => source.replace(from, to), sourceOf(name)),
  );

let runs = 0;

function run(source: string): unknown {
  const { use, ...classes } = tempApp({
    'app.ts': source,
    // Packages of one name have the same types, so a hint would name the components of earlier apps.
    'package.json': JSON.stringify({ name: `app-${++runs}` }),
    'tsconfig.json': JSON.stringify({ extends: TSCONFIG }),
  }).load('app.ts');
  const context = new AnnotationContext(Object.values<Class>(classes));
  return use?.(context);
}

test.each(Object.keys(MISTAKES))('the hint for %s works', async (name) => {
  const { message } = thrownBy(() => run(sourceOf(name)));
  for (const words of MISTAKES[name]!.says) expect(message).toContain(words);
  if (!name.includes('@EnableTypeInjection'))
    expect(message).not.toMatch(/\b(lazy|provider|all|optional|qualified)\(/);
  for (const source of mendedSourcesOf(name)) await run(source);
});

test('every mended app compiles', () => {
  const sources = Object.keys(MISTAKES).flatMap(mendedSourcesOf);
  const app = tempApp(Object.fromEntries(sources.map((source, index) => [`${index}.ts`, source])));
  const files = sources.map((_, index) => app.path(`${index}.ts`));
  const { options } = ts.getParsedCommandLineOfConfigFile(
    TSCONFIG,
    {},
    { ...ts.sys, onUnRecoverableConfigFileDiagnostic: () => {} },
  )!;
  const program = ts.createProgram(files, options);
  const errors = files.flatMap((file) => program.getSemanticDiagnostics(program.getSourceFile(file)));
  expect(errors.map(({ messageText }) => messageText)).toEqual([]);
});

test('a point with a key keeps the hints for keys, also under @EnableTypeInjection', () => {
  const keyed = SIGNUP.replace('readonly', "@h.Autowired('smtp') readonly");
  expect(() => run(PRELUDE + mailer('Smtp', "@h.Scope('request')") + keyed)).toThrow(
    'Inject it with provider() or lazy()',
  );
});

test.each<ContextOptions>([
  {},
  { only: [all(ofType('Mailer'))] },
  { only: [ofType('Job')] },
  { overrides: [[ofType('Job'), {}]] },
])('beans with no stamps are one problem, and their dependents add none: %j', (options) => {
  const app = tempApp({
    'app.ts': PRELUDE + SIGNUP,
    'parts.js': `const h = require('haricot');
      ${[...'ABCDEFG'].map((name) => `class ${name} { send() {} }\nh.Component(${name});\nexports.${name} = ${name};`).join('\n')}`,
  });
  const problems = problemsOf(
    Object.values<Class>({ ...app.load('app.ts'), ...app.load('parts.js') }),
    options,
  );
  expect(problems).toMatchObject([{ code: 'UNKNOWN_TYPE', bean: 'a' }]);
  expect(problems[0]!.message).toContain(
    '7 beans need the same fix: A, B, C, D, E, and 2 more\nRun "haricot',
  );
});

test('a tsconfig.json that cannot be read is one problem, however many files lie under it', () => {
  const files = { 'app.ts': PRELUDE + SIGNUP, 'a.ts': component('A'), 'deep/b.ts': component('B') };
  const app = tempApp({ ...files, 'tsconfig.json': '{ "compilerOptions": ' });
  const problems = problemsOf(Object.keys(files).flatMap((file) => Object.values<Class>(app.load(file))));
  expect(problems).toHaveLength(1);
  expect(problems[0]!.message).toMatch(/4 beans need the same fix: Config, Signup, A, B\n.*tsconfig\.json/);
});

test("an override under a type's name is told of the bean that has the type", () => {
  const classes = Object.values<Class>(tempApp({ 'app.ts': PRELUDE + mailer('Smtp') }).load('app.ts'));
  expect(problemsOf(classes, { overrides: [['Mailer', {}]] })[0]!.message).toContain(
    'Mailer is a type of the bean "smtp"',
  );
});

describe('beside a bean whose profile is not active', () => {
  const SMTP = mailer('Smtp', "@h.Profile('prod')");
  const PLAIN = { 'plain.ts': 'export class Plain implements Mailer { send() {} }' };
  const messageOf = (beans: string, files = {}) => {
    const app = tempApp({ 'app.ts': `${PRELUDE}@h.ComponentScan ${SIGNUP}${beans}`, ...files });
    return problemsOf(Object.values<Class>(app.load('app.ts')))[0]!.message;
  };

  test('a class without @Component is named, with its fix', () => {
    expect(messageOf(SMTP, PLAIN)).toMatch(
      /Activate that profile.*\nPlain has no @Component .*plain\.ts:1\nAdd @Component to it/,
    );
  });

  test('a class that the inactive @Bean method may make is not named', () => {
    const beans = `@h.Configuration export class Beans { @h.Bean @h.Profile('prod') plain(): Mailer { return null!; } }`;
    expect(messageOf(beans, PLAIN)).toMatch(/Activate that profile.*$/);
  });

  test('a class without "implements" gets its own fix', () => {
    expect(messageOf(`${SMTP}@h.Component export class Plain { send() {} }`)).toMatch(
      /Activate that profile.*\nAdd "implements Mailer" to Plain/,
    );
  });
});

test('an async @Bean method is told to return a promise', () => {
  const app = `${PRELUDE}export class Database {}
    @h.Component export class Guestbook { constructor(readonly database: Database) {} }
    @h.Configuration export class Beans { @h.Bean async database() { return Promise.resolve(new Database()); } }`;
  const { Config, Guestbook, Beans } = tempApp({ 'app.ts': app }).load('app.ts');
  expect(problemsOf([Config, Guestbook, Beans])[0]!.message).toContain(
    'For an async method, write Promise<Database>.',
  );
});

test('in compiled code, a base class is not told to become a component', () => {
  const app = tempApp({
    'clock.js': 'class Clock {}\nclass Quartz extends Clock {}\nexports.Clock = Clock;',
    'app.js': `const h = require('haricot');
      class Greeter {}
      h.ComponentScan(Greeter);
      h.Component({ inject: [require('./clock.js').Clock] })(Greeter);
      exports.Greeter = Greeter;`,
  });
  const { message } = problemsOf(app.load('app.js').Greeter)[0]!;
  expect(message).toContain('Quartz has no @Component');
  expect(message).not.toContain('Clock has no @Component');
});
