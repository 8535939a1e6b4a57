import { asking, installed, read } from './support/reading';

const id = (name: string) => `app:main#${name}`;
const exported = (name: string) => ({
  id: id(name),
  isClass: true,
  from: { file: 'main.ts', names: [name] },
});

test('a class that is only implemented is related, and a base class is not', () => {
  const { related } = read(`export class Port {} export class Base {} interface Wide extends Port {}
    @C class K extends Base implements Wide {}`);
  expect(related).toEqual([exported('Port')]);
});

test("the classes above a method's result are related, unless a point mentions them", () => {
  const { related, declarations } = read(`export class Top {} export class Mid extends Top {}
    export class Low extends Mid {} class K { @Bean m(mid: Mid): Low {} }`);
  expect(Object.keys(declarations)).toEqual([id('Mid'), id('Low')]);
  expect(related).toEqual([exported('Top')]);
});

test('a type argument has its supertypes', () => {
  const { related, declarations } = read(`interface A {} interface B extends A {} interface Box<T> {}
    interface Given extends B {} interface Asked extends A {}
    @C class K implements Box<Given[]> { constructor(box: Box<Asked>, b: B) {} }`);
  expect(related).toEqual([{ id: id('Given'), extends: [id('B'), id('A')] }]);
  expect(declarations).toEqual({ [id('Box')]: {}, [id('Asked')]: { extends: [id('A')] }, [id('B')]: {} });
});

test('a generic declaration has its constraints', () => {
  const { declarations } = read(
    `interface A {} interface X<T extends A, U, V extends U[]> {} ${asking('X<A, A, A[]>')}`,
  );
  expect(declarations[id('X')]).toEqual({ bounds: [id('A'), '*', ['global#Array', '$1']] });
});

test('a declaration with no required methods has its required properties', () => {
  const { declarations } = read(`interface A { a: 1; b?: 1; m?(): void } interface B extends A { c: 1 }
    interface M extends A { m(): void } class X { x = 1; y?: 1; private z = 1; static s = 1 }
    ${asking('B', 'M', 'X')}`);
  expect(Object.values(declarations).map(({ properties }) => properties)).toEqual([
    ['c', 'a'],
    undefined,
    ['x'],
  ]);
});

test.each([
  ['its own', '@C class K { onApplicationEvent(event: Paid) {} }'],
  ['inherited', 'class Base<E> { onApplicationEvent(event: E) {} } @C class K extends Base<Paid> {}'],
  ["a library's", "import { Base } from 'lib'; @C class K extends Base<Paid> {}"],
])('an undecorated onApplicationEvent is read if it is %s', (_, code) => {
  const lib = installed(
    'lib',
    {},
    { 'index.d.ts': 'export class Base<E> { onApplicationEvent(event: E): void }' },
  );
  const { last, related, declarations } = read(`export class Paid {} ${code}`, lib);
  expect(last.methods!.onApplicationEvent!.parameters).toMatchObject([{ type: id('Paid') }]);
  expect([related, declarations]).toEqual([[exported('Paid')], {}]);
});

test.each([
  ["@ConfigurationProperties('a')", true],
  ["@Renamed('a')", true],
  ["@h.ConfigurationProperties('a')", true],
  ['@Composed', true],
  ['@Component', false],
  ['@h.Component()', false],
])('whether a class with %s has its fields written out: %s', (decorator, isWrittenOut) => {
  const { last } =
    read(`import { Component, ConfigurationProperties, ConfigurationProperties as Renamed } from 'haricot';
    import * as h from 'haricot'; type Tree = Record<string, Tree>; ${decorator} class K { a: { b: 1 }[]; tree: Tree }`);
  const settings = {
    a: { item: { fields: { b: { value: 'number' } } } },
    tree: { fields: {}, rest: { isUnknown: true } },
  };
  expect(last.settings).toEqual(isWrittenOut ? settings : undefined);
});
