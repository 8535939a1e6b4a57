import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { test } from 'node:test';
import { windows } from './wine.mjs';
import { zip } from './zip.mjs';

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

// Wine has no junctions, so this host has no packages of its own that a plugin would need a link to.
test('a plugin is unpacked once into LOCALAPPDATA, and scanned', async () => {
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
