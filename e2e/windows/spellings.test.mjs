import assert from 'node:assert/strict';
import { before, describe, test } from 'node:test';
import { greeterApp } from './greeter-app.mjs';
import { windows } from './wine.mjs';

const app = await windows.installed('app');

const SPELLINGS = [
  'main.js',
  'C:\\app\\main.js',
  'C:/app/main',
  'c:\\app\\main.js',
  'C:\\APP\\main.js',
  'C:\\app\\MAIN.js',
];

for (const type of ['commonjs', 'module']) {
  describe(`a ${type} app in C:\\app`, () => {
    before(() => app.write(greeterApp(type, '.')).tsc());

    for (const main of SPELLINGS) {
      test(`starts as ${main}`, async () => {
        assert.equal(await windows.node(app, [main]), 'Hello at noon\n');
      });
    }
  });
}
