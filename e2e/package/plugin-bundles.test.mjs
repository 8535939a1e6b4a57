import assert from 'node:assert/strict';
import { EventEmitter, once } from 'node:events';
import { rmSync } from 'node:fs';
import { test } from 'node:test';
import { tool } from '../support/project.mjs';
import { tsconfig } from '../support/tsconfig.mjs';
import { installation } from './cli-support.mjs';
import { BEANS, component, esbuild, optionsFor, pluginOf, scannedApp } from './plugin-support.mjs';

const outputOf = async (app, ...args) => (await app.run(process.execPath, args)).output;

function smallApp(name, scan, files, options = '{}') {
  return installation.app(name, {
    'tsconfig.json': tsconfig('standard'),
    'src/main.ts': `import { AnnotationContext, ComponentScan, Configuration, EnableTypeInjection } from 'haricot';
@Configuration('app') @EnableTypeInjection ${scan} class App {}
console.log(new AnnotationContext(App, ${options}).getBeanDefinitionNames().join());`,
    'src/shop/cart.ts': component('Cart'),
    ...files,
  });
}

test('the app that the bundles are compared with runs from source', async () => {
  assert.equal(await scannedApp('from-source').node(tool('tsx', 'dist/cli.mjs'), 'src/main.ts'), BEANS);
});

for (const [decorators, others] of [
  ['legacy', { minify: true }],
  ['standard', { packages: 'external' }],
]) {
  test(`${decorators}: a bundle has the beans of its sources, in their order, without them`, async () => {
    const app = scannedApp(`bundle-${decorators}`, { decorators });
    assert.deepEqual((await esbuild.build(optionsFor(app, others))).warnings, []);
    for (const folder of ['src', 'extra']) rmSync(app.path(folder), { recursive: true });
    assert.equal(await outputOf(app, 'app.cjs'), BEANS);
  });
}

test('an entry file in the scanned folder may await the context, and a component may await too', async () => {
  const app = scannedApp('bundle-await', {
    files: {
      'src/shop/behind.ts': component('Behind', 'extends Back {}', `import { Back } from './back'; await 0;`),
    },
  });
  app.write({
    'src/main.ts': app.read('src/main.ts').replace('new AnnotationContext', 'await AnnotationContext.create'),
  });
  await esbuild.build(
    optionsFor(app, { format: 'esm', outfile: 'app.mjs', external: ['haricot', 'billing'] }),
  );
  assert.equal(await outputOf(app, 'app.mjs'), BEANS);
});

test('a source map gives the true column, also in the line of the stamp', async () => {
  const line = `class First {} throw new Error('here');`;
  const app = installation.app('bundle-map', { 'src/main.ts': line });
  await esbuild.build(optionsFor(app, { sourcemap: true }));
  const place = `${app.path('src/main.ts')}:1:${line.indexOf('new') + 1}`;
  assert.ok((await outputOf(app, '--enable-source-maps', 'app.cjs')).includes(place));
  assert.deepEqual(JSON.parse(app.read('app.cjs.map')).sourcesContent, [line]);
});

test('what the plugin cannot know is a warning with its place', async () => {
  const app = smallApp('bundle-unknown', `@ComponentScan('./shop') @ComponentScan(['.', 'shop'].join('/'))`, {
    'src/shop/hidden.ts': component('Hidden').replace('export', ''),
    'src/shop/direct.ts': component(
      'Direct',
      `{ run = () => new AnnotationContext('./x') }`,
      `import { AnnotationContext } from 'haricot';`,
    ),
  });
  const { warnings } = await esbuild.build(optionsFor(app));
  const said = warnings.map(({ location, text }) => `${location.file}:${location.line} ${text}`).sort();
  assert.equal(said.length, 3);
  assert.match(said[0], /^src\/main.ts:2 .*base package is computed.*haricot index/);
  assert.match(said[1], /^src\/shop\/direct.ts:3 .*only @ComponentScan/);
  assert.match(said[2], /^src\/shop\/hidden.ts:3 .*Hidden.*Export it/);
  assert.match(await outputOf(app, 'app.cjs'), /could not tell its files: a base package is computed/);
});

test("esbuild's build prints a warning for each kind of component that is not exported", async () => {
  const hidden = (name, mark, from) => `import { ${mark} } from '${from}';\n@${mark}('x') class ${name} {}`;
  const library = (name, manifest) => ({
    [`node_modules/${name}/package.json`]: { name, ...manifest },
    [`node_modules/${name}/index.js`]: 'exports.Mark = () => () => {};',
  });
  const app = smallApp('bundle-hidden', `@ComponentScan('./shop')`, {
    ...library('kit', { peerDependencies: { haricot: '*' } }),
    ...library('orm'),
    'src/barrel.ts': `export { Component, ComponentScan } from 'haricot';`,
    'src/wrapper.ts': `import { Component } from 'haricot';\nexport const UseCase = (name) => Component(name);`,
    'src/shop/a.ts': hidden('Settings', 'ConfigurationProperties', 'haricot'),
    'src/shop/b.ts': hidden('Passed', 'Component', '../barrel'),
    'src/shop/c.ts': hidden('Wrapped', 'UseCase', '../wrapper'),
    'src/shop/d.ts': hidden('Task', 'Mark', 'kit'),
    'src/shop/e.ts': `import { Component } from 'haricot';\nclass Called {}\nComponent(Called);`,
    'src/shop/f.ts': hidden('Scanning', 'ComponentScan', '../barrel').replace('class', 'export class'),
    'src/shop/entity.ts': hidden('Entity', 'Mark', 'orm'),
    'src/shop/logged.ts': component('Log', '{}', 'const Logged = () => {}; @Logged class Helper {}'),
    'src/shop/course.ts': component('Course', '{ plan = { modules: [] } }'),
    'build.mjs': `import { build } from 'esbuild';
      import { haricotTypes } from 'haricot/esbuild';
      await build({ entryPoints: ['src/main.ts'], outfile: 'app.cjs', bundle: true, packages: 'external', plugins: [haricotTypes()] });`,
  }).link('esbuild');
  const said = (await outputOf(app, 'build.mjs')).match(/(?<=cannot find )\w+|not imported from/g);
  assert.deepEqual(said?.sort(), ['Called', 'Passed', 'Settings', 'Task', 'Wrapped', 'not imported from']);
});

