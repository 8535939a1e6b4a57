// What every toolchain must make of the shop that is wired by types alone.
import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { fixture } from './app.mjs';

/** Leaves what a deployment has. */
export function removeSources(app) {
  for (const path of ['src', 'tsconfig.json']) rmSync(app.path(path), { recursive: true });
}

const ONLINE = {
  books: ['200 by visa'],
  gateways: ['card: 1 by visa', 'cash: 1 in cash'],
  customer: 'Ada at noon',
  receipts: [1, 2],
  visitors: ['Ada', 'Grace'],
  settings: [2, false, [1, 2, 5]],
  defaults: ['undefined', 'noon', 3],
  bell: 7,
  mailer: 'smtp',
  warehouse: 'noon',
};

const OFFLINE = { ...ONLINE, mailer: 'console', warehouse: false };

/** Toolchains differ in the folder and extension of a file, and in the line that they give for a decorator. */
function portable({ beans, problems, warnings, skipped }) {
  const plan = { beans, problems, warnings, skipped: skipped.filter(({ bean }) => bean) };
  const shorten = (key, value) =>
    key === 'file' || key === 'source'
      ? value.replace(/^.*\bcreated[\\/]|\.[jt]s(:\d+)?$/g, '').replaceAll('\\', '/')
      : value;
  return JSON.parse(JSON.stringify(plan, shorten));
}

export const TYPED_CHECKS = {
  'the typed shop has the same plan as everywhere'({ plan }, cell) {
    assert.ok(plan.beans, plan.message);
    const [actual, expected] = [portable(plan), JSON.parse(fixture('typed-plan.json'))];
    // There, the module that declares a bean may be the bundle itself.
    if (cell.isBundle) for (const bean of [...actual.beans, ...expected.beans]) delete bean.file;
    assert.deepEqual(actual, expected);
  },

  'each point of the typed shop gets what its type asks for'({ created }) {
    assert.deepEqual(created, ONLINE);
  },

  'the typed shop starts synchronously where any app does'({ sync }, cell) {
    if (cell.sync) assert.deepEqual(sync, OFFLINE);
    else assert.equal(sync.code, 'ASYNC_REQUIRED', JSON.stringify(sync));
  },

  "a report names a missing interface, at the parameter's own line"({ problems }) {
    assert.equal(problems.length, 1, JSON.stringify(problems));
    assert.match(problems[0].message, /nothing provides Audit/);
    assert.match(problems[0].source, /src\/typed\/probe\.ts:15$/);
  },
};

export async function checkTyped(t, app, cell) {
  const results = JSON.parse(app.read('typed.json'));
  for (const [name, check] of Object.entries(TYPED_CHECKS)) await t.test(name, () => check(results, cell));
}
