import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { test } from 'node:test';
import { windows } from './wine.mjs';
import { zip } from './zip.mjs';

const FORMATS = {
  commonjs: {
    manifest: { main: 'api.js' },
    imports: (name, from) => `const ${name} = require('${from}');`,
    api: 'exports.Greeter = class Greeter {};',
  },
  module: {
    manifest: { exports: './api.js' },
    imports: (name, from) => `import * as ${name} from '${from}';`,
    api: 'export class Greeter {}',
  },
};

// Wine has no junctions, so these plugins take the way of a disk without links.
for (const [type, { manifest, imports, api }] of Object.entries(FORMATS)) {
  test(`a ${type} plugin extends a class of its host, and is unpacked once`, async () => {
    const host = await windows.installed(`host-${type}`);
    host.write({
      'package.json': { name: '@shop/host', type, ...manifest },
      'api.js': api,
      'main.js': `${imports('h', 'haricot')} ${imports('api', './api.js')}
        const context = new h.AnnotationContext({ classpath: ['plugins\\\\*'] });
        context.scan('greeters');
        context.refreshAsync().then(() => console.log(context.getBean(api.Greeter).word));`,
      'plugins/pirate.zip': zip({
        'package.json': JSON.stringify({ type }),
        'greeters/pirate.js': `${imports('h', 'haricot')} ${imports('api', '@shop/host')}
          h.Component(class Pirate extends api.Greeter { word = 'Ahoy' });`,
      }),
    });
    assert.equal(await windows.node(host, ['main.js']), 'Ahoy\n');
    assert.equal(await windows.node(host, ['main.js']), 'Ahoy\n');
    assert.equal(readdirSync(host.path('node_modules/.cache/haricot')).length, 1);
    assert.equal(await windows.node(host, [`c:\\HOST-${type}\\main.js`]), 'Ahoy\n');
  });
}

const MAIN = `const h = require('haricot');
class Host {}
h.Configuration(Host);
h.ComponentScan('greeters')(Host);
const context = new h.AnnotationContext(Host, { classpath: ['plugins\\\\*'] });
console.log(context.getBean('pirate').word);`;

const PIRATE = `const { Component } = require('haricot');
class Pirate { word = require('./words.json').hello }
Component(Pirate);
exports.Pirate = Pirate;`;

test('a plugin that needs no link to its host is unpacked once into LOCALAPPDATA, and scanned', async () => {
  await windows.installed('library');
  const host = windows.folder('bare-host').write({
    'main.js': MAIN,
    'plugins/pirate.zip': zip({ 'greeters/pirate.js': PIRATE, 'greeters/words.json': '{ "hello": "Ahoy" }' }),
  });
  const env = { NODE_PATH: 'C:\\library\\node_modules' };
  assert.equal(await windows.node(host, ['main.js'], env), 'Ahoy\n');
  assert.equal(await windows.node(host, ['main.js'], env), 'Ahoy\n');
  const localAppData = await windows.node(host, ['-p', 'process.env.LOCALAPPDATA']);
  const cache = windows
    .folder(localAppData.trim().slice('C:\\'.length).replaceAll('\\', '/'))
    .path('haricot');
  assert.equal(readdirSync(cache).length, 1);
});
