import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { test } from 'node:test';
import { build } from 'esbuild';
import { Project, tool } from '../support/project.mjs';
import { appOf, fixtures, shop, SUMMARY, TYPED_SOURCES } from './app.mjs';
import { checkTyped, removeSources } from './typed-app.mjs';
import { stamp, workspace } from './workspace.mjs';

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

/** The bundle runs far from its sources and from node_modules. */
async function runBundled(entry, format, options) {
  const deployed = Project.temporary();
  const outfile = deployed.path(format === 'esm' ? 'app.mjs' : 'app.cjs');
  await build({
    entryPoints: [entry],
    outfile,
    format,
    bundle: true,
    minify: true,
    sourcemap: true,
    platform: 'node',
    target: 'node20',
    banner: format === 'esm' ? { js: REQUIRE } : {},
    logLevel: 'error',
    ...options,
  });
  return { deployed, output: await deployed.node('--enable-source-maps', outfile) };
}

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

      const results = JSON.parse((await runBundled(app.path('src/main.ts'), format)).output);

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

const { haricotTypes } = createRequire(project.path('build.js'))('haricot/esbuild');

const TYPED_PATHS = Object.keys(TYPED_SOURCES)
  .filter((path) => /\/(sync|created)\//.test(path))
  .map((path) => path.replace(/^typed(.*)\.ts$/, '.$1'))
  .sort();

const TYPED_MAIN = `${TYPED_PATHS.map((path, index) => `import * as m${index} from '${path}';`).join('\n')}
  import { probeTypes } from './probe';
  void probeTypes({ modules: { ${TYPED_PATHS.map((path, index) => `'${path}.ts': m${index}`)} } });`;

for (const format of ['cjs', 'esm']) {
  for (const decorators of ['legacy', 'standard']) {
    test(`the typed shop in a ${format} bundle with ${decorators} decorators`, async (t) => {
      const cell = {
        format: format === 'esm' ? 'module' : 'commonjs',
        decorators,
        sync: true,
        isBundle: true,
      };
      const files = appOf(cell, { ...TYPED_SOURCES, 'typed/main.ts': TYPED_MAIN });
      const app = project.app(`typed-${format}-${decorators}`, files);
      // A plan holds the names of classes.
      const check = (entry, plugins) => async (t) => {
        const { deployed } = await runBundled(app.path(entry), format, {
          plugins,
          minify: false,
          keepNames: true,
        });
        await checkTyped(t, deployed, cell);
      };
      await t.test('by the plugin', check('src/typed/main.ts', [haricotTypes()]));
      await app.node(tool('typescript7', 'bin/tsc'));
      await stamp(app);
      removeSources(app);
      await t.test('from stamped output', check('dist/typed/main.js', []));
    });
  }
}
