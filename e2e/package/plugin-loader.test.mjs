import assert from 'node:assert/strict';
import { EventEmitter, on } from 'node:events';
import { rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { test } from 'node:test';
import { promisify } from 'node:util';
import { tool } from '../support/project.mjs';
import { tsconfig } from '../support/tsconfig.mjs';
import { installation } from './cli-support.mjs';
import { component } from './plugin-support.mjs';

const webpack = createRequire(import.meta.url)(tool('webpack'));
const tsLoader = (transpileOnly) => ({ loader: tool('ts-loader', 'index.js'), options: { transpileOnly } });

function webpackApp(name, use) {
  const app = installation.app(name, {
    'tsconfig.json': tsconfig('legacy', { emitDecoratorMetadata: false, module: 'preserve' }),
    'src/rule.ts': 'export interface Rule {}',
    'src/shop/cart.ts': component('Cart', 'implements Rule {}', `import type { Rule } from '../rule';`),
    'src/main.ts': `import { AnnotationContext, Component, ComponentScan, EnableTypeInjection } from 'haricot';
import type { Rule } from './rule';
@Component @EnableTypeInjection @ComponentScan('./shop') class App { constructor(readonly rules: Rule[]) {} }
console.log(new AnnotationContext(App).getBean(App).rules.map((rule) => rule.constructor.name).join());`,
  });
  const config = {
    mode: 'none',
    target: 'node20',
    context: app.folder,
    entry: './src/main.ts',
    output: { path: app.folder, filename: 'app.cjs' },
    externals: { haricot: 'commonjs haricot' },
    module: { rules: [{ test: /\.ts$/, use }] },
  };
  return [app, config];
}

test('webpack --watch follows a new file, a late type and a deleted file', { timeout: 60_000 }, async (t) => {
  const [app, config] = webpackApp('webpack-watch', [tsLoader(true), 'haricot/loader']);
  const emitter = new EventEmitter();
  const builds = on(emitter, 'built', { signal: t.signal });
  const watching = webpack(config).watch({}, (error, stats) => emitter.emit('built', error, stats));
  t.after(() => new Promise((resolve) => watching.close(resolve)));
  async function until(expected) {
    do {
      const [error, stats] = (await builds.next()).value;
      assert.ifError(error);
      assert.deepEqual(stats.compilation.warnings, []);
    } while (!expected.test((await app.run(process.execPath, ['app.cjs'])).output));
  }
  await until(/^Cart\n$/);
  app.write({
    'src/shop/tax.ts': component('Tax', 'implements Levy {}', `import type { Levy } from '../levy';`),
  });
  await until(/no types are found for "..\/levy"/);
  app.write({
    'src/levy.ts': `import type { Rule } from './rule';\nexport interface Levy extends Rule {}`,
  });
  await until(/^Cart,Tax\n$/);
  rmSync(app.path('src/shop/cart.ts'));
  await until(/^Tax\n$/);
});

test('a ts-loader that would leave a cached build stale gets a warning', async () => {
  const [app, config] = webpackApp('webpack-cached', [tsLoader(false), 'haricot/loader']);
  const cache = { type: 'filesystem', cacheDirectory: app.path('cache') };
  const { compilation } = await promisify(webpack)({ ...config, cache });
  assert.match(String(compilation.warnings), /misses new components.*transpileOnly/);
});

test('a file that was compiled first is refused', async () => {
  const [, config] = webpackApp('webpack-late', ['haricot/loader', tsLoader(true)]);
  const { compilation } = await promisify(webpack)(config);
  assert.match(String(compilation.errors), /main\.ts was compiled before Haricot saw it/);
});
