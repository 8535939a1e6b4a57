import { EventEmitter } from 'node:events';
import { writeFileSync } from 'node:fs';
import { relative } from 'node:path';
import {
  AnnotationContext,
  Bean,
  ClassPathXmlApplicationContext,
  Component,
  Autowired,
  FileSystemXmlApplicationContext,
  ImportResource,
} from 'haricot';
import AdmZip from 'adm-zip';
import { component, IMPORTS, tempApp } from '../../../../test-support/apps';
import { tempFolder } from '../../../../test-support/files';
import { thrownBy } from '../../../context/test/support/helpers';

const SPRING = 'http://www.springframework.org/schema';
const beans = (body: string) =>
  `<beans xmlns="${SPRING}/beans" xmlns:context="${SPRING}/context" xmlns:p="${SPRING}/p">\n${body}\n</beans>`;
const BOX =
  'exports.Box = class Box { size = 0; constructor(...args) { this.args = args; } end() { this.ended = true; } };';
const box = (id: string, rest = '') => `<bean id="${id}" class="lib.Box">${rest}</bean>`;

function start(body: string | Buffer, files: Record<string, string> = {}) {
  const folder = tempFolder({
    'lib/Box.js': BOX,
    'app.xml': typeof body === 'string' ? beans(body) : body,
    ...files,
  });
  return new ClassPathXmlApplicationContext('app.xml', { classpath: [folder] });
}
type Box = { args: unknown[]; size: unknown; ended?: boolean };

test('a class is named by classpath, by relative module, by package, or as a built-in', () => {
  const context = start(
    `${box('a')}<bean id="b" class="./lib/Box.js#Box"/><bean id="c" class="pool#Pool"/><bean id="d" class="node:events#EventEmitter"/>`,
    { 'node_modules/pool/index.js': 'module.exports = class Pool {};' },
  );
  expect([...'abc'].map((name) => context.getType(name)!.name)).toEqual(['Box', 'Box', 'Pool']);
  expect([context.getType('b'), context.getType('d')]).toEqual([context.getType('a'), EventEmitter]);
});

test('text converts by a type attribute, else by metadata, else as the initial value shows', () => {
  const typed = `${IMPORTS}@h.Component export class Typed { @h.Value('1') limit: number; label?: string; mode = '';
    constructor(readonly name: string, readonly port: number) {} setMode(mode: string) { this.mode = mode.toUpperCase(); } }`;
  const context = start(
    `${box('box', '<constructor-arg value="1"/><constructor-arg type="int" value="2"/><constructor-arg><list value-type="java.lang.Boolean"><value>on</value></list></constructor-arg><property name="size" value="3"/>')}
     <bean id="typed" class="Typed" p:limit="4" p:label="5" p:mode="fast"><constructor-arg type="int" value="6"/><constructor-arg value="7"/></bean>`,
    { 'Typed.ts': typed },
  );
  expect(context.getBean('box')).toEqual({ args: ['1', 2, [true]], size: 3 });
  expect(context.getBean('typed')).toEqual({ limit: 4, label: '5', mode: 'FAST', name: '7', port: 6 });
});

test("classpath*: merges every root's file, in folders and archives", () => {
  const zip = new AdmZip();
  zip.addFile(
    'conf/app.xml',
    Buffer.from(beans('<import resource="more/*.xml"/><bean id="b" class="../Own.js#Own"/>')),
  );
  zip.addFile('conf/more/c.xml', Buffer.from(beans('<bean id="c" class="Own"/>')));
  zip.addFile('Own.js', Buffer.from('exports.Own = class Own {};'));
  const folder = tempFolder({
    'app/lib/Box.js': BOX,
    'app/conf/app.xml': beans(box('a')),
    'plugin.zip': zip.toBuffer(),
  });
  process.env.HARICOT_CACHE_DIR = tempFolder();
  const options = { classpath: [`${folder}/app`, `${folder}/plugin.zip`] };
  const context = new ClassPathXmlApplicationContext(
    ['classpath*:conf/app.xml', 'classpath*:none.xml', 'none-*.xml'],
    options,
  );
  expect(context.getBeanDefinitionNames()).toEqual(['a', 'c', 'b']);
  expect(context.getType('b')).toBe(context.getType('c'));
  expect(thrownBy(() => new ClassPathXmlApplicationContext('none.xml', options)).code).toBe(
    'RESOURCE_NOT_FOUND',
  );
});

