// The README's steps, taken from its text and followed in an empty folder.
import assert from 'node:assert/strict';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { checkout, Project, tarball } from '../support/project.mjs';
import { tsconfig } from '../support/tsconfig.mjs';

const readme = readFileSync(join(checkout, 'README.md'), 'utf8');
const block = (language) => new RegExp(`^\`\`\`${language}\\n([^]*?)^\`\`\``, 'm').exec(readme)[1];
const tools = /`npm install -D ([^`]+)`/.exec(readme)[1].split(' ');

const npm = (project, ...args) => project.succeed('npm', [...args, '--prefer-offline', '--no-audit']);
const pnpm = (project, ...args) =>
  project.succeed('npx', ['--yes', '--prefer-offline', 'pnpm@10.34.10', ...args]);

function newProject(folder = Project.temporary()) {
  return folder.write({
    'package.json': { private: true },
    'tsconfig.json': block('json'),
    'src/main.ts': block('ts'),
  });
}

async function assertGreets(project) {
  const npx = (...args) => project.succeed('npx', ['--no', '--', ...args]);
  assert.equal(await npx('tsx', 'src/main.ts'), 'Good morning, Ada!\n');
  await npx('tsc');
  await npx('haricot', 'types');
  for (const source of ['src', 'tsconfig.json']) rmSync(project.path(source), { recursive: true });
  assert.equal(await project.node('--enable-source-maps', 'dist/main.js'), 'Good morning, Ada!\n');
}

describe("the README's first steps", { concurrency: true }, () => {
  test('work with pnpm', async () => {
    const project = newProject();
    await pnpm(project, 'add', await tarball());
    await pnpm(project, 'add', '-D', ...tools);
    await assertGreets(project);
  });

  test('work with the folder of a fresh clone, which has the last commit', async () => {
    const parent = Project.temporary();
    await parent.succeed('git', ['clone', '--quiet', checkout, 'haricot']);
    const project = newProject(parent.app('app'));
    await npm(project, 'install', '../haricot');
    await npm(project, 'install', '-D', ...tools);
    await assertGreets(project);
    assert.match(await project.succeed(project.path('node_modules/.bin/haricot'), ['--help']), /check/);
  });

  test('name the error that the tsconfig.json of tsc --init leads to, and its fix', async () => {
    const project = await Project.installed();
    await npm(project, 'install', '-D', ...tools);
    const tsc = (...args) => project.succeed('npx', ['--no', '--', 'tsc', ...args]);
    project.write({ 'package.json': { type: 'module' }, 'main.ts': block('ts') });
    await tsc('--init');
    await tsc();
    const { stderr } = await project.run(process.execPath, ['main.js']);
    const [error] = /^SyntaxError: .*/m.exec(stderr);
    for (const page of ['README.md', 'docs/errors.md', 'docs/toolchains.md'])
      assert.ok(readFileSync(join(checkout, page), 'utf8').includes(error), `${page} lacks "${error}"`);

    await tsc('--target', 'es2022', '--experimentalDecorators');
    await project.succeed('npx', ['--no', '--', 'haricot', 'types']);
    assert.equal(await project.node('main.js'), 'Good morning, Ada!\n');
  });
});

describe("the README's first test", { concurrency: true }, () => {
  const [, testConfig] = Array.from(readme.matchAll(/^```json\n([^]*?)^```/gm), ([, text]) => text);
  const testWith = (runner) => `import { expect, test } from '${runner}';
    import { AnnotationContext, Component, EnableTypeInjection } from 'haricot';
    import type { Port } from '../src/port';
    @Component class FakePort implements Port { number = 7; }
    @Component @EnableTypeInjection class Ship { constructor(readonly port: Port) {} }
    test('injects the fake', async () => {
      const context = await AnnotationContext.create([Ship, FakePort]);
      expect(context.getBean(Ship).port.number).toBe(7);
    });`;

  const fileIn = (page, path) =>
    readFileSync(join(checkout, 'docs', page), 'utf8')
      .split(` file=${path}\n`)[1]
      .split('```')[0];

  /** The test of docs/testing.md with its app, and one that declares its own components. */
  const sourcesFor = (runner) => ({
    'src/config.ts': fileIn('tutorial.md', 'src/config.ts'),
    'src/checkout.ts': fileIn('testing.md', 'src/checkout.ts'),
    'test/checkout.test.ts': fileIn('testing.md', 'test/checkout.test.ts').replace('vitest', runner),
    'src/port.ts': 'export interface Port { number: number }',
    'test/ship.test.ts': testWith(runner),
  });

  async function assertPasses(project, command, env) {
    const { code, output } = await project.run('npx', ['--no', '--', ...command], { NO_COLOR: '1', ...env });
    assert.equal(code, 0, output);
    assert.match(output, /Tests:? +2 passed/);
    return output;
  }

  async function assertJestPassesOnModules(installation) {
    const project = installation.app('modules', {
      'package.json': { type: 'module' },
      'tsconfig.json': block('json'),
      'test/tsconfig.json': testConfig,
      'jest.config.js': fileIn('testing.md', 'jest.config.js'),
    });
    for (const [path, code] of Object.entries(sourcesFor('@jest/globals')))
      project.write({ [path]: code.replace(/(from '\.[^']*)'/g, "$1.js'") });
    await assertPasses(project, ['jest'], { NODE_OPTIONS: '--experimental-vm-modules' });
  }

  for (const [name, runner] of Object.entries({ Vitest: 'vitest', Jest: '@jest/globals' })) {
    test(`passes with ${name}, and leaves the build working`, async () => {
      const row = new RegExp(`^\\| ${name} +\\| \`npm (.*?)\` +\\| \`npx (.*?)\``, 'm');
      const [install, command] = row
        .exec(readme)
        .slice(1)
        .map((words) => words.split(' '));
      const project = newProject().write({ ...sourcesFor(runner), 'test/tsconfig.json': testConfig });
      await npm(project, 'install', await tarball());
      await npm(project, 'install', '-D', ...tools);
      await npm(project, ...install);
      // As the README says, main.ts holds no classes once there is a test.
      project.write({ 'src/main.ts': "throw new Error('A test ran main.ts.');" });
      assert.doesNotMatch(await assertPasses(project, command), /warn/i);
      await project.succeed('npx', ['--no', '--', 'tsc', '-p', 'test']);
      if (name === 'Jest') await assertJestPassesOnModules(project);

      // The README's example would scan these two, and has no Gateway.
      rmSync(project.path('src/checkout.ts'));
      rmSync(project.path('src/config.ts'));
      newProject(project);
      await assertGreets(project);
    });
  }
});

