// One declaration is one type in every build and version of its package, and two are never one.
import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { test } from 'node:test';
import { runInNewContext } from 'node:vm';
import { tsconfig } from '../support/tsconfig.mjs';
import { installation } from './cli-support.mjs';
import { build, checkBothWays } from './typed-support.mjs';

const RELEASED = new URL('fixtures/released-stamps', import.meta.url);
const IMPORTS = "import { AnnotationContext, Component, EnableTypeInjection } from 'haricot';";
const RULE = 'export interface Rule { allows(): boolean }';
const bean = (name, type) => `@Component export class ${name} implements ${type} { allows = () => true }`;

/** An app that prints its problems, or else the classes in each list that `Asker` and other beans were given. */
function host(name, { head, lists, classes, type }) {
  return installation.app(`identity-${name}`, {
    'package.json': { name: 'app', type },
    'tsconfig.json': tsconfig('standard'),
    'src/main.ts': `${IMPORTS} ${head}
      @Component @EnableTypeInjection class Asker {
        constructor(${Object.entries(lists).map(([list, of]) => `readonly ${list}: ${of}[]`)}) {}
      }
      const classes = [Asker, ${classes}];
      const problems = AnnotationContext.inspect(classes).problems.map(({ code }) => code);
      const context = problems.length ? undefined : new AnnotationContext(classes, { logger: { warn() {}, error() {} } });
      const lists = classes.flatMap((each) => Object.entries(context?.getBean(each) ?? {})).filter(([, each]) => Array.isArray(each));
      const wired = Object.fromEntries(lists.map(([name, list]) => [name, list.map((each) => each.constructor.name)]));
      console.log(JSON.stringify(context ? wired : problems));`,
  });
}

/** Builds a package inside an app, and installs it there with no sources and no tsconfig.json. */
async function install(app, name, sources, manifest = { main: 'dist/index.js' }, options = {}) {
  const library = await build(
    app.app(name, {
      'package.json': { name, version: '1.0.0', ...manifest },
      'tsconfig.json': tsconfig('standard', { declaration: true, ...options }),
      ...Object.fromEntries(
        Object.entries(sources).map(([path, text]) => [`src/${path}`, `${IMPORTS}\n${text}`]),
      ),
    }),
  );
  for (const path of ['src', 'tsconfig.json']) rmSync(library.path(path), { recursive: true });
  app.copy(library.folder, `node_modules/${name}`);
}

function contracts(app, version, files, manifest = { types: 'dist/index.d.ts' }) {
  rmSync(app.path('node_modules/contracts'), { recursive: true, force: true });
  return app.app('node_modules/contracts', {
    'package.json': { name: 'contracts', version, ...manifest },
    ...files,
  });
}

const expectBothWays = (t, app, expected) =>
  checkBothWays(t, app, (result) => assert.deepEqual(result, expected));

for (const [name, manifest, options] of [
  ['dist', { main: 'dist/index.js' }, {}],
  ['outDir', { main: 'made/node/index.js' }, { outDir: 'made/node' }],
  ['rootDir', { exports: './dist/src/index.js' }, { rootDir: '.' }],
  [
    'declarationDir',
    { main: 'js/index.js', types: 'api/index.d.ts' },
    { outDir: 'js', declarationDir: 'api' },
  ],
]) {
  test(`a library's namesakes stay two types, and its private base one (${name})`, async (t) => {
    const app = host(name, {
      head: `import { Minimum, NoTabs, type Base, type LintRule, type Rule } from 'kit';
        ${bean('Own', 'LintRule')} ${bean('Both', 'Rule, LintRule')}`,
      lists: { rules: 'Rule', lints: 'LintRule', bases: 'Base' },
      classes: 'Minimum, NoTabs, Own, Both',
    });
    const sources = {
      'base.ts': 'export interface Hidden {}',
      'rule.ts': `import type { Hidden } from './base'; ${RULE} ${bean('Minimum', 'Rule, Hidden')}`,
      'types/rule.ts': `${RULE} ${bean('NoTabs', 'Rule')}`,
      'index.ts': `export * from './rule'; export { NoTabs, type Rule as LintRule } from './types/rule';
        export type Base = import('./base').Hidden;`,
    };
    await install(app, 'kit', sources, manifest, options);
    await expectBothWays(t, app, {
      rules: ['Minimum', 'Both'],
      lints: ['NoTabs', 'Own', 'Both'],
      bases: ['Minimum'],
    });
  });
}

const PLUGIN = { 'index.ts': `import type { Rule } from 'contracts'; ${bean('Fraud', 'Rule')}` };
const USES_PLUGIN = {
  head: "import type { Rule } from 'contracts'; import { Fraud } from 'plugin';",
  lists: { rules: 'Rule' },
  classes: 'Fraud',
};
const MOVED = { 'dist/index.d.ts': "export * from './rule';", 'dist/rule.d.ts': RULE };