test('an XML context can be refreshed again, from the file system', async () => {
  const app = tempApp({
    'Box.js': BOX,
    'app.xml': beans('<bean id="old" class="./Box.js#Box" destroy-method="end"/>'),
  });
  const context = await FileSystemXmlApplicationContext.create(relative('.', app.path('app.xml')));
  const old = context.getBean<Box>('old');
  writeFileSync(app.path('app.xml'), beans('<bean id="new" class="./Box.js#Box"/>'));
  context.refresh();
  expect([old.ended, context.getBeanDefinitionNames(), context.isActive()]).toEqual([true, ['new'], true]);
  expect(thrownBy(() => context.getBean('old')).code).toBe('NO_SUCH_BEAN');
  expect(context.getResource(relative('.', app.path('Box.js'))).exists()).toBe(true);
});

test('XML and annotations wire each other, and XML replaces a @Bean of its name', () => {
  const app = tempApp({
    'lib/Box.js': BOX,
    'parts/a.ts': component('Scanned'),
    'app.xml': beans(
      `<context:component-scan base-package="./parts"/>${box('box', '<constructor-arg ref="scanned"/>')}`,
    ),
  });
  @Component
  @ImportResource('classpath:app.xml')
  class Config {
    @Autowired('box') held: Box;
    @Bean box() {
      return 'replaced';
    }
  }
  expect(new AnnotationContext(Config, { classpath: [app.folder] }).getBean(Config).held.args).toEqual([
    expect.any(app.load('parts/a.ts').Scanned),
  ]);
});

test('a <bean> replaces a scanned component, and an alias, of its name', () => {
  const context = start(
    `<context:component-scan base-package="app"/><bean id="first" name="mailer" class="lib.Box"/>
     <beans>${box('mailer')}</beans><alias name="\${impl:first}" alias="chosen"/>`,
    { 'app/Mailer.ts': component('Mailer') },
  );
  expect([context.getBeanDefinitionNames(), context.getAliases('first')]).toEqual([
    ['first', 'mailer'],
    ['chosen'],
  ]);
});

test("a merged list keeps its parent's value-type", () => {
  const context = start(
    `${box('base', '<property name="size"><list value-type="int"><value>1</value></list></property>')}
     <bean id="a" parent="base"><property name="size"><list merge="true"><value>2</value></list></property></bean>`,
  );
  expect(context.getBean<Box>('a').size).toEqual([1, 2]);
});

test('references find their parameters by type', () => {
  const pair = `${IMPORTS}export class A {}\nexport class B {}\n@h.Component export class Pair { constructor(readonly a: A, readonly b: B, readonly more: unknown) {} }`;
  const context = start(
    `<bean id="a" class="./p.ts#A"/><bean id="b" class="./p.ts#B"/><bean id="pair" class="./p.ts#Pair">
      <constructor-arg><list value-type="demo.A"><ref bean="a"/></list></constructor-arg>
      <constructor-arg type="demo.B" ref="b"/><constructor-arg type="demo.A" ref="a"/></bean>`,
    { 'p.ts': pair },
  );
  expect(Object.values(context.getBean<object>('pair')).map((each) => each.constructor.name)).toEqual([
    'A',
    'B',
    'Array',
  ]);
});

test.each([
  '<beans default-destroy-method="close"><bean id="a" class="Both"/></beans>',
  '<bean id="a" class="Both" destroy-method="(inferred)"/>',
])('%s closes once', async (body) => {
  const context = start(body, {
    'Both.js':
      "exports.Both = class { calls = []; close() { this.calls.push('close'); } [Symbol.dispose]() { this.calls.push('dispose'); } };",
  });
  const { calls } = context.getBean<{ calls: string[] }>('a');
  await context.close();
  expect(calls).toEqual(['close']);
});

test("a factory method's result of unknown type is found by name only", () => {
  const context = start('<bean id="made" class="Maker" factory-method="make"/>', {
    'Maker.js': 'exports.Maker = class { static make() { return new Map(); } };',
  });
  expect([context.getBean('made'), context.getBeanNamesForType(Map)]).toEqual([new Map(), []]);
});

