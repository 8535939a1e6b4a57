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
