import { asking, installed, read } from './support/reading';

const [A, B, BOX] = ['app:main#A', 'app:main#B', 'app:main#Box'];
const TYPES =
  'interface A { a(): void; o?(): void } interface B extends A { b: () => void } interface Box<T> {}';

test('a point has its type, texts, place and flags', () => {
  const { points, declarations } = read(`${TYPES} type Port = number; enum E { X = 'x' }
class K { constructor(@Q() private a: Box<B[]> | undefined, b = 80, c?: Port, d: E[] = [], ...e: A[]) {} }`);
  expect(points).toMatchObject([
    { type: [BOX, ['global#Array', B]], text: ['Box<B[]>', 'B[]', 'B'], at: [2, 36], isOptional: true },
    { type: '?', primitive: 'number', hasDefault: true },
    { type: 'app:main#Port', primitive: 'number', isOptional: true },
    { primitive: ['global#Array', 'string'] },
    { isRest: true },
  ]);
  expect(declarations[B]).toEqual({ methods: ['b', 'a'] });
});

test.each([
  ['type X = B[]', 'X', ['global#Array', B]],
  ['type X = () => void', 'Box<X>', [BOX, 'app:main#X']],
  ['type X = A & B', 'Box<X>', [BOX, 'app:main#X']],
  ['type X = A | B', 'X', 'app:main#X'],
  ['type X = B | A', 'Box<X>', [BOX, ['|', A, B]]],
  ["type X = { a: A }['a']", 'Box<X>', [BOX, '?']],
  ['type X = X[]', 'X', ['global#Array', '?']],
  ['enum X { Y = 1, Z }', 'Box<X.Y>', [BOX, 'app:main#X.Y']],
  ['enum X { Y = -1, Z }', 'Box<X.Y>', [BOX, 'app:main#X.Y']],
  ['enum X { Y = 1 << 0, Z = 1 << 1, All = (Y | Z) }', 'Box<X.Y>', [BOX, 'app:main#X.Y']],
  ['enum X { Y = 1 << 1, Z = 2 }', 'Box<X.Y>', [BOX, '?']],
  ['enum X { V = -1, W, Y = 0 }', 'Box<X.Y>', [BOX, '?']],
  ['const N = 2; enum X { Y = N | 0, Z = 2 }', 'Box<X.Y>', [BOX, '?']],
  ['enum X { Y }', 'Box<X.Y>', [BOX, '?']],
  ['enum X { W, Y, Z = 1 }', 'Box<X.Y>', [BOX, '?']],
  ['enum X { Y = 1, Z = Y }', 'Box<X.Y>', [BOX, '?']],
  ['enum X { Y, Z }', 'Box<X.Y | X.Z>', [BOX, '?']],
  ['', "Pick<B, 'b'>", '?'],
  ['', 'Box<A & B>', [BOX, '?']],
  ['class X {}', 'InstanceType<typeof X>', 'app:main#X'],
  ['interface X<T = [1]> {}', 'X', ['app:main#X', expect.stringMatching(/^~/)]],
])('with `%s`, %s', (declaration, written, type) => {
  expect(read(`${TYPES} ${declaration};\n${asking(written)}`).types).toEqual([type]);
});

test.each([
  ['(): Promise<B | null> {}', { is: [B, A] }],
  ['(): Awaited<Promise<A>> {}', { is: [A] }],
  ['(): Both {}', { is: ['app:main#Both', A, [BOX, '=1']] }],
  ['(): Picked {}', { is: ['app:main#Picked'] }],
  ['() { const x = new X(); return x; }', { is: ['app:main#X', A] }],
  ['() { return { a() {} }; }', { is: [] }],
  ['(X) { return new X(); }', { is: [], doubt: 'it has no written return type' }],
  ['(): A | B {}', { is: [], doubt: 'its type is a union' }],
])('the result of m%s', (method, returns) => {
  const { last } = read(`${TYPES} type Both = A & Box<1>; interface Picked extends Pick<B, 'a'> {}
    class X implements A {} class K { @Bean m${method} }`);
  expect(last.methods!.m!.returns).toEqual(returns);
});

test('members are inherited with their type arguments and places', () => {
  const base = `export class Base<T> { constructor(t: T) {}
    @W #hidden: T; @W accessor open: T; @W set it(t: T) {} @W static make(t: Date): void {}
    port?: 1 | 2; private secret: string; days: Date[]; other: Map<1, 1>; setSize(n: number) {} }`;
  const { last } = read(`import { Base } from './base'; ${TYPES} export @C class K extends Base<A> {}`, {
    'base.ts': base,
  });
  expect(last.parameters).toEqual([{ type: A, text: ['A'], at: [1, 36, 'base.ts'] }]);
  expect(last.fields).toMatchObject({ '#hidden': { type: A }, open: { type: A }, it: { type: A } });
  expect(last.methods!.make!.parameters[0]!.type).toBe('global#Date');
  expect(last.data).toEqual({ port: 'number', days: ['global#Array', 'global#Date'] });
  expect(last.setters).toEqual({ setSize: 'number' });
});

test('local types are found by scope', () => {
  const local = `() => { interface A {} ${asking('A', 'B')} }`;
  const { classes, topLevelClasses } = read(
    `${TYPES} declare class D {} export default class {} test(${local}); test(${local});`,
  );
  const [first, second] = classes.map(({ parameters }) => parameters!.map(({ type }) => type));
  expect(first).toEqual([expect.stringMatching(/^app:main#.+\.A$/), B]);
  expect(second![0]).not.toBe(first![0]);
  expect(topLevelClasses).toEqual([{ name: 'default', id: 'app:main#default' }]);
});

describe('a mixin', () => {
  const lib = installed(
    'lib',
    {},
    {
      'index.d.ts': `export interface L {} type Class<T> = new (...args: any[]) => T;
      export declare function Typed<T>(base: T): T & Class<L>;
      export declare function Inferred<T>(base: Class<T>): Class<T & L>;`,
    },
  );
  const mixing = (base: string) =>
    read(
      `import { Typed, Inferred } from 'lib'; ${TYPES} class Base implements A { constructor(a: A) {} }
      function M<T>(S: T) { class In extends S implements B { constructor(...all: any[]) { super(...all); } } return In; }
      const N = (S) => class extends S implements Box<1> {}; const Both = M(N(M(Base)));
      function Either(S) { if (S) return S; return Base; }
      @C class K extends ${base} {}`,
      lib,
    ).last;

  test.each([
    ['Both', [B, [BOX, '=1']]],
    ['Typed(Base)', ['lib:index.d#L']],
  ])('%s gives its interfaces, and the constructor of the base', (base, added) => {
    const { is, doubt, parameters } = mixing(base);
    expect(is).toEqual(expect.arrayContaining(['app:main#Base', A, ...added]));
    expect([doubt, parameters![0]!.type]).toEqual([undefined, A]);
  });

  test('that is generic in the instance keeps the base', () => {
    expect(mixing('Inferred(Base)').is).toEqual(expect.arrayContaining(['app:main#Base', 'lib:index.d#L']));
  });

  test('that cannot be read is a doubt', () => {
    const { doubt, parameters } = mixing('Either(Base)');
    expect([doubt, parameters]).toEqual(['what Either returns in main.ts cannot be read', undefined]);
  });
});
