import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { describe, test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { checkout, Project, tarball } from '../support/project.mjs';
import { tsconfig } from '../support/tsconfig.mjs';

// A git install takes the last commit, and builds it.
const SOURCES = { 'the tarball': await tarball(), 'a git URL': `git+${pathToFileURL(checkout).href}` };

const LINK = /\]\((?!https?:)([^)#]+)[^)]*\)/g;

const ONE_COPY = `
  import assert from 'node:assert/strict';
  import { createRequire } from 'node:module';
  const require = createRequire(import.meta.url);
  const whole = require('haricot');
  const inParts = [];
  for (const entry of ['haricot', 'haricot/core-io', 'haricot/scan', 'haricot/context']) {
    const imported = await import(entry);
    for (const [name, value] of Object.entries(require(entry))) {
      assert.equal(imported[name], value, name + ' by import of ' + entry);
      assert.equal(whole[name], value, name + ' of ' + entry);
      if (entry !== 'haricot') inParts.push(name);
    }
  }
  assert.deepEqual(inParts.sort(), Object.keys(whole).sort());
  console.log(inParts.join());`;

describe('an installation', { concurrency: true }, () => {
  for (const [name, from] of Object.entries(SOURCES)) {
    test(`from ${name}`, { concurrency: 1 }, async (t) => {
      const project = await Project.installed({ from });

      await t.test('holds the build and the manual, and no sources', () => {
        const folders = readdirSync(project.path('node_modules/haricot'), { withFileTypes: true });
        assert.deepEqual(
          folders.filter((each) => each.isDirectory()).map((each) => each.name),
          ['dist', 'docs'],
        );
      });

      await t.test('holds every file that the README and the manual link to', () => {
        const installed = (...path) => project.path('node_modules/haricot', ...path);
        const pages = ['README.md', ...readdirSync(installed('docs')).map((name) => `docs/${name}`)];
        const targets = pages.flatMap((page) =>
          Array.from(readFileSync(installed(page), 'utf8').matchAll(LINK), ([, path]) => ({ page, path })),
        );
        assert.ok(targets.some(({ path }) => path === 'docs/tutorial.md'));
        assert.deepEqual(
          targets.filter(({ page, path }) => !existsSync(installed(page, '..', path))),
          [],
        );
      });

      for (const type of ['commonjs', 'module']) {
        await t.test(`runs a scanned ${type} app, and not the script beside it`, async () => {
          const app = project.app(type, { 'package.json': { type }, 'tsconfig.json': tsconfig() });
          await app.copy(new URL('fixtures/app', import.meta.url), 'src').tsc();
          assert.equal(await app.node('dist/main.js'), 'Hello at noon\n');
          assert.match((await app.run(process.execPath, ['dist/migrate.js'])).stderr, /was run/);
        });
      }

      await t.test('gives one copy to require and import, through every subpath', async () => {
        const names = await project.write({ 'one-copy.mjs': ONE_COPY }).node('one-copy.mjs');
        assert.match(names, /AnnotationContext.*ClassPath.*Component/);
      });

      await t.test('loads reflect-metadata and no other dependency', async () => {
        const files = await project.node('-p', "require('haricot'), Object.keys(require.cache).join('\\n')");
        const packages = files.match(/(?<=node_modules[\\/])[^\\/]+/g);
        assert.deepEqual([...new Set(packages)].sort(), ['haricot', 'reflect-metadata']);
      });
    });
  }
});
