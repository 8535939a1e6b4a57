// What happens to a build between the compiler and the server.
import assert from 'node:assert/strict';
import { readdirSync, utimesSync } from 'node:fs';
import { createRequire } from 'node:module';
import { test } from 'node:test';
import { checkout, Project, tool } from '../support/project.mjs';
import { tsconfig } from '../support/tsconfig.mjs';
import { assertFails, haricot, installation, output } from './cli-support.mjs';

const esbuild = createRequire(import.meta.url)(tool('esbuild'));
const tsc = (app) => app.node(tool('typescript7', 'bin/tsc'));
const PARAMETERS = 'readonly stock: Stock, readonly mail: Mail';
const SWAPPED = 'readonly mail: Mail, readonly stock: Stock';

const SOURCES = {
  'src/types.ts': 'export interface Stock { count(): number }\nexport interface Mail { send(): void }',
  'src/base.ts': `import type { Mail, Stock } from './types';
export class Base {
  constructor(${PARAMETERS}) {}
  report() { this.mail.send(); return 'count ' + this.stock.count(); }
}
export class Mirror { constructor(${SWAPPED}) {} }`,
  'src/main.ts': `import { AnnotationContext, Component, EnableTypeInjection } from 'haricot';
import { Base } from './base';
import type { Mail, Stock } from './types';
@Component class Shelf implements Stock { count() { return 3; } }
@Component class Post implements Mail { send() {} }
@Component @EnableTypeInjection class Shop extends Base {}
console.log(new AnnotationContext([Shop, Shelf, Post]).getBean(Shop).report());`,
};

async function built(name, options, files, decorators = 'legacy') {
  const config = tsconfig(decorators, { emitDecoratorMetadata: false, noCheck: true, ...options });
  const app = installation.app(name, { 'tsconfig.json': config, ...SOURCES, ...files });
  await tsc(app);
  return app;
}

const edit = (app, file, from, to) => app.write({ [file]: app.read(file).replace(from, to) });

test('a first stamping refuses an edited source, and leaves the files that read it alone', async () => {
  const app = await built('edited');
  const main = app.read('dist/main.js');
  for (const [from, to] of [
    [PARAMETERS, SWAPPED],
    [PARAMETERS, 'readonly mail: Mail'],
    [`constructor(${PARAMETERS}) {}`, ''],
    ["this.mail.send(); return 'count ' + this.stock", "this.stock.send(); return 'count ' + this.mail"],
    ["'count '", "'total '"],
  ]) {
    app.write({ 'src/base.ts': SOURCES['src/base.ts'].replace(from, to) });
    assertFails(await haricot(app, 'types'), 1, /^dist\/base.js is older than its source/);
    assert.equal(app.read('dist/main.js'), main);
  }
});

test('a source that was saved while tsc ran is refused, though its output is newer', async () => {
  const app = edit(await built('overtaken'), 'src/base.ts', PARAMETERS, SWAPPED);
  app.write({ 'dist/base.js': app.read('dist/base.js') });
  assertFails(await haricot(app, 'types'), 1, /^dist\/base.js is older than its source/);
});

test('a stamp keeps its types until a source that it only reads is compiled', async () => {
  const app = await built('read');
  await output(app, 'types');
  assertFails(
    await haricot(edit(app, 'src/base.ts', PARAMETERS, SWAPPED), 'types'),
    1,
    /^dist\/base.js is older/,
  );
  assert.equal(await app.node('dist/main.js'), 'count 3\n');
});

const REWRITTEN = `import path, { join as joined } from 'node:path';
import * as os from 'node:os';
import { Component } from 'haricot';
export { type Stock as Store } from './types';
const enum Size { Small = 1_000 }
namespace Units { export const gram = 'g'; }
declare const ambient: string;
export function pick(this: void, key: string): string;
export function pick(this: void, key: unknown) { return joined(path.sep, os.EOL, <string>key); }
export const KEY = 'level';
@Component export default abstract class Odd<T> {
  static self = Odd;
  #secret = Size.Small;
  unset?: T;
  accessor level = -1;
  nest(name: string) { @Component({ name }) class Inner { get() { return this.own; } own = name; } return [Inner, this[KEY]]; }
  abstract later(value: T): void;
  async load(first = 1, { id, ...rest }: { id?: T } = {}) { this.unset ??= id; return [first, rest, await import('./base.js')]; }
  constructor(private readonly name?: string, ...others: T[]) { this.#secret += others?.length ?? \`\${name}\`.length; }
}`;

