import { test } from 'node:test';
import { tool } from '../support/project.mjs';
import { appOf, TYPED_SOURCES } from '../toolchains/app.mjs';
import { checkTyped, removeSources } from '../toolchains/typed-app.mjs';
import { windows } from './wine.mjs';

const installation = await windows.installed('typed');

/** Runs TypeScript as ts-node does. Wine's Node cannot follow the links that would lend it ts-node itself. */
const REGISTER = `const { readFileSync } = require('node:fs');
const ts = require('./typescript.js');
const { options } = ts.convertCompilerOptionsFromJson(require('./tsconfig.json').compilerOptions, '.');
require.extensions['.ts'] = (module, fileName) =>
  module._compile(ts.transpileModule(readFileSync(fileName, 'utf8'), { compilerOptions: options, fileName }).outputText, fileName);`;

test('the typed shop, from source', async (t) => {
  const cell = { format: 'commonjs', decorators: 'standard', sync: true };
  const app = installation.app('source', { ...appOf(cell, TYPED_SOURCES), 'register.js': REGISTER });
  app.copy(tool('typescript', 'lib/typescript.js'), 'typescript.js');
  await windows.node(app, ['--require', './register.js', 'src\\typed\\main.ts']);
  await checkTyped(t, app, cell);
});

for (const [format, decorators] of [
  ['commonjs', 'legacy'],
  ['module', 'standard'],
]) {
  test(`the typed shop, stamped on Windows and started by another spelling (${format})`, async (t) => {
    const cell = { format, decorators, sync: true, compilerOptions: { noCheck: true } };
    const app = installation.app(format, appOf(cell, TYPED_SOURCES));
    await app.tsc();
    await windows.node(app, ['C:\\typed\\node_modules\\haricot\\dist\\cli.js', 'types']);
    removeSources(app);
    await windows.node(app, [`c:\\TYPED\\${format}\\dist\\typed\\main.js`]);
    await checkTyped(t, app, cell);
  });
}