test("the folder of the context's first class comes first, whichever file scans", async () => {
  const app = installation.app('bundle-order', {
    'package.json': { name: 'bundle-order' },
    'tsconfig.json': { ...tsconfig('legacy', { rootDir: '.' }), include: ['src', 'lib'] },
    'lib/clock.ts': component('Clock'),
    'src/common/audit.ts': component('Audit'),
    'src/shop/cart.ts': component('Cart'),
    'src/shop/shop.ts': `import { Component, ComponentScan } from 'haricot';
import { Clock } from '../../lib/clock';
@Component('shop') @ComponentScan({ basePackages: ['.', '../common'], basePackageClasses: [Clock] }) export class Shop {}`,
    'src/main.ts': `import { AnnotationContext, Component, Import } from 'haricot';
import { Shop } from './shop/shop';
@Component('app') @Import(Shop) class App {}
for (const first of [App, Shop]) console.log(new AnnotationContext(first).getBeanDefinitionNames().join());`,
  });
  const beans = 'app,shop,audit,cart,clock\nshop,cart,clock,audit\n';
  assert.equal(await app.node(tool('tsx', 'dist/cli.mjs'), 'src/main.ts'), beans);
  await esbuild.build(optionsFor(app, { packages: 'external' }));
  assert.equal(await outputOf(app, 'app.cjs'), beans);
});

test('a component that a scanned file only hands on is no bean', async () => {
  const aliases = `import { Real } from '../real';\nimport * as all from '../real';
export const Chosen = process.env.FAKE ? undefined : Real, Member = all.Real as unknown;`;
  const app = smallApp('bundle-alias', `@ComponentScan('./shop')`, {
    'src/real.ts': component('Real'),
    'src/shop/cart.ts': component('Cart', '{}', aliases),
  });
  await esbuild.build(optionsFor(app, { packages: 'external' }));
  assert.equal(await outputOf(app, 'app.cjs'), 'app,cart\n');
});

test('the option modules wins, and leaves nothing to warn of', async () => {
  const app = smallApp('bundle-modules', `@ComponentScan @ComponentScan(String('.'))`, {}, '{ modules: [] }');
  assert.deepEqual((await esbuild.build(optionsFor(app))).warnings, []);
  assert.equal(await outputOf(app, 'app.cjs'), 'app\n');
});

test('a file that the option modules leaves out does not run', async () => {
  const files = { 'src/shop/seed.ts': component('Seed', '{}', `console.log('seeding');`) };
  const app = smallApp('bundle-left-out', `@ComponentScan('./shop')`, {
    ...files,
    'src/main.ts': `import { AnnotationContext } from 'haricot';
import { App } from './app';
console.log(new AnnotationContext(App, { modules: [] }).getBeanDefinitionNames().join());`,
    'src/app.ts': `import { ComponentScan, Configuration } from 'haricot';
@Configuration('app') @ComponentScan('./shop') export class App {}`,
  });
  await esbuild.build(optionsFor(app));
  assert.equal(await outputOf(app, 'app.cjs'), 'app\n');
});

test('a bundle that was made without the plugin names it', async () => {
  for (const [scan, said, others] of [
    ['@ComponentScan', /SCAN_IN_BUNDLE[^]*haricot\/esbuild/, { minify: true }],
    ['@ComponentScan', /SCAN_IN_BUNDLE[^]*haricot\/esbuild/, { packages: 'external' }],
    [`@ComponentScan('./shop')`, /exists nowhere[^]*haricot\/esbuild/],
  ]) {
    const app = smallApp('bundle-bare', scan);
    app.write({ 'src/main.ts': app.read('src/main.ts').replace('@EnableTypeInjection', '') });
    await esbuild.build(optionsFor(app, { plugins: [], outfile: 'out/app.cjs', ...others }));
    assert.match(await outputOf(app, 'out/app.cjs'), said);
  }
});

test('watch mode follows a new file, an edit and a deleted file', { timeout: 120_000 }, async (t) => {
  const app = smallApp('bundle-watch', `@ComponentScan('./shop')`);
  const builds = new EventEmitter();
  const reporter = { name: 'reporter', setup: (build) => build.onEnd(() => void builds.emit('end')) };
  const context = await esbuild.context(
    optionsFor(app, { packages: 'external', plugins: [pluginOf('esbuild'), reporter] }),
  );
  t.after(() => context.dispose());
  async function beansAfter(action) {
    await Promise.all([once(builds, 'end'), action()]);
    return (await app.node('app.cjs')).trim();
  }
  assert.equal(await beansAfter(() => context.watch()), 'app,cart');
  assert.equal(
    await beansAfter(() => app.write({ 'src/shop/new/tax.ts': 'export class Tax {}' })),
    'app,cart',
  );
  assert.equal(
    await beansAfter(() => app.write({ 'src/shop/new/tax.ts': component('Tax') })),
    'app,cart,tax',
  );
  assert.equal(await beansAfter(() => rmSync(app.path('src/shop/cart.ts'))), 'app,tax');
});