for (const [target, decorators] of [
  ['es2016', 'legacy'],
  ['es2020', 'standard'],
  ['es2022', 'legacy'],
]) {
  test(`sources that were only copied after the build are stamped (${target}, ${decorators})`, async () => {
    const app = await built(
      `copied-${target}`,
      { target, removeComments: true },
      { 'src/odd.ts': REWRITTEN },
      decorators,
    );
    for (const name of readdirSync(app.path('dist'))) utimesSync(app.path('dist', name), 1, 1);
    assert.equal(await output(app, 'types'), 'Stamped 4 files.\n');
    assert.equal(await app.node('dist/main.js'), 'count 3\n');
  });
}

for (const [name, options] of [
  ['minified', { minify: true }],
  ['given a banner', { banner: `/* ${'licence '.repeat(99)}*/` }],
]) {
  test(`stamped files that were ${name} start, until one is compiled again`, async () => {
    const app = await built(name);
    const unstamped = app.read('dist/types.js');
    await output(app, 'types');
    const rewrite = (file, code) => app.write({ [file]: esbuild.transformSync(code, options).code });
    for (const file of ['dist/main.js', 'dist/base.js', 'dist/types.js']) rewrite(file, app.read(file));
    assert.equal(await app.node('dist/main.js'), 'count 3\n');
    const { stderr } = await rewrite('dist/types.js', unstamped).run(process.execPath, ['dist/main.js']);
    assert.match(stderr, /may be stale, since dist\/types.js/);
  });
}

test('an image with no package.json reads resources/', async () => {
  const main = `const { AnnotationContext, Component } = require(${JSON.stringify(installation.path('node_modules/haricot'))});
class App {}
Component(App);
console.log(new AnnotationContext(App).getEnvironment().getProperty('host'));`;
  const hostIn = (file, files, cwd = '.') => {
    const image = Project.temporary().write({
      'app/resources/application.yaml': 'host: db',
      [file]: main,
      ...files,
    });
    return new Project(image.path(cwd)).node(image.path(file));
  };
  assert.equal(await hostIn('app/dist/config/main.js'), 'db\n');
  assert.equal(await hostIn('app/dist/main.js', { 'app/dist/resources/user.js': '' }), 'db\n');
  assert.equal(await hostIn('app/dist/main.js', { 'app/dist/package.json': { type: 'commonjs' } }), 'db\n');
  assert.equal(await hostIn('app/server/main.js', { 'app/node_modules/a.js': '' }), 'db\n');
  assert.equal(await hostIn('app/server/main.js', {}, 'app'), 'db\n');
  assert.equal(await hostIn('app/bundle.js'), 'db\n');
  // A folder that merely lies above a script is not the script's.
  assert.equal(await hostIn('app/some/script.js'), 'undefined\n');
});

test('npm pack leaves the script "prepare" out of the tarball, and in the clone', async () => {
  const real = new Project(checkout);
  const { scripts } = JSON.parse(real.read('package.json'));
  const clone = Project.temporary().write({
    'package.json': { name: 'packed', version: '1.0.0', scripts },
    'scripts/packed-manifest.mjs': real.read('scripts/packed-manifest.mjs'),
    'scripts/ready.mjs': '',
    'scripts/build.mjs': '',
  });
  const manifest = clone.read('package.json');
  await clone.succeed('npm', ['pack']);
  assert.equal(clone.read('package.json'), manifest);
  assert.ok(scripts.prepare);
  const user = Project.temporary().write({ 'package.json': {} });
  const install = await user.run('npm', ['install', '--no-audit', clone.path('packed-1.0.0.tgz')]);
  assert.doesNotMatch(install.output, /warn|prepare/);
  assert.equal(JSON.parse(user.read('node_modules/packed/package.json')).scripts.prepare, undefined);
});
