// Each bundler builds the typed shop with Haricot's plugin and no index, and takes Haricot itself into the bundle.
import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { test } from 'node:test';
import { Project } from '../support/project.mjs';
import { appOf, TYPED_SOURCES } from './app.mjs';
import { checkTyped, removeSources } from './typed-app.mjs';

// The optional peers and Vitest are not installed here, as in most apps.
const project = (await Project.installed()).link(
  '@swc/core',
  'esbuild',
  'rolldown',
  'ts-loader',
  'tslib',
  'tsup',
  'typescript',
  'vite',
  'webpack',
);

const ENTRY = "'./src/typed/main.ts'";

const ESBUILD = `import { build } from 'esbuild';
  import { haricotTypes } from 'haricot/esbuild';
  await build({
    entryPoints: [${ENTRY}], outfile: 'dist/main.cjs', bundle: true, platform: 'node', target: 'node20',
    sourcemap: true, keepNames: true, plugins: [haricotTypes()],
  });`;

/** Rolldown would otherwise warn whenever a busy machine slows a plugin. */
const UNTIMED = 'checks: { bundlerTimings: false }';

const VITE = `import { build } from 'vite';
  import { haricotTypes } from 'haricot/vite';
  await build({
    logLevel: 'warn', plugins: [haricotTypes()], ssr: { noExternal: true },
    build: {
      ssr: ${ENTRY}, sourcemap: true,
      rolldownOptions: { ${UNTIMED}, output: { entryFileNames: 'main.mjs', keepNames: true } },
    },
  });`;

const ROLLDOWN = `import { build } from 'rolldown';
  import { haricotTypes } from 'haricot/vite';
  await build({
    input: ${ENTRY}, platform: 'node', plugins: [haricotTypes()], ${UNTIMED},
    output: { dir: 'dist', entryFileNames: 'main.mjs', sourcemap: true, keepNames: true },
  });`;

const WEBPACK = `import { promisify } from 'node:util';
  import webpack from 'webpack';
  const stats = await promisify(webpack)({
    mode: 'production', target: 'node20', entry: ${ENTRY}, devtool: 'source-map',
    output: { filename: 'main.cjs', devtoolModuleFilenameTemplate: '[absolute-resource-path]' },
    resolve: { extensions: ['.ts', '.js'] },
    module: { rules: [{ test: /\\.ts$/, use: ['ts-loader', 'haricot/loader'] }] },
    optimization: { minimize: false, concatenateModules: false },
  });
  if (stats.hasErrors() || stats.hasWarnings()) console.error(stats.toString('errors-warnings'));`;

const TSUP = `import { build } from 'tsup';
  import { haricotTypes } from 'haricot/esbuild';
  await build({
    entry: [${ENTRY}], format: 'cjs', target: 'node20', noExternal: ['haricot'],
    sourcemap: true, keepNames: true, esbuildPlugins: [haricotTypes()],
  });`;

const WITHOUT_METADATA = { emitDecoratorMetadata: false };

const CELLS = [
  { name: 'esbuild', script: ESBUILD, output: 'main.cjs', decorators: 'standard' },
  { name: "Vite's build", script: VITE, output: 'main.mjs' },
  { name: 'Rolldown', script: ROLLDOWN, output: 'main.mjs' },
  { name: 'webpack with ts-loader', script: WEBPACK, output: 'main.cjs' },
  { name: 'tsup', script: TSUP, output: 'main.cjs', options: WITHOUT_METADATA },
  { name: 'tsup with emitDecoratorMetadata', script: TSUP, output: 'main.cjs' },
];

for (const { name, script, output, decorators = 'legacy', options } of CELLS) {
  test(`${name} bundles the typed shop, which runs without its sources`, async (t) => {
    const compilerOptions = { module: 'preserve', ...options };
    const cell = { format: 'module', extension: '', decorators, compilerOptions, sync: true, isBundle: true };
    const app = project.app(name.replace(/\W+/g, '-'), { ...appOf(cell, TYPED_SOURCES), 'build.js': script });

    const built = await app.run(process.execPath, ['build.js']);
    assert.equal(built.code, 0, built.output);
    await t.test('the build warns of nothing', () => {
      assert.equal(built.stderr, '');
      assert.doesNotMatch(built.stdout, /warn/i);
    });

    const deployed = Project.temporary().copy(app.path('dist'), 'dist');
    removeSources(app);
    rmSync(app.path('dist'), { recursive: true });
    const started = await deployed.run(process.execPath, ['--enable-source-maps', `dist/${output}`]);
    assert.equal(started.code, 0, started.output);
    await checkTyped(t, deployed, cell);
  });
}
