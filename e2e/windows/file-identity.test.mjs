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

test('a folder is the same under its 8.3 name', async () => {
  const folder = app.app('a long folder name', {
    'beans/a.js': "exports.A = class A {}; require('haricot').Component(exports.A); console.log('A');",
    'main.js': `const { ComponentScanner } = require('haricot');
      const { components } = new ComponentScanner().scan('C:/identity/a long folder name/beans', './beans');
      console.log(components.length, components[0] === require('./beans/a').A);`,
    'list.js': "require('node:child_process').execSync('dir /x ..', { stdio: 'inherit' });",
  });
  const listing = await windows.node(folder, ['list.js']);
  const short = /(\S+~\S+) +a long folder name/.exec(listing)?.[1];
  assert.ok(short, listing);
  assert.equal(await windows.node(folder, [`C:\\identity\\${short}\\main.js`]), 'A\n1 true\n');
});
