import assert from 'node:assert/strict';
import { test } from 'node:test';
import { windows } from './wine.mjs';

const app = await windows.installed('identity');

const MAIN = `
  const { components } = new h.ComponentScanner().scan('./Beans', 'Beans', ...process.argv.slice(2));
  const { Late } = await load('./Beans/Late.js');
  console.log(components.length, components[0] === Early, components[1] === Late);`;

for (const type of ['commonjs', 'module']) {
  const isModule = type === 'module';
  const imports = isModule ? "import * as h from 'haricot';" : "const h = require('haricot');";
  const bean = (name) => `${imports} class ${name} {} h.Component(${name}); console.log('${name}');
    ${isModule ? `export { ${name} };` : `exports.${name} = ${name};`}`;
  const folder = app.app(type, {
    'package.json': { type },
    'Beans/Early.js': bean('Early'),
    'Beans/Late.js': bean('Late'),
    'main.js': `${imports} const load = (path) => ${isModule ? 'import' : 'require'}(path);
      (async () => { const { Early } = await load('./beans/early.js'); ${MAIN} })();`,
  });
  const beans = [`c:/IDENTITY/${type}/beans`, `\\\\?\\C:\\identity\\${type}\\Beans`];

  for (const top of ['C:\\identity', 'c:\\identity', 'C:/IDENTITY']) {
    test(`${type}, started in ${top}: each file runs once, and is the one that the app imports`, async () => {
      const output = await windows.node(folder, [`${top}\\${type}\\main.js`, ...beans]);
      assert.equal(output, 'Early\nLate\n2 true true\n');
    });
  }
}
