import { symlinkSync, writeFileSync } from 'node:fs';
import { relative } from 'node:path';
import { AnnotationContext, ClassPath, ComponentScanner, filter, type ScanOptions } from 'haricot';
import { component, config, IMPORTS, tempApp, THROWS } from '../../../test-support/apps';
import { rejectionOf, thrownBy } from '../../../test-support/errors';
import { tempFolder } from '../../../test-support/files';

const namesOf = ({ components }) => components.map((type) => type.name);

function scanFolder(files: Record<string, string>, options?: ScanOptions) {
  const app = tempApp(files);
  const result = new ComponentScanner(undefined, options).scan(app.folder);
  const skipped = Object.fromEntries(
    result.skipped.map(({ file, reason }) => [relative(app.folder, file), reason]),
  );
  return { ...app, ...result, names: namesOf(result), skipped };
}

const beansOf = (app, file = 'src/config.ts', options = {}) =>
  new AnnotationContext(app.load(file).Config, options).getBeanDefinitionNames().slice(1);

describe('what a scan finds', () => {
  test('every stereotype, exported or not, in path order and then declaration order', () => {
    const { names } = scanFolder({
      'b.ts': `${IMPORTS}@h.Service class Zed {}\n@h.Repository('r') export class Alpha {}`,
      'a/z.ts': `${IMPORTS}@h.Controller() export default class Deep {}`,
      'B.ts': `${IMPORTS}@h.Configuration export class Upper {}`,
    });
    expect(names).toEqual(['Upper', 'Deep', 'Zed', 'Alpha']);
  });

  test('the very class that an import gives, whichever comes first', () => {
    const app = tempApp({ 'a.ts': component('A'), 'b.ts': component('B') });
    const { A } = app.load('a.ts');
    expect(new ComponentScanner().scan(app.folder).components).toEqual([A, app.load('b.ts').B]);
  });

  test('only what the scanned files declare: no import, re-export or undecorated subclass', () => {
    const app = tempApp({
      'outside.ts': component('Outside'),
      'in/a.ts': `${component('A')}\nimport { Outside } from '../outside';\nexport { Outside };\nexport class Sub extends A {}`,
    });
    expect(namesOf(new ComponentScanner().scan(app.path('in')))).toEqual(['A']);
  });

  test('through a stereotype of createAnnotation, and a decorator composed by hand', () => {
    const app = tempApp({
      'decorators.ts': `${IMPORTS}export const Job = h.createAnnotation('Job', h.Service);
        export const Note = h.createAnnotation('Note');
        export const Worker = () => (type) => { [h.Component(), h.Lazy()].forEach((each) => each(type)); };`,
      'in/a.ts': `import { Job, Note, Worker } from '../decorators';\n@Job class A {}\n@Worker() class B {}\n@Note class C {}`,
    });
    expect(namesOf(new ComponentScanner().scan(app.path('in')))).toEqual(['A', 'B']);
  });

  test('plain JavaScript that calls the decorator, also in a loop', () => {
    const code = `const { Component } = require('haricot');\nfor (const name of ['x', 'y']) Component(name)(class Impl {});`;
    expect(scanFolder({ 'a.js': code }).names).toEqual(['Impl', 'Impl']);
  });

  test('a loop in a file that was loaded before is no second evaluation', () => {
    const app = tempApp({
      'a.ts': `${component('Clock')}\nfor (const _ of [1, 2]) { @h.Component class Repo {} }`,
    });
    app.load('a.ts');
    expect(namesOf(new ComponentScanner().scan(app.folder))).toEqual(['Clock', 'Repo', 'Repo']);
  });

  test('a file that is evaluated again replaces its classes', () => {
    const app = tempApp({ 'a.ts': component('A'), 'b.ts': component('B') });
    const first = new ComponentScanner().scan(app.folder).components;
    jest.resetModules();
    const { A } = app.load('a.ts');
    const second = new ComponentScanner().scan(app.folder).components;
    expect(second).toEqual([A, app.load('b.ts').B]);
    expect(second.filter((type) => first.includes(type))).toEqual([]);
  });

  test('a file that is added later is found with no other change', async () => {
    const app = tempApp({ 'a.ts': component('A') });
    const scanner = new ComponentScanner();
    expect(namesOf(scanner.scan(app.folder))).toEqual(['A']);
    writeFileSync(app.path('b.ts'), component('B'));
    expect(namesOf(await scanner.scanAsync(app.folder))).toEqual(['A', 'B']);
  });

  test('links are followed, a loop ends, and two links to one file give one component', () => {
    const app = tempApp({ 'real/a.ts': component('A'), 'in/keep.txt': '' });
    symlinkSync(app.path('real'), app.path('in/one'));
    symlinkSync(app.path('real/a.ts'), app.path('in/two.ts'));
    symlinkSync(app.path('in'), app.path('in/loop'));
    expect(namesOf(new ComponentScanner().scan(app.path('in')))).toEqual(['A']);
  });
});

