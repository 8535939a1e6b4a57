import assert from 'node:assert/strict';
import { cpSync, mkdirSync, rmSync, symlinkSync } from 'node:fs';
import { createRequire } from 'node:module';
import { test } from 'node:test';
import { Project, tool } from '../support/project.mjs';
import { tsconfig } from '../support/tsconfig.mjs';
import { compiled, haricot, installation, output } from './cli-support.mjs';

const esbuild = createRequire(import.meta.url)(tool('esbuild'));
const { haricotTypes } = createRequire(installation.path('build.js'))('haricot/esbuild');
installation.link('tsx', '@viz-js/viz');

const RESULT = 'stripe 1 orders\n';

function typedShop(name, type = 'commonjs', decorators = 'standard') {
  return installation.app(name, {
    'package.json': { name, type },
    'tsconfig.json': tsconfig(decorators, {
      incremental: true,
      isolatedModules: true,
      emitDecoratorMetadata: false,
    }),
    'src/types.ts': `export interface Gateway { name: string }
export interface Card extends Gateway {}
export interface Rule {}
export interface Order {}
export interface Repository<T> { table: string }`,
    'src/beans.ts': `import { Component } from 'haricot';
import type { Card, Order, Repository, Rule } from './types.js';
@Component export class Stripe implements Card { name = 'stripe' }
@Component export class Minimum implements Rule {}
@Component export class Orders implements Repository<Order> { table = 'orders' }`,
    'src/checkout.ts': `import { Component } from 'haricot';
import type { Gateway, Order, Repository, Rule } from './types.js';
@Component export class Checkout {
  constructor(
    readonly gateway: Gateway,
    readonly rules: Rule[],
    readonly orders: Repository<Order>,
  ) {}
}`,
    'src/config.ts': `import { Configuration, EnableTypeInjection, Import } from 'haricot';
import { Minimum, Orders, Stripe } from './beans.js';
import { Checkout } from './checkout.js';
@Configuration @EnableTypeInjection @Import(Checkout, Minimum, Orders, Stripe) export class Config {}`,
    'src/main.ts': `import { AnnotationContext } from 'haricot';
import { Checkout } from './checkout.js';
import { Config } from './config.js';
const { gateway, rules, orders } = new AnnotationContext(Config).getBean(Checkout);
console.log(gateway.name, rules.length, orders.table);`,
  });
}

async function assertRefused(app, message) {
  const { code, stderr } = await app.run(process.execPath, ['dist/main.js']);
  assert.match(stderr, /UNKNOWN_TYPE/);
  assert.match(stderr, message);
  assert.equal(code, 1);
}

async function assertBundleRuns(app, options) {
  const empty = Project.temporary();
  const outfile = empty.path(options.format === 'esm' ? 'app.mjs' : 'app.cjs');
  const js =
    "import { createRequire as requireFor } from 'node:module'; const require = requireFor(import.meta.url);";
  const { metafile, warnings } = await esbuild.build({
    ...{ absWorkingDir: app.folder, bundle: true, minify: true, platform: 'node', target: 'node20' },
    ...{ outfile, metafile: true, banner: options.format === 'esm' ? { js } : {}, ...options },
  });
  assert.deepEqual(warnings, []);
  assert.doesNotMatch(Object.keys(metafile.inputs).join(), /@babel|get-tsconfig/);
  assert.equal(await empty.node(outfile), RESULT);
}

for (const [type, format, decorators] of [
  ['commonjs', 'cjs', 'legacy'],
  ['module', 'esm', 'standard'],
]) {
  test(`${type}: stamped output and bundles run with no sources and no parser`, async () => {
    const app = await compiled(typedShop(`typed-${type}`, type, decorators));
    await assertBundleRuns(app, { entryPoints: ['src/main.ts'], format, plugins: [haricotTypes()] });
    await assertRefused(app, /haricot types/);
    await output(app, 'types');
    for (const path of ['src', 'tsconfig.json']) rmSync(app.path(path), { recursive: true });
    assert.equal(await app.node('dist/main.js'), RESULT);
    await assertBundleRuns(app, { entryPoints: ['dist/main.js'], format });
  });
}

