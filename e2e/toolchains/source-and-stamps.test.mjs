import assert from 'node:assert/strict';
import { test } from 'node:test';
import { tool } from '../support/project.mjs';
import { appOf, TYPED_SOURCES } from './app.mjs';
import { removeSources } from './typed-app.mjs';
import { stamp, workspace } from './workspace.mjs';

const project = await workspace();

// The matrix compares plans without their lines. With one compiler behind both runs, the lines are equal too.
test('source and stamps give the same plan, to the line', async () => {
  const cell = {
    format: 'commonjs',
    decorators: 'legacy',
    compilerOptions: { noCheck: true, sourceMap: false, inlineSourceMap: true, emitDecoratorMetadata: false },
  };
  const app = project.app('both', appOf(cell, TYPED_SOURCES));
  await app.node(tool('ts-node', 'dist/bin.js'), '--transpile-only', 'src/typed/main.ts');
  const fromSource = JSON.parse(app.read('typed.json'));

  await app.tsc();
  await stamp(app);
  removeSources(app);
  await app.node('--enable-source-maps', 'dist/typed/main.js');
  const asSource = (key, value) =>
    key === 'file' ? value.replace(/\bdist(\/typed\/.*)\.js$/, 'src$1.ts') : value;
  const fromStamps = JSON.parse(app.read('typed.json'), asSource);

  assert.equal(fromSource.plan.beans.length, 16);
  assert.deepEqual(fromStamps, fromSource);
});