describe('what a scan never runs', () => {
  const decorated = `${component('X')}\n${THROWS}`;

  test('each such file is reported with its reason', () => {
    const { names, skipped } = scanFolder({
      'a.ts': component('A'),
      'script.ts': THROWS,
      'a.test.ts': decorated,
      'a.spec.ts': decorated,
      'a.d.ts': decorated,
      'a.d.mts': decorated,
      'a.d.cts': decorated,
      'a.js.map': decorated,
      '__tests__/t.ts': decorated,
      '__mocks__/m.ts': decorated,
      '.cache/c.ts': decorated,
      'node_modules/p/index.ts': decorated,
      'notes.md': decorated,
    });
    expect(names).toEqual(['A']);
    const [test, declaration, folder] = [
      'it is a test or a mock',
      'it is a type declaration',
      'a scan enters neither node_modules nor a dot folder',
    ];
    expect(skipped).toEqual({
      'script.ts': 'it uses no decorators',
      'a.test.ts': test,
      'a.spec.ts': test,
      '__tests__/t.ts': test,
      '__mocks__/m.ts': test,
      'a.d.ts': declaration,
      'a.d.mts': declaration,
      'a.d.cts': declaration,
      'a.js.map': 'it is a source map',
      '.cache': folder,
      node_modules: folder,
    });
  });

  test.each([
    ['a comment', '/** @Component and __decorate */ // @Service'],
    ['strings', `import type {} from '@scope/name'; const mail = "a @Component", other = '__decorate(';`],
    ['a template', 'const text = `@Component ${[1].map((n) => { return `@Inner ${n}`; })} @Service`;'],
    ['a regular expression', `const isMail = /^[^@']+ @host/; const quote = "@x";`],
    ["Fastify's decorate", "const app = {}; if (!app) { app.decorate('a', 1); app.decorateRequest('b'); }"],
    ['a plain class', 'export class Helper { static Component() {} }'],
    ['a start-up script', "import { AnnotationContext } from 'haricot'; void AnnotationContext;"],
    ['a shebang', '#!/usr/bin/env -S npx @scope/runner\n'],
  ])('%s is no decorator', (_name, code) => {
    expect(scanFolder({ 'a.ts': `${code}\n${THROWS}` }).skipped).toEqual({ 'a.ts': 'it uses no decorators' });
  });

  test.each([
    ['a quote in a regular expression', "const quote = /['`]/;"],
    ['a comment mark in a regular expression', 'const stars = /\\/*/;'],
    ['a comment mark in a string', "const glob = '**/*', url = 'http://x';"],
    ['a regular expression after a comment', 'const stars =\n // why\n /\\/*$/;'],
    ['a division', 'const half = 1 / 2, more = half / 3;'],
    ['a nested template', 'const text = `a ${`b ${{ c: "`" }.c}`}`;'],
  ])('%s hides no decorator on the same line', (_name, code) => {
    expect(
      scanFolder({ 'a.ts': `${IMPORTS}${code} @h.Component class A {} const end = '*/ \`';` }).names,
    ).toEqual(['A']);
  });

  test('a slash and a star in JSX text hide no decorator', () => {
    const app = tempApp({
      'a.jsx': 'const hint = <p>Accepts image/* files</p>;\n@Component class A {} /* end */',
    });
    const loaded: string[] = [];
    new ComponentScanner(undefined, { importer: (url) => loaded.push(url) }).scan(app.folder);
    expect(loaded).toEqual([expect.stringMatching(/^file:.*a\.jsx$/)]);
  });

  test('minified code with a class is run, since it may be decorated', () => {
    const code =
      'var{Component:t}=require("haricot"),o=(e,r)=>e.reduce((n,d)=>d(n)||n,r),e=class Tiny{};e=o([t],e);';
    expect(scanFolder({ 'a.js': code }).names).toEqual(['Tiny']);
  });

  test('prefilter: false runs plain files, and still no test', () => {
    const error = thrownBy(() => scanFolder({ 'a.spec.ts': THROWS, 'b.ts': THROWS }, { prefilter: false }));
    expect(error.message).toMatch(/b\.ts: This file must not run/);
  });

  test("in the app's own package, only the app's language", () => {
    const compiled = "require('haricot').Component(class A {});";
    const app = tempApp({
      'src/config.ts': config(),
      'src/a.ts': component('A'),
      'src/a.js': compiled,
      'src/stale.js': `${compiled}${THROWS}`,
    });
    expect(new AnnotationContext(app.load('src/config.ts').Config).getBean('a')).toBeInstanceOf(
      app.load('src/a.ts').A,
    );

    const built = tempApp({
      'config.js':
        "const h = require('haricot'); exports.Config = class Config {}; h.ComponentScan(exports.Config);",
      'a.js': compiled,
      'a.ts': decorated,
    });
    expect(beansOf(built, 'config.js')).toEqual(['a']);
  });

  test("of another package, one build: JavaScript before sources, in the app's module format", () => {
    const compiled = "require('haricot').Component(class A {});";
    const { names, skipped } = scanFolder({
      'src/a.ts': decorated,
      'dist/cjs/a.js': compiled,
      'dist/esm/a.mjs': compiled + THROWS,
    });
    expect(names).toEqual(['A']);
    expect(Object.keys(skipped)).toEqual(['dist/esm/a.mjs', 'src/a.ts']);
  });
});

