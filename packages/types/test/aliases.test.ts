import { asking, installed, read } from './support/reading';

const id = (name: string) => `app:main#${name}`;
const BOX = id('Box');
const TYPES = 'interface Box<T> {} interface Rule {} class Pool implements Rule {} const users = {};';

test.each([
  ["type X = { a: 1 }['a']", 'Box<X>', [BOX, ['@', id('X'), '?']]],
  ['type X = number', 'X[]', ['global#Array', ['@', id('X'), 'number']]],
  ['type X = Partial<Rule>', 'Box<X>', [BOX, ['@', id('X'), ['global#Partial', id('Rule')]]]],
  ['type X<T> = T[keyof T]', 'Box<X<Rule>>', [BOX, ['@', [id('X'), id('Rule')], '?']]],
  ['', 'Box<typeof users.$inferSelect>', [BOX, ['~typeof', id('users'), '="$inferSelect"']]],
  ['', 'Box<ReturnType<typeof users>>', [BOX, ['~ReturnType', ['~typeof', id('users')]]]],
  ["import * as all from './schema'", 'Box<typeof all>', [BOX, ['~typeof', 'app:schema#*']]],
  ["import { all } from './barrel'", 'Box<typeof all>', [BOX, ['~typeof', 'app:schema#*']]],
  ['', "Box<typeof import('./schema')>", [BOX, ['~typeof', 'app:schema#*']]],
  ["import * as all from './schema'", 'Box<typeof all.t>', [BOX, ['~typeof', 'app:schema#t']]],
  ['', 'Box<{}>', [BOX, ['@', '{}', '?']]],
  ['', 'Box<{ run(): void }>', undefined],
  ['type X = Rule', 'Box<X>', undefined],
  ['', 'Box<Partial<Rule>>', undefined],
])('with `%s`, the named form of %s', (declaration, written, named) => {
  const files = { 'schema.ts': 'export const t = {};', 'barrel.ts': "export * as all from './schema';" };
  expect(read(`${TYPES} ${declaration};\n${asking(written)}`, files).points[0]!.named).toEqual(named);
});

test('a recursive formula is cut off', () => {
  const { points } = read(`${TYPES} type X = Record<string, X>; ${asking('Box<X>')}`);
  expect(JSON.stringify(points[0]!.named)).toContain('"?"');
});

test.each([
  ['const f = () => new Pool()', 'ReturnType<typeof f>', true],
  ['async function f(): Promise<Pool> {}', 'Awaited<ReturnType<typeof f>>', true],
  ['const g = (): Pool => {}, f = () => g()', 'ReturnType<typeof f>', true],
  ['const f = new Pool()', 'typeof f', true],
  ['declare function f(): Pool; declare function f(a: 1): Date', 'ReturnType<typeof f>', false],
  ['const f = () => f()', 'ReturnType<typeof f>', false],
])('with `%s`, whether an alias of %s is a Pool: %s', (declaration, written, isPool) => {
  const { last } = read(`${TYPES} ${declaration}; type X = ${written}; class K { @Bean m(): X {} }`);
  expect(last.methods!.m!.returns.is).toEqual([id('X'), ...(isPool ? [id('Pool'), id('Rule')] : [])]);
});

test.each([
  ['Client', [id('Api'), 'never']],
  ['Client<1>', [id('Api'), '=1']],
])('a class that extends the generated %s is that client', (base, type) => {
  const { last } = read(`interface Api<L> {} interface Maker { new <L>(): Api<L> }
    declare function make(): Maker; const Client = make(); type Client<L = never> = Api<L>;
    @C class K extends ${base} {}`);
  expect([last.is, last.doubt]).toEqual([[id('K'), type], undefined]);
});

test.each([
  ['(name: string) => new () => L', ['lib:index.d#L']],
  ['<T>(this: void, base: T) => (new () => L) & T', ['lib:index.d#L', id('Pool'), id('Rule')]],
])('a mixin that is declared as a constant of the type %s is read', (type, supertypes) => {
  const lib = installed('lib', {}, { 'index.d.ts': `export interface L {} export const mix: ${type};` });
  const { last } = read(`import { mix } from 'lib'; ${TYPES} @C class K extends mix(Pool) {}`, lib);
  expect([last.is, last.doubt]).toEqual([[id('K'), ...supertypes], undefined]);
});

test('a class that implements itself is no doubt', () => {
  const { last } = read(`${TYPES} interface K extends Rule {} @C class K implements K {}`);
  expect([last.is, last.doubt]).toEqual([[id('K'), id('Rule')], undefined]);
});

test('a this parameter is left out, and a decorated rest parameter is read', () => {
  const { last } = read(`${TYPES} class K { @B m(this: K, rule: Rule, @A @B('x') ...pools: Pool[]) {} }`);
  expect(last.methods!.m!.parameters).toMatchObject([
    { type: id('Rule') },
    { type: ['global#Array', id('Pool')], isRest: true },
  ]);
});

test('a comment neither makes a rest parameter nor hides one', () => {
  const { last } = read(`${TYPES} class K { @B m(rule: Rule, // and so on...
    pool: Pool, @A /* all */ ...pools: Pool[]) {} }`);
  expect(last.methods!.m!.parameters.map(({ isRest }) => isRest)).toEqual([undefined, undefined, true]);
});

test.each([
  ['{}', false],
  ['{} as const', false],
  ['{} as Rule', true],
])('whether an alias of the type of `%s` may be a declared type: %s', (value, mayBe) => {
  const { last } = read(`${TYPES} const v = ${value}; type X = typeof v; class K { @Bean m(): X {} }`);
  expect(last.methods!.m!.returns.aliases !== undefined).toBe(mayBe);
});
