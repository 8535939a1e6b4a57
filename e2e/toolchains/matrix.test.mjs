import assert from 'node:assert/strict';
import { availableParallelism } from 'node:os';
import { describe, test } from 'node:test';
import { matrixApp, SUMMARY } from './app.mjs';
import { CELLS } from './cells.mjs';
import { checkTyped, removeSources } from './typed-app.mjs';
import { prepare, stamp, start, workspace } from './workspace.mjs';

const SHOP = { summary: SUMMARY, beans: 8, importedBefore: true, importedAfter: true };

const CHECKS = {
  'create() wires the very classes that the app imports, in two contexts at once'({ created }) {
    assert.deepEqual(created, [SHOP, SHOP]);
  },

  'the constructor does too, or gives the line to write'({ sync }, cell) {
    if (cell.sync) return assert.deepEqual(sync, SHOP);
    assert.equal(sync.code, 'ASYNC_REQUIRED', JSON.stringify(sync));
    assert.match(sync.message, /await AnnotationContext\.create\(Config\)/);
  },

  'an importer gets the URLs of the decorated files'({ imported }) {
    assert.deepEqual(imported.shop, SHOP, JSON.stringify(imported));
    assert.deepEqual(
      imported.asked.map((url) => /^file:\/\/\/.*\/imported\/(.*)\.[jt]s$/.exec(url)?.[1]),
      ['checkout', 'ledger', 'pay/payments', 'stock', 'time/fixed-clock'],
    );
  },

  'an entry file in a scanned folder runs once'({ entry }, cell, app) {
    assert.equal(app.read('runs.txt'), 'run;');
    assert.deepEqual(entry, ['entryConfig', ...(cell.testImport ? [] : ['local']), 'neighbour']);
  },

  'a bare parameter is injected, or refused with both fixes'({ bare }, cell) {
    if (cell.metadata) return assert.equal(bare, true);
    assert.deepEqual(
      bare.problems?.map(({ code }) => code),
      ['UNKNOWN_TYPE'],
    );
    assert.match(bare.message, /emitDecoratorMetadata[^]*inject: \[/);
  },

  'every kind of member is injected'({ members }) {
    assert.equal(members, '5 keys, code 7');
  },

  'a report cites each declaration'({ broken }, cell) {
    const sources = broken.problems?.map(({ source }) => source).sort() ?? [broken.message];
    const expected = cell.mapsLines
      ? /^src\/broken\/config\.ts:6 src\/broken\/orders\.ts:9$/
      : /^\w+\/broken\/config\.[jt]s:\d+ \w+\/broken\/orders\.[jt]s:\d+$/;
    assert.match(sources.join(' '), expected);
  },

  'a plugin in a zip shares Haricot with its host'({ commonjsPlugin, modulePlugin }, cell) {
    assert.equal(commonjsPlugin, 'Ahoy, Ada');
    if (cell.importsModules ?? true) assert.equal(modulePlugin, 'Ahoy, Ada');
    else assert.equal(modulePlugin.code, 'SCAN_FAILED');
  },
};

async function checkWaiting(app, cell) {
  const { code, output } = await start(app, cell, 'waiting/main');
  assert.equal(app.read('waiting-runs.txt'), 'run;');
  assert.equal(code, 1, output);
  assert.match(
    output,
    cell.deadlock ?? /waiting\/server\.[jt]s[^]*imports, perhaps indirectly, the file that starts/,
  );
}

/** It comes last, so that the other checks see the compiler's own output. */
async function deployTyped(app, cell) {
  await stamp(app);
  removeSources(app);
  const { code, output } = await start(app, cell, 'typed/main');
  assert.equal(code, 0, output);
}

const project = await workspace();

describe('the scanned app', { concurrency: availableParallelism() }, () => {
  for (const cell of CELLS) {
    test(cell.name, { concurrency: 1 }, async (t) => {
      const app = await prepare(project, cell, matrixApp(cell));
      const { code, output } = await start(app, cell, 'entry/main');
      assert.equal(code, 0, output);
      const results = JSON.parse(app.read('results.json'));
      for (const [name, check] of Object.entries(CHECKS)) await t.test(name, () => check(results, cell, app));

      if (cell.format === 'module' && !cell.testImport)
        await t.test('a component that imports the waiting entry file is explained', () =>
          checkWaiting(app, cell),
        );

      if (cell.build) await deployTyped(app, cell);
      await checkTyped(t, app, cell);
    });
  }
});