test("the README's example compiles with the lowest TypeScript that it names", async () => {
  const [, version] = /TypeScript (\d+\.\d+), or later/.exec(readme);
  await assertGreets(newProject(await Project.installed({ alongside: ['tsx', `typescript@${version}`] })));
});

test("the README's report is what a broken app prints", async () => {
  const component = (imports, declaration) =>
    `import { Component, Profile } from 'haricot';\n${imports}\n\n${declaration}`;
  const project = (await Project.installed()).link('tsx').write({
    'tsconfig.json': block('json'),
    'src/main.ts': `import { AnnotationContext, ComponentScan, Configuration, EnableTypeInjection } from 'haricot';
      @Configuration @ComponentScan @EnableTypeInjection class Config {}
      new AnnotationContext(Config, { profiles: ['dev'] });`,
    'src/pay/gateway.ts': 'export interface PaymentGateway {}',
    'src/pay/stripe.ts': component(
      "import type { PaymentGateway } from './gateway';",
      "@Component @Profile('prod') export class StripeGateway implements PaymentGateway {}",
    ),
    'src/shop/checkout.ts': component(
      "import type { PaymentGateway } from '../pay/gateway'; import type { Orders } from './orders';",
      '@Component export class Checkout { constructor(orders: Orders, gateway: PaymentGateway) {} }',
    ),
    'src/shop/orders.ts': component(
      "import type { Stock } from './stock';",
      '@Component export class Orders { constructor(stock: Stock) {} }',
    ),
    'src/shop/stock.ts': component(
      "import type { Orders } from './orders';",
      '@Component export class Stock { constructor(orders: Orders) {} }',
    ),
  });
  const { stderr } = await project.run(process.execPath, ['--import', 'tsx', 'src/main.ts']);
  assert.ok(stderr.includes(block('text')), stderr);
});

describe('a file that tsc compiled for the target esnext', async () => {
  const installation = await Project.installed();
  const ADVICE = /Invalid or unexpected token\n[^]*still holds decorators.*"target": "es2022"/;
  const SCAN = `import { AnnotationContext } from 'haricot';
    const context = new AnnotationContext();
    context.scan('./dist');
    await context.refreshAsync();`;

  for (const type of ['commonjs', 'module']) {
    test(`is explained by a scan and by the command, as ${type}`, async () => {
      const app = installation.app(type, {
        'package.json': { type },
        'tsconfig.json': tsconfig('standard', { target: 'esnext' }),
        'src/clock.ts': "import { Component } from 'haricot';\n@Component export class Clock {}",
        'scan.mjs': SCAN,
      });
      await app.tsc();
      assert.match((await app.run(process.execPath, ['scan.mjs'])).stderr, ADVICE);
      const command = installation.path('node_modules/.bin/haricot');
      assert.match((await app.run(command, ['check', 'dist/clock.js'])).stderr, ADVICE);
    });
  }

  test('is not blamed for another syntax error', async () => {
    const app = installation.app('typo', {
      'dist/clock.js': "require('haricot').Component(class Clock {});\n/** @deprecated */ 'open",
      'scan.mjs': SCAN,
    });
    const { stderr } = await app.run(process.execPath, ['scan.mjs']);
    assert.match(stderr, /The scan cannot load dist\/clock\.js: Invalid or unexpected token/);
    assert.doesNotMatch(stderr, /still holds decorators/);
  });
});
