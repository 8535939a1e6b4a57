// Unlike the matrix's apps, this one has no node_modules folder above it.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Project } from '../support/project.mjs';
import { appOf, plugin, TYPED_SOURCES } from './app.mjs';
import { installWithYarn, yarn } from './cells.mjs';
import { checkTyped, removeSources } from './typed-app.mjs';

const app = Project.temporary().write({
  'billing/package.json': { name: 'billing', version: '1.0.0', peerDependencies: { haricot: '*' } },
  'billing/index.js': "exports.Billing = class Billing {};\nrequire('haricot').Component(exports.Billing);",
  'billing/rates.txt': '19',
  'pirate.zip': plugin('commonjs', "const { Component, Environment } = require('haricot');"),
  'config.js': `const { ComponentScan } = require('haricot');
    module.exports = class Config {};
    ComponentScan('npm:billing')(module.exports);`,
  'package.js': `const { AnnotationContext } = require('haricot');
    const context = new AnnotationContext(require('./config'), { classpath: ['npm:billing'] });
    console.log(context.containsBean(require('billing').Billing), context.getResource('classpath:rates.txt').getFilename());`,
  'plugin.js': `const { AnnotationContext } = require('haricot');
    const context = new AnnotationContext({ classpath: ['pirate.zip'], properties: { guest: 'Ada' } });
    context.scan('greeters');
    context.refresh();
    console.log(context.getBean('pirate').greet());`,
});
await installWithYarn(app, { format: 'commonjs', dependencies: { billing: 'file:./billing' } });

const run = (args) => app.succeed(yarn[0], [yarn[1], ...args], { HARICOT_CACHE_DIR: '' });

test("Yarn Plug'n'Play: a package in Yarn's archives is scanned, and is a classpath root", async () => {
  assert.equal(await run(['node', 'package.js']), 'true rates.txt\n');
});

test("Yarn Plug'n'Play: the command loads the app", async () => {
  assert.match(await run(['haricot', 'check', 'config.js']), /2 beans/);
});

test("Yarn Plug'n'Play: a plugin shares Haricot with its host", async () => {
  assert.equal(await run(['node', 'plugin.js']), 'Ahoy, Ada\n');
});

test("Yarn Plug'n'Play: the command stamps an app whose packages are in archives", async (t) => {
  const cell = { format: 'commonjs', decorators: 'standard', sync: true };
  // tsc cannot look into the archives, so it checks no types.
  const files = appOf({ ...cell, compilerOptions: { noCheck: true, types: [] } }, TYPED_SOURCES);
  await app.write({ ...files, 'package.json': app.read('package.json') }).tsc();
  await run(['haricot', 'types']);
  removeSources(app);
  await run(['node', 'dist/typed/main.js']);
  await checkTyped(t, app, cell);
});
