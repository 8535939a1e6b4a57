import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { tool } from '../support/project.mjs';
import { installation, output } from './cli-support.mjs';

/** Compiles with no type check, and stamps. */
export async function build(app) {
  await app.tsc('--noCheck');
  await output(app, 'types');
  return app;
}

/** Runs TypeScript with no emitted metadata, unless tsconfig.json asks for it. */
export function fromSource(app, entry = 'main', env = {}) {
  const tsNode = [tool('ts-node', 'dist/bin.js'), '--transpile-only', '--compiler', tool('typescript')];
  const cache = { HARICOT_CACHE_DIR: installation.path('.cache') };
  return app.run(process.execPath, [...tsNode, `src/${entry}.ts`], { ...cache, ...env });
}

export function fromStamps(app, entry = 'main') {
  return app.run(process.execPath, [`dist/${entry}.js`], { HARICOT_CACHE_DIR: installation.path('.cache') });
}

/** The JSON that a run printed. */
export function printed({ code, stdout, stderr }) {
  assert.deepEqual({ code, stderr }, { code: 0, stderr: '' });
  return JSON.parse(stdout);
}

/** Checks what main.ts prints from source, and then from stamps with the sources deleted. */
export async function checkBothWays(t, app, check) {
  await t.test('from source', async () => check(printed(await fromSource(app))));
  await build(app);
  for (const path of ['src', 'tsconfig.json']) rmSync(app.path(path), { recursive: true });
  await t.test('from stamps', async () => check(printed(await fromStamps(app))));
}
