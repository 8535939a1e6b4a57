import assert from 'node:assert/strict';
import { mkdirSync, symlinkSync } from 'node:fs';
import { test } from 'node:test';
import { installation, output } from './cli-support.mjs';

const REQUIRE = "const h = require('haricot');\n";
const IMPORT = "import * as h from 'haricot';\n";
const NAMES = `const scanner = new h.ComponentScanner();
  const names = ({ components }) => components.map(({ name }) => name).join();\n`;

const component = (name) => `${REQUIRE}exports.${name} = class ${name} {};\nh.Component(exports.${name});`;
const linesOf = async (app, ...args) => (await app.node(...args)).trim().split('\n');

test('a reload gives the new classes and none of the old, whoever loads the file', async () => {
  const app = installation.app('reload', {
    'main.js': `${REQUIRE}${NAMES}
      const file = __dirname + '/beans/a.js';
      function edit(text) {
        require('node:fs').writeFileSync(file, text);
        delete require.cache[file];
        require(file);
      }
      edit(${JSON.stringify(component('First'))});
      edit(${JSON.stringify(`\n\n${component('Renamed')}`)});
      console.log(names(scanner.scan('./beans')));
      edit(${JSON.stringify(`\n${component('Moved')}`)});
      console.log(names(scanner.scan('./beans')));
      edit(${JSON.stringify(`${REQUIRE}if (false) h.Component(class Gone {});`)});
      console.log(names(scanner.scan('./beans')) || 'none');`,
    'beans/a.js': '',
  });
  assert.deepEqual(await linesOf(app, 'main.js'), ['Renamed', 'Moved', 'none']);
});

test('an ES module that threw fails every scan, also if the app imported it first', async () => {
  const throwing = `${IMPORT}h.Component(class A {});\nthrow new Error('boom');`;
  const app = installation.app('threw', {
    'scanned/a.mjs': throwing,
    'imported/a.mjs': throwing,
    'awaiting/a.mjs': throwing.replace('throw', 'await 0; throw'),
    'main.mjs': `${IMPORT}${NAMES}
      await import('./imported/a.mjs').catch(() => {});
      await scanner.scanAsync('./awaiting').catch(() => {});
      for (const folder of ['./scanned', './scanned', './imported', './awaiting']) {
        try { console.log(names(scanner.scan(folder))); } catch (error) { console.log(error.code, error.cause.message); }
      }`,
  });
  assert.deepEqual(await linesOf(app, 'main.mjs'), Array(4).fill('SCAN_FAILED boom'));
});

test('an ES module with a top-level await, in a package with no "type"', async () => {
  const app = installation.app('typeless', {
    'beans/a.js': `${IMPORT}await 0;\nh.Component(class A {});`,
    'main.mjs': `${IMPORT}${NAMES}
      try { scanner.scan('./beans'); } catch (error) { console.log(error.code); }
      console.log(names(await scanner.scanAsync('./beans')));
      console.log(names(scanner.scan('./beans')));`,
  });
  assert.deepEqual(await linesOf(app, 'main.mjs'), ['ASYNC_REQUIRED', 'A', 'A']);
});

test('under --preserve-symlinks a linked package runs once, scanned before or after its import', async () => {
  const app = installation.app('links', {
    'lib/package.json': { name: 'billing' },
    'lib/beans/a.js': `console.log('ran');\n${component('A')}`,
    'main.js': `${REQUIRE}const [, , order, basePackage] = process.argv;
      if (order === 'after') require('billing/beans/a');
      const { components } = new h.ComponentScanner(new h.ClassPath(['npm:billing'])).scan(basePackage);
      console.log(components.length, components[0] === require('billing/beans/a').A);`,
  });
  mkdirSync(app.path('node_modules'));
  symlinkSync(app.path('lib'), app.path('node_modules/billing'), 'junction');
  const cases = ['before npm:billing', 'before beans', 'after npm:billing', 'after ./lib'];
  for (const each of cases) {
    const lines = await linesOf(app, '--preserve-symlinks', 'main.js', ...each.split(' '));
    assert.deepEqual(lines, ['ran', '1 true'], each);
  }
});