test.each([
  [
    'UTF-16',
    (text: string) => Buffer.from(`\ufeff<?xml version="1.0" encoding="UTF-16"?>${text}`, 'utf16le'),
  ],
  ['a BOM and CRLF', (text: string) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`)],
  [
    'windows-1252, though it says UTF-8',
    (text: string) =>
      Buffer.from(`\n<?xml version="1.0" encoding="UTF-8"?>${text.replace('€', '\x80')}`, 'latin1'),
  ],
  [
    'a declared code page',
    (text: string) =>
      Buffer.from(`<?xml version="1.0" encoding="ISO-8859-15"?>${text.replace('€', '\xa4')}`, 'latin1'),
  ],
])('a file in %s reads the same', (_name, encode) => {
  expect(start(encode(beans(box('a', '<constructor-arg value="größe €"/>')))).getBean<Box>('a').args).toEqual(
    ['größe €'],
  );
});

test.each<[string, string, RegExp, Record<string, string>?]>([
  ['<bena id="a"/>', 'INVALID_FORMAT', /app\.xml:2: <bena> is not supported in <beans>. Did you mean "bean/],
  [
    '\n<bean\n class="lib.Box" autowire="byName"/>',
    'INVALID_FORMAT',
    /app\.xml:3: the attribute "autowire" of <bean> is not supported/,
  ],
  [
    '<aop:config xmlns:aop="urn:aop"/>',
    'INVALID_FORMAT',
    /app\.xml:2: <aop:config \(urn:aop\)> is not supported/,
  ],
  [box('a', 'stray'), 'INVALID_FORMAT', /app\.xml:2: <bean> cannot hold text/],
  ['<bean class="lib.Box">', 'INVALID_FORMAT', /app\.xml:3: malformed XML/],
  ['<bean id="a & b"/>\n\n', 'INVALID_FORMAT', /app\.xml:2: malformed XML: write "&" as "&amp;"/],
  [box('&secret;'), 'INVALID_FORMAT', /app\.xml:2: malformed XML: undefined entity/],
  [
    box('a', '<constructor-arg value="#{1 + 1}"/>'),
    'INVALID_FORMAT',
    /app\.xml:2: an expression in #\{…\} is not supported/,
  ],
  ['<bean id="a"/>', 'INVALID_FORMAT', /app\.xml:2: <bean> needs a "class"/],
  [
    '<bean class="lib.Box" lazy-init="maybe"/>',
    'INVALID_FORMAT',
    /app\.xml:2: "lazy-init" must be true or false/,
  ],
  [
    box('a', '<property name="x" value="1" ref="a"/>'),
    'INVALID_FORMAT',
    /app\.xml:2: <property> needs exactly one/,
  ],
  [
    box('a', '<property name="__proto__" value="1"/>'),
    'INVALID_FORMAT',
    /app\.xml:2: "__proto__" is not supported/,
  ],
  [
    box('a', '<constructor-arg index="1" value="1"/>'),
    'INVALID_FORMAT',
    /app\.xml:2: the index "1" leaves a gap/,
  ],
  [
    '<import resource="b.xml"/>',
    'INVALID_FORMAT',
    /b\.xml:2: the import is cyclic: .*app\.xml → .*b\.xml → .*app\.xml/,
    { 'b.xml': beans('<import resource="./app.xml"/>') },
  ],
  ['<import resource="none.xml"/>', 'RESOURCE_NOT_FOUND', /app\.xml:2: .*none\.xml/],
  [
    '<bean class="lib.Bax"/>',
    'UNKNOWN_TYPE',
    /app\.xml:2: the class "lib.Bax" is unknown: there is no module lib\/Bax/,
  ],
  [
    '<bean class="./lib/Box.js#Boxx"/>',
    'UNKNOWN_TYPE',
    /app\.xml:2: .*exports no class Boxx. Did you mean Box/,
  ],
  ['<bean class="Bad"/>', 'SCAN_FAILED', /app\.xml:2: .*boom/, { 'Bad.js': 'throw new Error("boom");' }],
  ['<bean class="${type}"/>', 'UNRESOLVED_PLACEHOLDER', /app\.xml:2: .*"type"/],
  ['<bean id="a" parent="a"/>', 'CIRCULAR_DEPENDENCY', /app\.xml:2: the parent "a" leads back/],
  [`${box('a')}\n${box('a')}`, 'WIRING', /DUPLICATE_BEAN[^]*app\.xml:2\n.*app\.xml:3/],
  [
    box('a', '<constructor-arg><idref bean="ghost"/></constructor-arg>'),
    'WIRING',
    /no bean is named "ghost"\n.*app\.xml:2/,
  ],
  [
    '<bean class="lib.Box" init-method="begin"/>',
    'WIRING',
    /Box has no instance method begin\(\)\n.*app\.xml:2/,
  ],
  [
    box('a', '<property name="size" value="80,5"/>'),
    'BEAN_CREATION',
    /property size: the value is not a number[^]*app\.xml:2/,
  ],
  [
    box('a', `<constructor-arg>${'<list>'.repeat(200)}`),
    'LIMIT_EXCEEDED',
    /app\.xml:2: it nests more than 100/,
  ],
])('mistake %# is an error with the file and the line', (...[body, code, message, files]) => {
  expect(thrownBy(() => start(body, files))).toMatchObject({ code, message: expect.stringMatching(message) });
});
