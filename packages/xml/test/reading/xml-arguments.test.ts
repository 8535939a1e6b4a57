import { ClassPathXmlApplicationContext, type ApplicationContext } from 'haricot';
import { IMPORTS } from '../../../../test-support/apps';
import { tempFolder } from '../../../../test-support/files';
import { collectWarnings, thrownBy } from '../../../context/test/support/helpers';

const SHOP = `${IMPORTS}
export class Store { save() {} load() {} }
export class SqlStore extends Store {}
export class FakeStore { save() {} load() {} }
export class HalfStore { save() {} }
export class Remote { constructor() { return new Proxy(this, {}); } }
export class Mailer { send() {} }
export abstract class Clock { abstract now(): number; }
export class FixedClock implements Clock { now() { return 0; } }
export class StoreFactory extends h.FactoryBean { static objectType = Store; getObject() { return new Store(); } }
const emits = (..._: unknown[]) => {};
export class Makers {
  static store() { return new Store(); }
  static mailer() { return new Mailer(); }
  @emits static orders(store: Store, mailer: Mailer) { return { args: [store, mailer] }; }
}
class Takes { args: unknown[]; constructor(...args: unknown[]) { this.args = args; } }
@h.Component export class Orders extends Takes { constructor(a: Store, b: Mailer) { super(a, b); } }
export class Heir extends Orders {}
export class Reversed extends Orders { constructor(b: Mailer, a: Store) { super(a, b); } }
@h.Component export class Mixed extends Takes { constructor(a: number, b: Store, c: string, d: string[]) { super(a, b, c, d); } }
@h.Component export class Twins extends Takes { constructor(a: Store, b: Store, c: Mailer) { super(a, b, c); } }
@h.Component export class Narrow extends Takes { constructor(a: Store, b: SqlStore) { super(a, b); } }
@h.Component export class Loose extends Takes { constructor(a: Store, b: unknown) { super(a, b); } }
@h.Component export class Timed extends Takes { constructor(a: Clock, b: Store) { super(a, b); } }
export class Plain extends Takes {}
export class Outbox extends Mailer { async open() {} }`;

const bean = (id: string, type: string, body = '', more = '') =>
  `<bean id="${id}" class="./shop.ts#${type}" ${more}>${body}</bean>`;
const refs = (...names: string[]) => names.map((name) => `<constructor-arg ref="${name}"/>`).join('');
const text = (value: string) => `<constructor-arg value="${value}"/>`;
const COMMON = [
  bean('store', 'Store', '', 'primary="true"'),
  bean('sql', 'SqlStore'),
  bean('fake', 'FakeStore'),
  bean('half', 'HalfStore'),
  bean('mailer', 'Mailer'),
  bean('clock', 'FixedClock'),
  bean('product', 'StoreFactory'),
  bean('madeStore', 'Makers', '', 'factory-method="store"'),
  bean('madeMailer', 'Makers', '', 'factory-method="mailer"'),
  '<alias name="mailer" alias="post"/>',
].join('');

const { warnings, logger } = collectWarnings();
beforeEach(() => void warnings.splice(0));

function start(body: string): ClassPathXmlApplicationContext {
  const folder = tempFolder({ 'shop.ts': SHOP, 'app.xml': `<beans>${COMMON}\n${body}</beans>` });
  return new ClassPathXmlApplicationContext('app.xml', { classpath: [folder], logger });
}

/** A bean stands as its name or, if it has none, as its class. */
function argumentsOf(context: ApplicationContext, owner = context): unknown[] {
  const names = owner.getBeanDefinitionNames().filter((name) => !['it', 'base'].includes(name));
  return context.getBean<{ args: unknown[] }>('it').args.map((arg) => {
    if (typeof arg !== 'object' || arg === null || Array.isArray(arg)) return arg;
    return names.find((name) => owner.getBean(name) === arg) ?? arg.constructor.name;
  });
}

