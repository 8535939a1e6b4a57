import assert from 'node:assert/strict';
import { existsSync, mkdirSync, symlinkSync } from 'node:fs';
import { createRequire } from 'node:module';
import { test } from 'node:test';
import { Project, tool } from '../support/project.mjs';
import { assertFails, binary, compiled, haricot, installation, output, shop } from './cli-support.mjs';

const esbuild = createRequire(import.meta.url)(tool('esbuild'));

/** Under "prod", a second configuration scans a folder that the first does not reach. */
function filesOf(js) {
  return {
    'src/config.ts': `import { Bean, ComponentScan, Configuration, filter, Import } from 'haricot';
      import { Pool } from './pool${js}';
      import { Production } from './production${js}';
      @Configuration @Import(Production)
      @ComponentScan({ basePackages: ['./pay', './web'], excludeFilters: [filter((_, file) => file.includes('demo'))] })
      export class Config { @Bean pool(): Pool { return new Pool(); } }`,
    'src/production.ts': `import { ComponentScan, Configuration, Profile } from 'haricot';
      @Configuration @Profile('prod') @ComponentScan('./ops') export class Production {}`,
    'src/ops/pager.ts': `import { Component } from 'haricot';
      @Component('pager') export default class {}`,
    "src/web/it's.ts": `import { Component, FactoryBean } from 'haricot';
      import { Gateway } from '../pay/gateway${js}';
      @Component('till') export class Till { constructor(readonly gateway: Gateway) {} }
      @Component('today') export class Today extends FactoryBean<Date> {
        static objectType = Date;
        getObject(): Date { return new Date(); }
      }`,
    'src/web/demo.ts': `import { Component } from 'haricot';
      @Component export class Demo {}`,
  };
}

const mainOf = (js) => `import { AnnotationContext } from 'haricot';
  import { Config } from './config${js}';
  import { Till } from "./web/it's${js}";
  import { modules } from './generated/modules${js}';
  const context = new AnnotationContext(Config, { modules, profiles: process.argv[2] });
  console.log(context.getBean(Till).gateway.name, context.containsBean('pager'));`;

async function assertBundleRuns(app) {
  const empty = Project.temporary();
  esbuild.buildSync({
    entryPoints: [app.path('dist/main.js')],
    outfile: empty.path('app.cjs'),
    bundle: true,
    minify: true,
    platform: 'node',
    logLevel: 'error',
  });
  assert.equal(await empty.node('app.cjs', 'dev'), 'fake false\n');
  assert.equal(await empty.node('app.cjs', 'prod'), 'card true\n');
}

for (const [type, js] of [
  ['commonjs', ''],
  ['module', '.js'],
]) {
  test(`${type}: an index of the sources serves every profile in a minified bundle`, async () => {
    const app = shop(`sources-${type}`, { type, files: filesOf(js) }).link('ts-node', 'typescript');
    const wrote = await output(app, 'index', 'src/config.ts', '--out', 'src/generated/modules.ts');
    assert.equal(wrote, 'Wrote src/generated/modules.ts: 5 modules.\n');
    assert.doesNotMatch(app.read('src/generated/modules.ts'), /demo|checkout/);
    await assertBundleRuns(await compiled(app.write({ 'src/main.ts': mainOf(js) })));
  });

  test(`${type}: so does an index of the compiled files`, async () => {
    const app = await compiled(shop(`compiled-${type}`, { type, files: filesOf(js) }));
    await output(app, 'index', 'dist/config.js', '--out', 'dist/generated/modules.js');
    const format = type === 'module' ? 'esm' : 'cjs';
    app.write({ 'dist/main.js': esbuild.transformSync(mainOf(js), { format }).code });
    assert.equal(await app.node('dist/main.js', 'prod'), 'card true\n');
    await assertBundleRuns(app);
  });
}

const component = (name, rest = '') => `const { Component } = require('haricot');
  const __decorate = (type) => Component(type);
  class ${name} {}
  __decorate(${name});
  ${rest}`;
