import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { thrownBy } from '../../../test-support/errors';
import { Resolver } from '../src';
import { app, asking, read } from './support/reading';

test.each([
  [{ 'main.ts': 'class A {\n  x: = 1 }' }, 'main.ts:2:6 has a syntax error'],
  [{ 'tsconfig.json': '{\n "a": 1\n "b": 2 }' }, 'tsconfig.json:3:2 is no valid JSON'],
  [
    { 'tsconfig.json': '{ "extends": "./base.json" }', 'base.json': '{ "a": ' },
    'base.json:1:8 is no valid JSON',
  ],
  [
    { 'tsconfig.json': '{ "extends": "./gone.json" }' },
    "tsconfig.json cannot be used: File './gone.json' not found",
  ],
  [{ 'package.json': '{' }, 'package.json is no valid JSON'],
])('%j is an error', (files, message) => {
  const folder = app({ 'main.ts': '', ...files });
  expect(thrownBy(() => new Resolver().read(join(folder, 'main.ts')))).toMatchObject({
    name: 'HaricotError',
    code: 'INVALID_FORMAT',
    message: expect.stringContaining(join(folder, 'x').slice(0, -1) + message),
  });
});

test('a missing file is an error', () => {
  expect(thrownBy(() => new Resolver().read(join(app({}), 'gone.ts'))).code).toBe('RESOURCE_NOT_FOUND');
});

test.each([
  ['export interface X { ( }', 'x.ts:1:24 has a syntax error'],
  ["export { X } from './x';", 'form a cycle'],
  ['export type X = Y; type Y = X;', 'stands for itself'],
  ["export * from 'absent';", 'types are found for "absent"'],
  ['export const X = 1;', 'leads to no type'],
])("`%s` is one point's problem, and one class's doubt", (text, cause) => {
  const { points, classes } = read(
    `import { X } from './x'; @C class K implements X {} ${asking('X', 'Date')}`,
    { 'x.ts': text },
  );
  expect(points[0]).toMatchObject({ type: '?', problem: expect.stringContaining(cause) });
  expect(points[1]!.type).toBe('global#Date');
  expect(classes[0]!.doubt).toContain(cause);
});

test.each(['class B<T> extends B<T[]> {}', 'const B = B;', 'const M = (x) => M(x), B = M(Date);'])(
  '`%s` ends in a doubt',
  (text) => {
    expect(read(`${text} @C class K extends B {}`).last.doubt).toMatch(/itself/);
  },
);

test.each([
  ['a.mts', `\uFEFF${asking('Date')}`],
  ['a.cts', Buffer.from(`\uFEFF${asking('Date')} export = 1;`, 'utf16le')],
  ['a.tsx', `${asking('Date')} const a = <b />;`],
  ['a.ts', `${asking('Date')} @a().b() class L {}`],
])('%s is read', (name, text) => {
  const { facts } = new Resolver().read(join(app({ [name]: text }), name));
  expect(facts.classes[0]!.parameters).toEqual([{ type: 'global#Date', text: ['Date'], at: [1, 30] }]);
});

test('a warm cache needs no parser, and a damaged or unwritable one only costs time', () => {
  const folder = app({ 'main.ts': asking('Date') });
  const readAnew = (cache: string) => {
    let isParsed = false;
    jest.resetModules();
    jest.doMock('@babel/parser', () => ((isParsed = true), jest.requireActual('@babel/parser')));
    const resolver: Resolver = new (require('../src/resolver').Resolver)({
      cacheFolder: () => join(folder, cache),
    });
    return { facts: resolver.read(join(folder, 'main.ts')).facts, isParsed };
  };
  const cold = readAnew('.cache');
  expect(cold.isParsed).toBe(true);
  expect(readAnew('.cache')).toEqual({ ...cold, isParsed: false });
  for (const name of readdirSync(join(folder, '.cache')))
    writeFileSync(join(folder, '.cache', name), 'x\n{}');
  expect(readAnew('.cache')).toEqual(cold);
  expect(readAnew('main.ts/cache')).toEqual(cold);
});
