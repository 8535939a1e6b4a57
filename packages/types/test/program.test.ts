import { realpathSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { Resolver } from '../src';
import { projectsFrom } from '../src/stamping/projects';
import { layoutOf } from '../src/stamping/build-layout';
import { app, asking, installed, read, type Files } from './support/reading';

const options = (compilerOptions: object, rest: object = {}) => ({
  'tsconfig.json': JSON.stringify({ compilerOptions, ...rest }),
});
const onlyMain = (compilerOptions: object = {}) =>
  options({ types: [], ...compilerOptions }, { files: ['main.ts'] });
const RULES = 'interface Rule {} interface Strict extends Rule {}';

describe('the files that tsc reads', () => {
  test('the parts of a module that is spread by references see each other, and merge', () => {
    const { last, types } = read(
      `import { Link, Both } from 'db'; @C class K implements Link { constructor(both: Both) {} }`,
      installed(
        'db',
        {},
        {
          'index.d.ts': `/// <reference path="link.d.ts" />\n/// <reference path="./more.d.ts" />
          declare module 'db' { interface Base {} interface Both {} }`,
          'link.d.ts':
            "declare module 'db' { interface Link extends Both, Added {} interface Both extends Base {} }",
          'more.d.ts': "export {}; declare module 'db' { interface Added {} }",
        },
      ),
    );
    const [link, both, added, base] = [
      'link.d#"db".Link',
      'index.d#"db".Both',
      'more.d#"db".Added',
      'index.d#"db".Base',
    ].map((id) => `db:${id}`);
    expect(last.is).toEqual(['app:main#K', link, both, added, base]);
    expect(types).toEqual([both]);
  });

  const types = installed('@types/rules', {}, { 'index.d.ts': RULES });
  test.each<[string, string, Files]>([
    ['types', '', { ...onlyMain({ types: ['rules'] }), ...types }],
    ['all of @types', '', types],
    ['typeRoots', '', { ...onlyMain({ types: ['rules'], typeRoots: ['t'] }), 't/rules/index.d.ts': RULES }],
    ['a reference to types', '/// <reference types="rules" />', { ...onlyMain(), ...types }],
    ['a reference to a path', '/// <reference path="g.d.ts" />', { ...onlyMain(), 'g.d.ts': RULES }],
    [
      'a reference with another attribute first',
      '/// <reference preserve="true" path="g.d.ts" />',
      { ...onlyMain(), 'g.d.ts': RULES },
    ],
    [
      'an import with a comment for a bundler',
      "import(/* webpackChunkName: 'g' */ './g');",
      { ...onlyMain(), 'g.ts': `export {}; declare global { ${RULES} }` },
    ],
    [
      'an import',
      "import './a';",
      { ...onlyMain(), 'a.ts': "export * from './g.js';", 'g.ts': `export {}; declare global { ${RULES} }` },
    ],
    [
      'a package',
      "import 'a';",
      { ...onlyMain(), ...installed('a', {}, { 'index.d.ts': "import r = require('rules');" }), ...types },
    ],
  ])('a global has its supertypes through %s', (_, head, files) => {
    const { last } = read(`${head}\n@C class K implements Strict {}`, files);
    expect(last.is).toEqual(['app:main#K', 'global#Strict', 'global#Rule']);
  });

  test('a package that is not in `types`, and is imported only in a comment, is not read', () => {
    const { last } = read(`/**\n import 'rules';\n*/\n@C class K implements Strict {}`, {
      ...onlyMain(),
      ...types,
    });
    expect(last.is).toEqual(['app:main#K', 'global#Strict']);
  });

  test('the supertypes of a global count as unread, unless it is known to have none', () => {
    const { last } = read('@C class K implements AbortSignal, Console {}');
    expect(last.unread).toEqual(['global#AbortSignal']);
  });

  test('a package in `types` declares a module, or makes itself a global', () => {
    const { types } = read(asking("import('host:rules').Rule", 'Umd.Rule'), {
      ...onlyMain({ types: ['host', 'umd'] }),
      ...installed('@types/host', {}, { 'index.d.ts': "declare module 'host:rules' { interface Rule {} }" }),
      ...installed('umd', {}, { 'index.d.ts': 'export interface Rule {}\nexport as namespace Umd;' }),
    });
    expect(types).toEqual(['host:index.d#"host:rules".Rule', 'umd:index.d#Rule']);
  });

  test('an imported file and an imported package add supertypes', () => {
    const { last } = read(
      `import './more'; import { A } from './a'; import { Host } from 'host'; @C class K implements A, Host {}`,
      {
        ...onlyMain(),
        'a.ts': 'export interface A {}',
        'more.ts': "import 'plugin'; interface B {} declare module './a' { interface A extends B {} }",
        ...installed('host', {}, { 'index.d.ts': 'export interface Host {}' }),
        ...installed(
          'plugin',
          {},
          {
            'index.d.ts': "export * from './deep';",
            'deep.d.ts': "export interface P {} declare module 'host' { interface Host extends P {} }",
          },
        ),
      },
    );
    expect(last.is).toEqual(['app:main#K', 'app:a#A', 'host:index.d#Host', 'app:more#B', 'plugin:deep.d#P']);
  });

  test('no package is opened for types of the project and the usual globals', () => {
    const folder = app({
      'main.ts': `import 'rules'; interface A {} ${asking('A', 'Promise<Date>')}`,
      ...types,
    });
    const resolver = new Resolver();
    resolver.read(join(folder, 'main.ts'));
    expect(resolver.takeConsulted().filter((path) => path.includes('rules'))).toEqual([]);
  });

  test("the runner's tsconfig.json counts for the files that it leads to", () => {
    const folder = app({
      'server.json': JSON.stringify({ files: ['main.ts'], compilerOptions: { paths: { '@x': ['./x.ts'] } } }),
      ...options({ paths: { '@x': ['./y.ts'] } }),
      'main.ts': "import './used';",
      'used.ts': `import { X } from '@x'; ${asking('X')}`,
      'other.ts': `import { X } from '@x'; ${asking('X')}`,
      'x.ts': 'export interface X {}',
      'y.ts': 'export interface X {}',
    });
    const resolver = new Resolver({ runnerTsconfig: join(folder, 'server.json') });
    const typeIn = (file: string) => resolver.read(join(folder, file)).facts.classes[0]!.parameters![0]!.type;
    expect(['used.ts', 'other.ts'].map(typeIn)).toEqual(['app:x#X', 'app:y#X']);
  });
});

describe('module resolution', () => {
  const X = 'export interface X {}';
  const lib = (manifest: object) =>
    installed('lib', manifest, Object.fromEntries(['a', 'b', 'c', 'd'].map((name) => [`${name}.d.ts`, X])));
  const main = `import type { X } from 'lib'; ${asking('X')}`;

  /** The name of the file of `lib` that TypeScript's own program reads. */
  function choiceOfTsc(folder: string) {
    const { config } = ts.readConfigFile(join(folder, 'tsconfig.json'), (path) => ts.sys.readFile(path));
    const { fileNames, options } = ts.parseJsonConfigFileContent(config, ts.sys, realpathSync(folder));
    const files = ts.createProgram(fileNames, { ...options, noLib: true }).getSourceFiles();
    return files.flatMap(({ fileName }) => /\/lib\/(\w)\.d\.ts$/.exec(fileName)?.[1] ?? [])[0];
  }

  const modes = [
    { module: 'node16' },
    { module: 'preserve' },
    { module: 'esnext' },
    { module: 'commonjs' },
    { module: 'node20' },
    { module: 'esnext', moduleResolution: 'Bundler', customConditions: ['mine'] },
    { module: 'commonjs', moduleResolution: 'bundler' },
    { module: 'commonjs', moduleResolution: 'node10' },
    { module: 'preserve', resolvePackageJsonExports: false },
  ];
  const maps = [
    { require: './none.js', import: './none.mjs', types: './a.d.ts' },
    { '.': { import: './a.js', require: './b.js' } },
    { mine: './c.js', node: { types: './a.d.ts' }, default: ['./none.js', './b.js'] },
    { 'types@<=5.0': './a.d.ts', types: './b.d.ts' },
  ];
  test.each(modes)('with %j, a package leads to the file that tsc reads', (mode) => {
    for (const exports of maps) {
      for (const type of ['module', 'commonjs']) {
        const manifest = { 'package.json': JSON.stringify({ name: 'app', type }) };
        const { types, folder } = read(main, {
          ...manifest,
          ...options(mode),
          ...lib({ types: 'd.d.ts', exports }),
        });
        expect([exports, type, types]).toEqual([exports, type, [`lib:${choiceOfTsc(folder)}.d#X`]]);
      }
    }
  });

  const own = `import type { X } from './x'; ${asking('X')}`;
  const suffixes = options({ moduleSuffixes: ['.node', ''] });
  const roots = options({ rootDirs: ['.', 'made'] });
  test.each<[string, string, Files, Files]>([
    ['moduleSuffixes', own, { ...suffixes, 'x.ts': X, 'x.node.ts': X }, { ...suffixes, 'x.ts': X }],
    ['rootDirs', own, { ...roots, 'made/x.ts': X }, { ...roots, 'x.ts': X, 'made/x.ts': X }],
    [
      'types@>=5',
      main,
      lib({ exports: { 'types@>=5': './a.d.ts', types: './b.d.ts' } }),
      lib({ exports: { types: './b.d.ts', 'types@>=5': './a.d.ts' } }),
    ],
    [
      'typesVersions',
      main,
      lib({ types: 'a.d.ts', typesVersions: { '6.x': { '*': ['b.d.ts'] } } }),
      lib({ types: 'a.d.ts', typesVersions: { '6.x': { other: ['b.d.ts'] } } }),
    ],
  ])('%s is refused only where it could change the answer', (option, code, changed, unchanged) => {
    expect(read(code, changed).points[0]).toMatchObject({
      type: '?',
      problem: expect.stringContaining(`"${option}"`),
    });
    expect(read(code, unchanged).types).toEqual([expect.stringMatching(/#X$/)]);
  });

  const names =
    `outDir rootDir declarationDir baseUrl paths types typeRoots rootDirs moduleSuffixes customConditions
    module moduleResolution target jsx allowJs`.split(/\s+/);
  test.each([
    ...names.map((name) => ({ compilerOptions: { [name]: null } })),
    ...['files', 'include', 'exclude', 'references', 'compilerOptions', 'extends'].map((name) => ({
      [name]: null,
    })),
  ])('%j is an option that is not set', (config) => {
    const base = { compilerOptions: { baseUrl: '.', paths: { y: ['./x'] } } };
    for (const [top, inherited] of [
      [config, base],
      [{}, config],
    ]) {
      const { types, folder } = read(own, {
        'x.ts': X,
        'base.json': JSON.stringify(inherited),
        'tsconfig.json': JSON.stringify({ extends: './base.json', ...top }),
      });
      expect(types).toEqual(['app:x#X']);
      expect(layoutOf(projectsFrom(join(folder, 'tsconfig.json'))[0]!).missing).toHaveLength(2);
    }
  });
});