test('an npm package is found on NODE_PATH', async () => {
  const app = installation.app('node-path', {
    'store/billing/package.json': { name: 'billing' },
    'store/billing/a.js': component('A'),
    'main.js': `${REQUIRE}${NAMES}console.log(names(scanner.scan('npm:billing')));`,
  });
  assert.equal(await app.succeed(process.execPath, ['main.js'], { NODE_PATH: app.path('store') }), 'A\n');
});

test("resources/ is found past a build's package.json, and not past another package's", async () => {
  const main = `${REQUIRE}console.log(new h.AnnotationContext([]).getEnvironment().getProperty('found') ?? 'no');`;
  const manifests = { copy: { name: 'shop' }, marker: { type: 'commonjs' }, other: { name: 'other' } };
  const app = installation.app('copied', {
    'package.json': { name: 'shop', version: '1.0.0' },
    'resources/application.properties': 'found=yes',
  });
  for (const [folder, manifest] of Object.entries(manifests)) {
    app.write({ [`${folder}/package.json`]: manifest, [`${folder}/src/main.js`]: main });
    assert.equal(await app.node(`${folder}/src/main.js`), folder === 'other' ? 'no\n' : 'yes\n', folder);
  }
});

test("an agent's prepareStackTrace is left as it was found", async () => {
  const app = installation.app('agent', {
    'beans/a.js': component('A'),
    'main.js': `${REQUIRE}${NAMES}
      const assert = require('node:assert');
      let hook = () => 'formatted';
      const wrapping = { configurable: true, get: () => hook, set: (next) => (hook = (...args) => String(next(...args))) };
      const fixed = { configurable: false, get: () => hook, set: (next) => (hook = next) };
      for (const descriptor of [undefined, wrapping, fixed]) {
        if (descriptor) Object.defineProperty(Error, 'prepareStackTrace', descriptor);
        else delete Error.prepareStackTrace;
        const state = () => [Object.getOwnPropertyDescriptor(Error, 'prepareStackTrace'), Error.prepareStackTrace];
        const before = state();
        console.log(names(scanner.scan('./beans')));
        assert.deepStrictEqual(state(), before);
      }`,
  });
  assert.deepEqual(await linesOf(app, 'main.js'), ['A', 'A', 'A']);
});

test('haricot index writes paths that an ES module can import', async () => {
  const app = installation.app('odd-paths', {
    'config.mjs': `${IMPORT}export class Config {}\nh.ComponentScan(Config);`,
    "c# 100%?'é/a.mjs": `${IMPORT}export class A {}\nh.Component(A);`,
    'main.mjs': `${IMPORT}import { Config } from './config.mjs';\nimport { modules } from './modules.mjs';
      console.log(new h.AnnotationContext(Config, { modules }).getBeanDefinitionNames().join());`,
  });
  await output(app, 'index', 'config.mjs', '--out', 'modules.mjs');
  assert.equal(await app.node('main.mjs'), 'config,a\n');
});

test('a scan loads no library and no lazy chunk, and a resource pattern loads fast-glob', async () => {
  const app = installation.app('plain', {
    'main.js': `${REQUIRE}
      const atFirst = new Set(Object.keys(require.cache));
      const loadedSince = () => Object.keys(require.cache).filter((file) => !atFirst.has(file));
      const context = new h.AnnotationContext();
      context.scan('./beans');
      context.refresh();
      console.log(loadedSince().map((file) => require('node:path').basename(file)).join());
      console.log(context.getResources('file:beans/**/*.js').length);
      console.log(loadedSince().some((file) => file.includes('fast-glob')));`,
    'beans/a.js': component('A'),
    'beans/deep/b.js': component('B'),
    'beans/plain.js': '',
  });
  assert.deepEqual(await linesOf(app, 'main.js'), ['a.js,b.js', '3', 'true']);
});
