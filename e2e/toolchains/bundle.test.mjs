import assert from 'node:assert/strict';
import { test } from 'node:test';
import { build } from 'esbuild';
import { Project } from '../support/project.mjs';
import { appOf, fixtures, shop, SUMMARY } from './app.mjs';
import { workspace } from './workspace.mjs';

const project = await workspace();

const MAIN = `
  import { AnnotationContext } from 'haricot';
  import * as orders from './broken/orders';
  import * as checkout from './shop/checkout';
  import * as config from './shop/config';
  import * as ledger from './shop/ledger';
  import { observe } from './shop/observe';
  import * as payments from './shop/pay/payments';
  import * as stock from './shop/stock';
  import * as clock from './shop/time/fixed-clock';

  const byPath = {
    './broken/orders.ts': orders,
    './shop/checkout.ts': checkout,
    './shop/config.ts': config,
    './shop/ledger.ts': ledger,
    './shop/pay/payments.ts': payments,
    './shop/stock.ts': stock,
    './shop/time/fixed-clock.ts': clock,
  };
  const list = [checkout, ledger, payments, stock, clock];

  async function attempt(start: () => AnnotationContext) {
    try {
      return await observe(start());
    } catch ({ code, message }) {
      return { code, message };
    }
  }

  void (async () => {
    const results = {
      name: checkout.Checkout.name,
      byPath: await attempt(() => new AnnotationContext(config.Config, { modules: byPath })),
      list: await attempt(() => new AnnotationContext(config.Config, { modules: list })),
      broken: await attempt(() => new AnnotationContext(orders.Orders)),
      noModules: await attempt(() => new AnnotationContext(config.Config)),
    };
    console.log(JSON.stringify(results));
  })();`;

/** Haricot is CommonJS, so inside an ES bundle it needs a require() for Node's own modules. */
const REQUIRE =
  "import { createRequire } from 'node:module'; const require = createRequire(import.meta.url);";

const SHOP = { summary: SUMMARY, beans: 8, importedBefore: true, importedAfter: true };

for (const format of ['cjs', 'esm']) {
  for (const decorators of ['legacy', 'standard']) {
    test(`a minified ${format} bundle with ${decorators} decorators`, async (t) => {
      const cell = { format: 'module', decorators, extension: '' };
      const sources = { ...shop('shop', cell), ...fixtures('broken'), 'main.ts': MAIN };
      // A bundle has no files, so only an export leads to a class.
      const clock = 'shop/time/fixed-clock.ts';
      sources[clock] += 'export { FixedClock };';
      const app = project.app(`${format}-${decorators}`, appOf(cell, sources));

      // It runs far from its sources and from node_modules.
      const deployed = Project.temporary();
      const outfile = deployed.path(format === 'esm' ? 'app.mjs' : 'app.cjs');
      await build({
        entryPoints: [app.path('src/main.ts')],
        outfile,
        format,
        bundle: true,
        minify: true,
        sourcemap: true,
        platform: 'node',
        target: 'node20',
        banner: format === 'esm' ? { js: REQUIRE } : {},
        logLevel: 'error',
      });
      const results = JSON.parse(await deployed.node('--enable-source-maps', outfile));

      // With standard decorators, esbuild keeps the names of classes.
      assert.equal(results.name === 'Checkout', decorators === 'standard');
      await t.test('wires modules by path, within the scanned folder', () =>
        assert.deepEqual(results.byPath, SHOP),
      );
      await t.test('wires a list of modules', () => assert.deepEqual(results.list, SHOP));
      await t.test('cites the source in a report', () => {
        assert.match(results.broken.message, /src\/broken\/orders\.ts:9$/m);
      });
      await t.test('without modules, takes every component that it holds', () => {
        assert.match(results.noModules.message, /no bean is named "mailer"/);
      });
    });
  }
}