test('a stamp that is damaged, of another version or stale is refused, and stamping mends it', async () => {
  const app = await compiled(typedShop('typed-stale'));
  await output(app, 'types');
  const sound = app.read('dist/checkout.js');
  for (const [code, message] of [
    [sound.replace('"bound"', '"bound'), /damaged/],
    [sound.replace('push(1,', 'push(99,').replace('haricot:1:', 'haricot:99:'), /version 99/],
  ]) {
    await assertRefused(app.write({ 'dist/checkout.js': code }), message);
    await output(app, 'types');
    assert.equal(app.read('dist/checkout.js'), sound);
  }
  app.write({ 'src/types.ts': app.read('src/types.ts').replace('extends Gateway', '') });
  await app.tsc();
  await assertRefused(app, /types.js[^]*haricot types/);
  await output(app, 'types');
  for (const file of ['dist/config.js', 'src/config.ts']) {
    const { stdout } = await haricot(app, 'check', file, '--format', 'tsc');
    assert.match(stdout, /^src\/checkout.ts\(5,14\): error NO_SUCH_BEAN: nothing provides Gateway\n/);
  }
  assert.match(await output(app, 'graph', 'dist/config.js'), /^checkout ! NO_SUCH_BEAN$/m);
  assert.match(await output(app, 'why', 'dist/config.js', 'checkout'), /1\) NO_SUCH_BEAN/);
});

test('a stale stamp is refused in an output folder outside the package too', async () => {
  const app = typedShop('typed-outside');
  const options = { incremental: true, isolatedModules: true, outDir: '../typed-outside-build/dist' };
  await compiled(app.write({ 'tsconfig.json': tsconfig('standard', options) }));
  await output(app, 'types');
  const build = installation.app('typed-outside-build', { 'package.json': {} });
  assert.equal(await build.node('dist/main.js'), RESULT);
  app.write({ 'src/types.ts': app.read('src/types.ts').replace('extends Gateway', '') });
  await app.tsc();
  await assertRefused(build, /types.js[^]*haricot types/);
});