describe('base packages', () => {
  const tree = {
    'src/top.ts': component('Top'),
    'src/app/a.ts': component('A'),
    'src/app/x/b.ts': component('B'),
    'src/apple/c.ts': component('C'),
    'tools/s.ts': component('S'),
  };

  test.each([
    ['', ['a', 'b', 'c', 'top']],
    ["'./app'", ['a', 'b']],
    ["'.\\\\app\\\\x'", ['b']],
    ["'../tools', './apple'", ['c', 's']],
    ["'app'", ['a', 'b']],
    ["'app.x'", ['b']],
    ["'app/x/'", ['b']],
    ["['app.x', 'app']", ['a', 'b']],
    ["'ap*'", ['a', 'b', 'c']],
    ["'**/x'", ['b']],
    ["'./*/x'", ['b']],
    ["{ basePackages: 'apple' }", ['c']],
    ["{ basePackageClasses: [require('./app/x/b').B] }", ['b']],
  ])('@ComponentScan(%s)', (scan, expected) => {
    expect(beansOf(tempApp({ ...tree, 'src/config.ts': config(scan) }))).toEqual(expected);
  });

  test('a package in several roots comes in root order', () => {
    const [first, second] = [
      tempApp({ 'com/acme/z.ts': component('Z') }),
      tempApp({ 'com/acme/a.ts': component('A') }),
    ];
    expect(
      namesOf(new ComponentScanner(new ClassPath([first.folder, second.folder])).scan('com.acme')),
    ).toEqual(['Z', 'A']);
  });

  test('npm:name, with and without a folder', () => {
    const js = (name: string) => `require('haricot').Component(class ${name} {});`;
    const files = {
      'node_modules/@acme/kit/package.json': '{}',
      'node_modules/@acme/kit/a.js': js('A'),
      'node_modules/@acme/kit/lib/b.js': js('B'),
    };
    expect(beansOf(tempApp({ ...files, 'src/config.ts': config("'npm:@acme/kit'") }))).toEqual(['a', 'b']);
    expect(beansOf(tempApp({ ...files, 'src/config.ts': config("'npm:@acme/kit/lib'") }))).toEqual(['b']);
  });

  test.each(['my app', '[id]', '(auth)', '{a,b}', '100%#1+größe', '__tests__', '.hidden'])(
    'a folder named %s is a plain path',
    (name) => {
      const app = tempApp({ [`${name}/a.ts`]: component('A') });
      expect(namesOf(new ComponentScanner().scan(app.path(name)))).toEqual(['A']);
    },
  );

  test('a relative package of scan() starts from the calling file', () => {
    const app = tempApp({
      'src/app/a.ts': component('A'),
      'src/boot.ts': `${IMPORTS}export function boot() { const context = new h.AnnotationContext(); context.scan('./app'); return context; }`,
    });
    const context = app.load('src/boot.ts').boot();
    context.refresh();
    expect(context.getBeanDefinitionNames()).toEqual(['a']);
  });

  test.each(['com.none', 'no*', '../above', 'npm:not-installed-anywhere', '/no/such/folder'])(
    '%s exists nowhere, and the error says where it looked',
    (name) => {
      const roots = [tempFolder(), tempFolder()];
      const error = thrownBy(() => new ComponentScanner(new ClassPath(roots)).scan(name));
      expect(error).toMatchObject({ code: 'SCAN_FAILED', message: expect.stringContaining(`"${name}"`) });
      expect(error.message).toContain(
        /^(com|no\*)/.test(name) ? roots.map((root) => `  ${root}`).join('\n') : 'Searched',
      );
    },
  );
});

