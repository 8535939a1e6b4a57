import assert from 'node:assert/strict';
import { availableParallelism } from 'node:os';
import { describe, test } from 'node:test';
import { appOf, fixture, fixtures, shop } from './app.mjs';
import { TEST_RUNNERS } from './cells.mjs';
import { prepare, start, workspace } from './workspace.mjs';

const project = await workspace();

/** What differs between the runners, for the tests that all of them run. */
function runnerModule(isVitest, isModule) {
  const [library, helper] = isVitest ? ['vitest', 'vi'] : ['@jest/globals', 'jest'];
  const load = isVitest || isModule ? 'await import' : 'require';
  return `
    import { ${helper} } from '${library}';
    export { expect, test } from '${library}';
    export const mock = ${helper}.fn;
    export async function freshShop() {
      ${helper}.resetModules();
      return [${load}('haricot'), ${load}('./shop/config'), ${load}('./shop/checkout')];
    }`;
}

describe("an app's own tests", { concurrency: availableParallelism() }, () => {
  for (const cell of TEST_RUNNERS) {
    test(cell.name, async () => {
      const isVitest = cell.name.startsWith('Vitest');
      const tests = ['contexts.test.ts', ...(isVitest ? ['glob.test.ts', 'mocked.test.ts'] : [])];
      const sources = {
        ...shop('shop', cell),
        ...fixtures('broken'),
        ...Object.fromEntries(tests.map((name) => [name, fixture(name)])),
        'runner.ts': runnerModule(isVitest, cell.format === 'module'),
      };
      const app = await prepare(project, cell, appOf({ ...cell, extension: '' }, sources));
      const { code, output } = await start(app, cell);
      assert.equal(code, 0, output);
      assert.match(output, isVitest ? /Tests +9 passed \(9\)/ : /Tests: +6 passed, 6 total/);
    });
  }
});