test.each<[string, string, unknown[]]>([
  ['swapped references', bean('it', 'Orders', refs('mailer', 'store')), ['store', 'mailer']],
  ['an alias and a subclass', bean('it', 'Orders', refs('post', 'sql')), ['sql', 'mailer']],
  ["a FactoryBean's product", bean('it', 'Orders', refs('mailer', 'product')), ['product', 'mailer']],
  ['one result of unknown type', bean('it', 'Orders', refs('madeMailer', 'store')), ['store', 'madeMailer']],
  ['two such results', bean('it', 'Orders', refs('madeStore', 'madeMailer')), ['madeStore', 'madeMailer']],
  [
    'an inner bean',
    bean('it', 'Orders', `<constructor-arg>${bean('x', 'Mailer')}</constructor-arg>${refs('store')}`),
    ['store', 'Mailer'],
  ],
  [
    'null',
    bean('it', 'Orders', `${refs('mailer')}<constructor-arg><null/></constructor-arg>`),
    [null, 'mailer'],
  ],
  [
    "a parent's arguments",
    `${bean('base', 'Orders', refs('mailer'), 'abstract="true"')}<bean id="it" parent="base">${refs('sql')}</bean>`,
    ['sql', 'mailer'],
  ],
  [
    'a factory method',
    bean('it', 'Makers', refs('mailer', 'store'), 'factory-method="orders"'),
    ['store', 'mailer'],
  ],
  ['a prototype', bean('it', 'Orders', refs('mailer', 'sql'), 'scope="prototype"'), ['sql', 'mailer']],
  ['an inherited constructor', bean('it', 'Heir', refs('mailer', 'store')), ['store', 'mailer']],
  ["a subclass's own constructor", bean('it', 'Reversed', refs('mailer', 'store')), ['store', 'mailer']],
  [
    'values among references',
    bean(
      'it',
      'Mixed',
      `${refs('store')}<constructor-arg><list><value>x</value></list></constructor-arg>${text('1')}${text('2')}`,
    ),
    [1, 'store', '2', ['x']],
  ],
  ['two of one type', bean('it', 'Twins', refs('mailer', 'sql', 'store')), ['sql', 'store', 'mailer']],
  [
    'an index among them',
    bean('it', 'Twins', `${refs('mailer', 'sql')}<constructor-arg index="0" ref="store"/>`),
    ['store', 'sql', 'mailer'],
  ],
  ['a subclass that one parameter needs', bean('it', 'Narrow', refs('sql', 'store')), ['store', 'sql']],
  ['a parameter that is left out', bean('it', 'Orders', refs('mailer')), ['store', 'mailer']],
  ['a class with the same methods', bean('it', 'Loose', refs('fake', 'store')), ['fake', 'store']],
  ['such a class, swapped', bean('it', 'Orders', refs('mailer', 'fake')), ['fake', 'mailer']],
  ['an implemented abstract class', bean('it', 'Timed', refs('clock', 'store')), ['clock', 'store']],
  ['no metadata', bean('it', 'Plain', refs('mailer', 'store')), ['mailer', 'store']],
])('arguments find their parameters: %s', (_name, body, expected) => {
  const context = start(body);
  expect(argumentsOf(context)).toEqual(expected);
  expect(warnings).toEqual([]);
});

test("a parent context's beans are placed by their types", () => {
  const classpath = [
    tempFolder({
      'shop.ts': SHOP,
      'parent.xml': `<beans>${COMMON}</beans>`,
      'child.xml': `<beans>${bean('it', 'Orders', refs('post', 'sql'))}</beans>`,
    }),
  ];
  const parent = new ClassPathXmlApplicationContext('parent.xml', { classpath });
  const child = new ClassPathXmlApplicationContext('child.xml', { classpath, parent });
  expect(argumentsOf(child, parent)).toEqual(['sql', 'mailer']);
});

test.each([
  [refs('mailer', 'post'), /WRONG_TYPE: the argument Mailer "mailer" is no Store .*app\.xml:2/],
  [
    '<constructor-arg index="0" ref="mailer"/><constructor-arg index="1" ref="store"/>',
    /"mailer" is no Store[^]*"store" is no Mailer/,
  ],
  [refs('madeMailer', 'madeStore'), /app\.xml:2: the argument "madeMailer" turned out to be a Mailer/],
  ['<constructor-arg name="a" ref="store"/>', /app\.xml:2: the attribute "name" of <constructor-arg>/],
])('the wrong bean is refused: %s', (args, message) => {
  expect(thrownBy(() => start(bean('it', 'Orders', args))).message).toMatch(message);
});

test('a bean that has only some of the methods is injected, with a warning', () => {
  const context = start(bean('it', 'Orders', refs('half', 'mailer')));
  expect(argumentsOf(context)).toEqual(['half', 'mailer']);
  expect(warnings).toEqual([expect.stringMatching(/MISMATCHED_ARGUMENT: .*HalfStore.*app\.xml:2/)]);
});

test('so is one whose methods cannot be seen', () => {
  const context = start(bean('remote', 'Remote') + bean('it', 'Orders', refs('remote', 'mailer')));
  expect(argumentsOf(context)).toEqual(['remote', 'mailer']);
  expect(warnings).toEqual([expect.stringMatching(/MISMATCHED_ARGUMENT: .*Remote/)]);
});

test('arguments keep their places in a cycle, with an async bean, and once a prototype is compiled', async () => {
  const beans = [
    bean('store', 'Store'),
    bean('outbox', 'Outbox', '<property name="orders" ref="kept"/>', 'init-method="open"'),
    bean('kept', 'Orders', refs('outbox', 'store')),
    bean('fresh', 'Orders', refs('outbox', 'store'), 'scope="prototype"'),
  ];
  const folder = tempFolder({ 'shop.ts': SHOP, 'app.xml': `<beans>${beans.join('')}</beans>` });
  const context = await ClassPathXmlApplicationContext.create('app.xml', { classpath: [folder], logger });
  for (const name of ['kept', ...Array(40).fill('fresh')]) {
    const [store, mailer] = context.getBean<{ args: unknown[] }>(name).args;
    expect([store === context.getBean('store'), mailer === context.getBean('outbox')]).toEqual([true, true]);
  }
});