describe('filters', () => {
  const app = () =>
    tempApp({
      'base.ts': `${IMPORTS}export abstract class Base {}\nexport const Tag = h.createAnnotation('Tag');`,
      'in/a.ts': `${IMPORTS}import { Base, Tag } from '../base';
        export { Base };
        @h.Component export class Plain {}
        @h.Service export class Sub extends Base {}
        @Tag export class Tagged {}
        export class Bare extends Base {}`,
      'in/legacy/old.ts': component('Old'),
    });

  test.each<[string, (base) => ScanOptions, string[]]>([
    ['an annotation includes', ({ Tag }) => ({ includeFilters: [Tag] }), ['Plain', 'Sub', 'Tagged', 'Old']],
    [
      'a base class includes',
      ({ Base }) => ({ includeFilters: [Base], useDefaultFilters: false }),
      ['Sub', 'Bare'],
    ],
    ['a pattern includes', () => ({ includeFilters: ['legacy/**'], useDefaultFilters: false }), ['Old']],
    ['a stereotype excludes', () => ({ excludeFilters: [require('haricot').Service] }), ['Plain', 'Old']],
    ['a base class excludes', ({ Base }) => ({ excludeFilters: [Base] }), ['Plain', 'Old']],
    [
      'a predicate excludes',
      () => ({ excludeFilters: [filter((type, file) => type.name === 'Sub' || file.endsWith('old.ts'))] }),
      ['Plain'],
    ],
    [
      'an exclude beats an include',
      ({ Tag }) => ({ includeFilters: [Tag], excludeFilters: [Tag, '**/legacy/*'] }),
      ['Plain', 'Sub'],
    ],
  ])('%s', (_name, optionsOf, expected) => {
    const { load, path } = app();
    expect(namesOf(new ComponentScanner(undefined, optionsOf(load('base.ts'))).scan(path('in')))).toEqual(
      expected,
    );
  });

  test('a file that a pattern excludes is not run', () => {
    const { skipped } = scanFolder(
      { 'old/a.ts': component('A') + THROWS },
      { excludeFilters: ['**/old/**'] },
    );
    expect(skipped).toEqual({ 'old/a.ts': 'the exclude filter "**/old/**" matches it' });
  });

  test('a bare predicate is refused', () => {
    expect(thrownBy(() => scanFolder({}, { excludeFilters: [(() => true) as never] })).message).toMatch(
      /Entry 1 of excludeFilters.*filter\(predicate\)/,
    );
  });
});

