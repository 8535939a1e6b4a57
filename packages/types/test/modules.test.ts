import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { Resolver } from '../src';
import { app, asking, installed, read } from './support/reading';

const X = 'export declare class X {}';

test.each([
  [
    'lib',
    'lib:index.d#X',
    installed(
      'lib',
      { types: 'dist/esm/index.d.ts' },
      { 'dist/esm/index.d.ts': X, 'dist/esm/package.json': '{}' },
    ),
  ],
  [
    'lib/sub',
    'lib:deep.d#X',
    installed(
      'lib',
      { exports: { './sub': { import: './lib/a.mjs' } } },
      { 'lib/a.d.mts': "export * from './deep.js';", 'lib/deep.d.ts': X },
    ),
  ],
  [
    'lib/sub',
    'lib:new/sub.d#X',
    installed(
      'lib',
      { typesVersions: { '<4': { '*': ['old/*'] }, '>=4': { '*': ['new/*'] } } },
      { 'old/sub.d.ts': X, 'new/sub.d.ts': X },
    ),
  ],
  [
    '@a/b',
    '@a/b:index.d#b.X',
    installed('@types/a__b', {}, { 'index.d.ts': 'declare namespace b { class X {} } export = b;' }),
  ],
  ['lib', 'app:shims.d#"lib".X', { 'shims.d.ts': "declare module 'lib' { class X {} }" }],
])('a class of %s is %s, and is loaded by its public name', (specifier, id, files) => {
  const { types, declarations } = read(`import type { X } from '${specifier}'; ${asking('X')}`, files);
  expect(types).toEqual([id]);
  expect(declarations[id]).toEqual({ isClass: true, from: { specifier, names: ['X'] } });
});

test("`imports` and the package's own name lead to sources, not to outputs", () => {
  const { types, declarations } = read(asking("import('#x').Y", "import('app/x').Y"), {
    'package.json':
      '{ "name": "app", "imports": { "#x": "./dist/x.js" }, "exports": { "./x": "./dist/x.js" } }',
    'tsconfig.json': '{ /* comment */ "compilerOptions": { "outDir": "dist", }, }',
    'x.ts': 'class X {} export { X as Y };',
    'dist/x.d.ts': 'export declare class Y {}',
  });
  expect(types).toEqual(['app:x#X', 'app:x#X']);
  expect(declarations['app:x#X']!.from).toEqual({ file: 'x.ts', names: ['Y'] });
});

test('two versions of a package are one type, also behind a link', () => {
  const folder = app({
    'main.ts': asking("import('lib').X", "import('other').X"),
    ...installed('lib', { version: '1.0.0' }, { 'index.d.ts': X }),
    'store/node_modules/other/package.json': '{ "name": "other" }',
    'store/node_modules/other/index.d.ts': "export { X } from 'lib';",
    'store/node_modules/lib/package.json': '{ "name": "lib", "types": "dist/index.d.ts" }',
    'store/node_modules/lib/dist/index.d.ts': X,
  });
  mkdirSync(join(folder, 'node_modules'), { recursive: true });
  symlinkSync(join(folder, 'store/node_modules/other'), join(folder, 'node_modules/other'), 'junction');
  const { facts, reads } = new Resolver().read(join(folder, 'main.ts'));
  expect(facts.classes[0]!.parameters!.map(({ type }) => type)).toEqual(['lib:index.d#X', 'lib:index.d#X']);
  expect(reads).toContain(join(folder, 'store/node_modules/lib/dist/index.d.ts'));
});

test("Node's classes have their supertypes, and one id by any import", () => {
  const { types, classes, declarations } =
    read(`import E, { EventEmitter } from 'node:events'; import * as http from 'http';
    import R = require('events'); @C class S extends http.Server {} @C class K extends E {} ${asking('E', 'EventEmitter', 'R', 'R.EventEmitter')}`);
  expect(types).toEqual(Array(4).fill(classes[1]!.is[1]));
  expect(classes[0]!.is).toContain('node:net.d#Server');
  expect(classes.map(({ doubt }) => doubt)).toEqual([undefined, undefined, undefined]);
  expect(classes[1]!.parameters).toEqual([]);
  expect(declarations['node:events.d#EventEmitter']!.from).toEqual({
    specifier: 'node:events',
    names: ['EventEmitter'],
  });
});

test('merged declarations, augmentations and globals add supertypes', () => {
  const { last, reads, folder } = read("import { A } from './a'; interface K extends A {} @C class K {}", {
    'a.ts': 'export interface A {}',
    'more.ts':
      "export {}; declare module './a' { interface A extends G {} } declare global { interface G extends H {} }",
    'script.d.ts': 'interface H {} interface G extends I {} interface I {}',
  });
  expect(last.is).toEqual(['app:main#K', 'app:a#A', 'global#G', 'global#H', 'global#I']);
  expect(reads).toEqual(['a.ts', 'more.ts', 'script.d.ts'].map((name) => join(folder, name)));
});

test('the facts depend on the barrels on the way, and on no other file in them', () => {
  const { reads, folder } = read(asking("import('./all').X"), {
    'all.ts': "export * from './broken'; export * from './other'; export * from './inner';",
    'broken.ts': 'export class {{',
    'other.ts': 'export class Y {}',
    'inner.ts': "export * from './x';",
    'x.ts': X,
  });
  expect(reads).toEqual(['all.ts', 'inner.ts', 'x.ts'].map((name) => join(folder, name)));
});