test("the type of a library's module is one under any outDir", async (t) => {
  const app = host('module', {
    head: "import { Tables, type Db, type schema } from 'lib';",
    lists: { asked: 'Db<typeof schema>' },
    classes: 'Tables',
  });
  const sources = {
    'schema.ts': 'export const users = {};',
    'index.ts': `import * as schema from './schema'; export { schema };
      export interface Db<Schema> { schema?: Schema; allows(): boolean } ${bean('Tables', 'Db<typeof schema>')}`,
  };
  await install(app, 'lib', sources, { main: 'made/index.js' }, { outDir: 'made' });
  await expectBothWays(t, app, { asked: ['Tables'] });
});

test("an omitted default with no name is the same in a library's source and in its declarations", async (t) => {
  const app = host('default', {
    head: "import { Users, type Model, type User } from 'lib';",
    lists: { exact: 'Model<User>', any: 'Model<any>' },
    classes: 'Users',
  });
  await install(app, 'lib', {
    'index.ts': `export interface User { name: string }
      export interface Model<Row, Document = { row: Row }> { last?: Document; allows(): boolean }
      ${bean('Users', 'Model<User>')}`,
  });
  await expectBothWays(t, app, { exact: ['Users'], any: ['Users'] });
});

test('{} is a type argument, and a class that has it is still found by its bare name', (t) => {
  const app = host('empty', {
    head: 'class Repo<Row = string> { row?: Row } @Component class Plain extends Repo<{}> {}',
    lists: { exact: 'Repo<{}>', bare: 'Repo' },
    classes: 'Plain',
  });
  return expectBothWays(t, app, { exact: ['Plain'], bare: ['Plain'] });
});

test('a type is one through import and require, in hashed chunks that rename it', async (t) => {
  const app = host('chunks', USES_PLUGIN);
  const files = {
    'index.d.mts': "export { R as Rule } from './rule-Aa11.mjs';",
    'rule-Aa11.d.mts': 'interface Rule$1 { allows(): boolean } export { Rule$1 as R };',
    'index.d.cts': "export { Rule } from './rule-Bb22.cjs';",
    'rule-Bb22.d.cts': RULE,
  };
  contracts(app, '1.0.0', files, { exports: { import: './index.mjs', require: './index.cjs' } });
  await install(app, 'plugin', PLUGIN, { type: 'module', main: 'dist/index.js' });
  await expectBothWays(t, app, { rules: ['Fraud'] });
});

test('a public type is one after a patch release has moved its file', async (t) => {
  const app = host('moved', USES_PLUGIN);
  contracts(app, '1.0.0', { 'dist/index.d.ts': RULE });
  await install(app, 'plugin', PLUGIN);
  contracts(app, '1.0.1', MOVED);
  await expectBothWays(t, app, { rules: ['Fraud'] });
});

test('a type that no entry point exports is a doubt after it has moved', async (t) => {
  const app = host('private', USES_PLUGIN);
  const hiddenIn = (file) => ({
    'dist/index.d.ts': `export type Rule = import('./${file}').Hidden;`,
    [`dist/${file}.d.ts`]: 'export interface Hidden {}',
  });
  contracts(app, '1.0.0', hiddenIn('before'));
  await install(app, 'plugin', PLUGIN);
  contracts(app, '1.0.1', hiddenIn('after'));
  await expectBothWays(t, app, ['UNKNOWN_TYPE']);
});

for (const [name, from, files, expected] of [
  ['wire with new ones', 'contracts', { 'dist/index.d.ts': RULE }, ['Fraud', 'Own']],
  [
    'keep a namesake apart',
    'contracts/dist/lint',
    { 'dist/index.d.ts': RULE, 'dist/lint.d.ts': RULE },
    ['Own'],
  ],
  ['are a doubt once a type has moved', 'contracts', MOVED],
]) {
  test(`released stamps ${name}`, (t) => {
    const app = host(name.replaceAll(' ', '-'), {
      head: `import type { Rule } from '${from}'; import { Audit, Fraud, type Check } from 'kit';
        ${bean('Own', 'Rule, Check')}`,
      lists: { asked: 'Rule' },
      classes: 'Audit, Fraud, Own',
    }).copy(RELEASED, 'node_modules/kit');
    contracts(app, '1.0.1', files);
    const rules = from === 'contracts' ? expected : ['Fraud'];
    const wired = { asked: expected, rules, checks: ['Fraud', 'Own'] };
    return expectBothWays(t, app, expected ? wired : ['UNKNOWN_TYPE', 'UNKNOWN_TYPE']);
  });
}

test('a new stamp holds all that the released reader knows, as the release wrote it', async () => {
  const kit = installation.app('identity-again').copy(RELEASED);
  contracts(kit, '1.0.0', { 'dist/index.d.ts': RULE });
  const stampOf = (code) => {
    const pushed = `${/\/\*haricot<\*\/(.*)\/\*>haricot\*\//.exec(code)[1]} globalThis[Symbol.for('haricot.types')]`;
    const [version, json, ...bindings] = runInNewContext(pushed);
    return { version, bindings: bindings.map(String), ...JSON.parse(json) };
  };
  const released = stampOf(kit.read('lib/index.js'));
  const { identities, ...rest } = stampOf((await build(kit)).read('lib/index.js'));
  assert.deepEqual(rest, released);
  assert.deepEqual(identities['contracts:index.d#Rule'].names, ['.#Rule']);
});