describe('given modules', () => {
  /** As in a bundle: all classes are declared in one file, and only the keys tell where they were. */
  function bundled(scan: string) {
    const { modules, Config } = tempApp({
      'bundle.ts': `${component('A')}\n@h.Component class B {}\n@h.ComponentScan(${scan}) export class Config {}
        export const modules = { './src/config.ts': { Config }, './src/a/a.ts': { A }, './src/b/b.ts': { B } };`,
    }).load('bundle.ts');
    return new AnnotationContext(Config, { modules }).getBeanDefinitionNames().slice(1);
  }

  test('base packages and base package classes narrow them', () => {
    expect(['', "'./b'", '{ basePackageClasses: [A] }'].map(bundled)).toEqual([['a', 'b'], ['b'], ['a']]);
  });

  test('a package with no component has no module, and is no error', () => {
    expect(bundled("'./empty'")).toEqual([]);
  });
});

describe('failures', () => {
  test('a file that throws gives SCAN_FAILED with the file and the cause', async () => {
    const app = tempApp({ 'bad.ts': `${component('A')}\nthrow new RangeError('no database');` });
    const error = await rejectionOf(new ComponentScanner().scanAsync(app.folder));
    expect(error).toMatchObject({ code: 'SCAN_FAILED', cause: expect.any(RangeError) });
    expect(error.message).toBe(`The scan cannot load ${app.path('bad.ts')}: no database`);
  });

  test.each(['new h.AnnotationContext(A);', 'h.AnnotationContext.create(A).catch(() => {});'])(
    'a scanned file that runs %s is ILLEGAL_STATE',
    (line) => {
      const error = thrownBy(() => scanFolder({ 'boot.ts': `${component('A')}\n${line}` }));
      expect(error).toMatchObject({
        code: 'ILLEGAL_STATE',
        message: expect.stringMatching(/boot\.ts.*starts a context while it is being scanned/),
      });
    },
  );

  test('a class that a later decorator replaces is refused, and the advice works', () => {
    const source = (decorators: string) =>
      `${IMPORTS}const Logged = (type) => class extends type { logged = true; };\n${decorators} export class Mailer {}`;
    expect(thrownBy(() => scanFolder({ 'a.ts': source('@Logged @h.Component') })).message).toMatch(
      /replaces Mailer .*a\.ts:3.* above that one/,
    );
    const app = tempApp({ 'src/config.ts': config(), 'src/a.ts': source('@h.Component @Logged') });
    expect(new AnnotationContext(app.load('src/config.ts').Config).getBean('mailer')).toEqual({
      logged: true,
    });
  });

  test('the file that starts the context is not run again, and its components count', () => {
    const app = tempApp({
      'main.ts': `${config()}\n@h.Component class Local {}\nexport const names = new h.AnnotationContext(Config).getBeanDefinitionNames();`,
    });
    expect(app.load('main.ts').names).toEqual(['config', 'local']);
  });
});
