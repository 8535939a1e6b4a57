import { relative } from 'node:path';
import { AnnotationContext, ComponentScanner, type ScanOptions } from 'haricot';
import { component, config, IMPORTS, tempApp, THROWS } from '../../../../test-support/apps';
import { thrownBy } from '../../../../test-support/errors';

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