const exported = (name) => component(name, `exports.${name} = ${name};`);
const config = (scan) => `const { ComponentScan } = require('haricot');
  exports.Config = class Config {};
  ComponentScan(${JSON.stringify(scan)})(exports.Config);`;
const index = (app, ...flags) => haricot(app, 'index', 'config.js', '--out', 'modules.js', ...flags);

test('--check fails on a missing or stale index, and writes nothing', async () => {
  const app = installation.app('stale', { 'config.js': config('.'), 'a.js': exported('A') });
  assertFails(await index(app, '--check'), 1, /modules\.js is missing/);
  await index(app);
  const text = app.read('modules.js').replaceAll('\n', '\r\n');
  app.write({ 'modules.js': text });
  assert.equal((await index(app, '--check')).stdout, 'modules.js is up to date: 2 modules.\n');
  app.write({ 'b.js': exported('B') });
  assertFails(await index(app, '--check'), 1, /modules\.js is stale/);
  assert.equal(app.read('modules.js'), text);
  assert.equal((await index(app)).stdout, 'Wrote modules.js: 3 modules.\n');
});

test('refuses components that are not exported, active or not', async () => {
  const app = installation.app('hidden', {
    'config.js': config('.'),
    'a.js': component('A'),
    'b.js': component('B', `require('haricot').Profile('prod')(B);`),
  });
  assertFails(await index(app), 1, /do not export them:\n +A +a\.js:4\n +B +b\.js:4\nExport each/);
  assert.equal(existsSync(app.path('modules.js')), false);
});

test('names an inactive configuration whose scan it cannot follow', async () => {
  const app = installation.app('inactive', {
    'config.js': config('.'),
    'a.js': `${exported('A')} const h = require('haricot'); h.Profile('prod')(A); h.ComponentScan('./gone')(A);`,
  });
  assertFails(await index(app), 1, /must cover A, which is not active now.*"\.\/gone" exists nowhere/);
});

test('refuses a component from an archive', async () => {
  const app = installation.app('archive', {
    'config.js': config('plugins'),
    'packed/plugins/a.js': exported('A'),
  });
  await app.node(
    '-e',
    `const zip = new (require('adm-zip'))(); zip.addLocalFolder('packed'); zip.writeZip('a.zip');`,
  );
  const args = ['index', 'config.js', '--out', 'modules.js', '--classpath', 'a.zip'];
  const result = await app.run(binary, args, { HARICOT_CACHE_DIR: app.path('cache') });
  assertFails(result, 1, /A comes from an archive/);
});

test('covers an npm package, and refuses a linked one whose path hides its name', async () => {
  const app = installation.app('packages', {
    'config.js': config('npm:parts'),
    'node_modules/parts/package.json': { name: 'parts' },
    'node_modules/parts/a.js': exported('A'),
    'lib/package.json': { name: 'linked' },
    'lib/b.js': exported('B'),
  });
  await index(app);
  assert.match(app.read('modules.js'), /'node_modules\/parts\/a\.js': m1/);
  symlinkSync(app.path('lib'), app.path('node_modules/linked'), 'junction');
  assertFails(
    await index(app.write({ 'config.js': config('npm:linked') })),
    1,
    /would miss these beans.*\n +b /,
  );
});

test('refuses an --out that is missing, of another language, a folder, or a file of the app', async () => {
  const app = installation.app('out', { 'config.js': config('.') });
  mkdirSync(app.path('folder.js'));
  assertFails(await haricot(app, 'index', 'config.js'), 2, /Usage: haricot index <file> --out/);
  assertFails(await index(app, '--out', 'modules.ts'), 2, /must end in \.js, \.mjs or \.cjs/);
  assertFails(await index(app, '--out', 'folder.js'), 2, /Cannot use folder\.js/);
  assertFails(await index(app, '--out', 'config.js'), 2, /config\.js is not an index/);
  assert.equal(app.read('config.js'), config('.'));
});