test('graph and why show types as they are written', async () => {
  const app = await compiled(typedShop('typed-graph'));
  await output(app, 'types');
  const ask = (command, ...args) => output(app, command, 'dist/config.js', ...args);
  assert.equal(
    await ask('graph', '--focus', 'checkout'),
    `checkout
├─ stripe (Card, Gateway) as Gateway
├─ minimum (Rule) as Rule[]
└─ orders (Repository<Order>) as Repository<Order>
`,
  );
  assert.match(await ask('graph', '--format', 'mermaid'), /-->\|Rule#91;#93;\|/);
  assert.match(await ask('graph', '--format', 'svg'), /fill="#7d8590">Repository(&lt;|&#60;)Order/);
  assert.match(
    await ask('why', 'Gateway'),
    /^stripe [^]*needed by +checkout \(constructor parameter 1: Gateway\)/,
  );
  for (const name of ['Repository', 'Repository<Order>']) assert.match(await ask('why', name), /^orders /);
});

test("a stamp is stale once another package of the monorepo has changed a component's base class", async () => {
  const baseRule = (clause) => `export interface Rule {}
export interface Log {}
export class BaseRule ${clause} {}
export class Logged { constructor(readonly log: Log) {} }`;
  const options = { composite: true, emitDecoratorMetadata: false };
  const repository = installation.app('monorepo', {
    'base/package.json': { name: 'base', main: 'dist/index.js' },
    'base/tsconfig.json': tsconfig('standard', options),
    'base/src/index.ts': baseRule(''),
    'app/package.json': { name: 'app' },
    'app/tsconfig.json': tsconfig('standard', options),
    'app/src/main.ts': `import { AnnotationContext, Component, EnableTypeInjection } from 'haricot';
import { BaseRule, Logged, type Rule } from 'base';
@Component class Minimum extends BaseRule {}
@Component class Audit extends Logged {}
@Component @EnableTypeInjection class Rules { constructor(readonly all: Rule[]) {} }
const classes = process.env.AUDIT ? [Audit] : [Minimum];
console.log(new AnnotationContext([Rules, ...classes]).getBean(Rules).all.length);`,
  });
  mkdirSync(repository.path('node_modules'));
  symlinkSync(repository.path('base'), repository.path('node_modules/base'));
  const [base, app] = ['base', 'app'].map((name) => new Project(repository.path(name)));
  for (const each of [base, app]) await output(await compiled(each), 'types');
  assert.equal(await app.node('dist/main.js'), '0\n');

  await output(await compiled(base.write({ 'src/index.ts': baseRule('implements Rule') })), 'types');
  await assertRefused(app, /may be stale, since \.\.\/base\/dist\/index\.d\.ts was compiled/);
  await output(app, 'types');
  assert.equal(await app.node('dist/main.js'), '1\n');

  const { stderr } = await app.run(process.execPath, ['dist/main.js'], { AUDIT: '1' });
  assert.match(stderr, /nothing provides Log[^]*monorepo\/base\/dist\/index\.d\.ts:\d/);
});

test("a stale stamp of a monorepo's library is refused, though its contracts have no stamps", async () => {
  const contracts = (base) => `export interface Rule {}
export interface Audit {}
export interface Special extends ${base} {}`;
  const options = { declaration: true, emitDecoratorMetadata: false };
  const repository = installation.app('workspaces', {
    'contracts/package.json': { name: 'contracts', types: 'dist/index.d.ts' },
    'contracts/tsconfig.json': tsconfig('standard', { ...options, emitDeclarationOnly: true }),
    'contracts/src/index.ts': contracts('Rule'),
    'lib/package.json': { name: 'lib', main: 'dist/index.js' },
    'lib/tsconfig.json': tsconfig('standard', options),
    'lib/src/index.ts': `import { Component } from 'haricot';
import type { Special } from 'contracts';
@Component export class Limit implements Special {}`,
    'app/package.json': { name: 'app' },
    'app/tsconfig.json': tsconfig('standard', options),
    'app/src/main.ts': `import { AnnotationContext, Component, EnableTypeInjection } from 'haricot';
import type { Rule } from 'contracts';
import { Limit } from 'lib';
@Component class Heir extends Limit {}
@Component @EnableTypeInjection class Rules { constructor(readonly all: Rule[]) {} }
console.log(new AnnotationContext([Rules, process.env.HEIR ? Heir : Limit]).getBean(Rules).all.length);`,
  });
  mkdirSync(repository.path('node_modules'));
  const [types, lib, app] = ['contracts', 'lib', 'app'].map((name) => {
    symlinkSync(repository.path(name), repository.path(`node_modules/${name}`));
    return new Project(repository.path(name));
  });
  await types.tsc();
  for (const each of [lib, app]) await output(await compiled(each), 'types');
  await types.tsc();
  assert.equal(await app.node('dist/main.js'), '1\n');

  await types.write({ 'src/index.ts': contracts('Audit') }).tsc();
  await output(app, 'types');
  await assertRefused(app, /types of Limit are not known: its stamp may be stale[^]*all that depend on it/);
  const { stderr } = await app.run(process.execPath, ['dist/main.js'], { HEIR: '1' });
  assert.match(stderr, /the stamp of its base class Limit may be stale/);

  // Installed, a library may lie beside any version of the contracts, and its user cannot stamp it.
  const installed = repository.path('app/node_modules');
  for (const name of ['contracts', 'lib'])
    cpSync(repository.path(name), `${installed}/${name}`, { recursive: true });
  assert.equal(await app.node('dist/main.js'), '1\n');
  rmSync(installed, { recursive: true });

  await output(lib, 'types');
  assert.equal(await app.node('dist/main.js'), '0\n');
});
