import fs from 'node:fs';
import AdmZip from 'adm-zip';
import { ClassPathXmlApplicationContext } from 'haricot';
import { tempFolder } from '../../../../test-support/files';
import { collectWarnings, thrownBy } from '../../../context/test/support/helpers';

const SPRING = 'http://www.springframework.org/schema';
const NAMESPACES = ['context', 'p', 'c', 'util', 'tx'].map((name) => `xmlns:${name}="${SPRING}/${name}"`);
const SUPPORT = 'org.springframework.context.support';

const { warnings, logger } = collectWarnings();
beforeEach(() => void warnings.splice(0));

function start(body: string): ClassPathXmlApplicationContext {
  const folder = tempFolder({
    'Box.js': 'exports.Box = class Box {};',
    'texts.properties': 'hi=Hello',
    'i18n/errors.properties': 'no=Never',
    'app.xml': `<beans xmlns="${SPRING}/beans" ${NAMESPACES.join(' ')}>\n${body}</beans>`,
  });
  return new ClassPathXmlApplicationContext('app.xml', { classpath: [folder], logger });
}
const box = (body: string) => `<bean id="box" class="Box">${body}</bean>`;
const holding = (value: string) => box(`<property name="held">${value}</property>`);
const source = (type: string, body: string) => `<bean id="messageSource" class="${type}">${body}</bean>`;

test('a <key> holds any value', () => {
  const context = start(
    `<bean id="other" class="Box"/>${holding(`<map key-type="int">
      <entry><key><value>1</value></key><value>one</value></entry>
      <entry value="bean"><key><description>A bean.</description><ref bean="other"/></key></entry>
      <entry><null/><key><value type="boolean">on</value></key></entry></map>`)}`,
  );
  expect([...context.getBean<{ held: Map<unknown, unknown> }>('box').held]).toEqual([
    [1, 'one'],
    [context.getBean('other'), 'bean'],
    [true, null],
  ]);
});

describe.each([
  'haricot#ResourceBundleMessageSource',
  `${SUPPORT}.ResourceBundleMessageSource`,
  `${SUPPORT}.ReloadableResourceBundleMessageSource`,
])('%s', (type) => {
  test.each([
    '<property name="basenames" value="texts, i18n.errors"/>',
    '<property name="basenames"><list><value>classpath:texts</value><value>i18n/errors</value></list></property>',
    '<constructor-arg><list><value>texts</value><value>i18n/errors</value></list></constructor-arg>',
  ])('takes %s', (body) => {
    const context = start(source(type, `${body}<property name="defaultEncoding" value="UTF-8"/>`));
    expect([context.getMessage('hi'), context.getMessage('no')]).toEqual(['Hello', 'Never']);
    expect(warnings).toEqual([]);
  });
});

test('a message source takes a basename and a parent', () => {
  const type = `${SUPPORT}.ResourceBundleMessageSource`;
  const context = start(`<bean id="base" class="${type}" p:basename="i18n.errors"/>
    <bean id="messageSource" class="${type}" p:basename="\${bundle:texts}" p:parentMessageSource-ref="base"/>`);
  expect([context.getMessage('hi'), context.getMessage('no')]).toEqual(['Hello', 'Never']);
});

test.each([
  [
    source(
      'haricot#ResourceBundleMessageSource',
      '<property name="basename" value="texts"/><property name="cacheSeconds" value="5"/>',
    ),
    'IGNORED_SETTING',
  ],
  [holding('<value>#{1 +\n1}</value>'), 'UNSUPPORTED_EXPRESSION'],
  [holding('<props><prop key="#{a}">1</prop></props>'), 'UNSUPPORTED_EXPRESSION'],
])('what has no effect gets a warning: %s', (body, code) => {
  start(body);
  expect(warnings).toEqual([expect.stringMatching(`${code}: .*app.xml:2\n`)]);
});

test.each([
  [holding('<map><entry key="a" value="1"><key><value>b</value></key></entry></map>'), '<key>, and has 2'],
  [holding('<map><entry value="1"><key/></entry></map>'), '<key> needs exactly one'],
  [holding('<ref local="box"/>'), '"local"'],
  [holding('<util:constant static-field="a.B"/>'), '<util:constant'],
  [box('<lookup-method name="make" bean="box"/>'), '<lookup-method>'],
  [box('<meta key="a" value="b"/>'), '<meta>'],
  [box('<qualifier type="a.Genre" value="b"/>'), '"type"'],
  [box('<property name="a.b" value="1"/>'), '"a.b"'],
  ['<bean class="Box" c:size="1"/>', '"c:size'],
  ['<bean class="Box" singleton="false"/>', '"singleton"'],
  ['<beans default-autowire="byName"/>', '"default-autowire"'],
  ['<tx:annotation-driven/>', '<tx:annotation-driven'],
  ['<context:property-placeholder ignore-unresolvable="true"/>', '"ignore-unresolvable"'],
  ['<context:component-scan base-package="a"><context:exclude-filter/></context:component-scan>', 'exclude'],
  [`<bean class="${SUPPORT}.PropertySourcesPlaceholderConfigurer"/>`, '<context:property-placeholder>'],
  [source(`${SUPPORT}.ResourceBundleMessageSource`, ''), '"basename"'],
  ['<!-- a & b', 'malformed XML: unclosed tag'],
])('%s is refused by name, with its line', (body, name) => {
  const { message } = thrownBy(() => start(body));
  expect(message).toContain('app.xml:2: ');
  expect(message).toContain(name);
});

test('an alias of no bean is reported with its line', () => {
  expect(thrownBy(() => start('<alias name="ghost" alias="a"/>')).message).toMatch(/"ghost".*app\.xml:2/);
});

test('the files of an archive are checked once, however many classes come from it', () => {
  const statCalls = (count: number): number => {
    const zip = new AdmZip();
    const names = Array.from({ length: count }, (_, index) => `C${index}`);
    for (const name of names) zip.addFile(`p/${name}.js`, Buffer.from(`exports.${name} = class {};`));
    const folder = tempFolder({
      'a.zip': zip.toBuffer(),
      'app.xml': `<beans>${names.map((name) => `<bean class="p.${name}"/>`).join('')}</beans>`,
    });
    process.env.HARICOT_CACHE_DIR = tempFolder();
    const spy = jest.spyOn(fs, 'statSync');
    new ClassPathXmlApplicationContext('app.xml', { classpath: [folder, `${folder}/a.zip`] });
    const { length } = spy.mock.calls;
    spy.mockRestore();
    return length;
  };
  expect(statCalls(80)).toBeLessThan(statCalls(20) * 6);
});
