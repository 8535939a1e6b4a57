import assert from 'node:assert/strict';
import { chmodSync, readdirSync, rmSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { test } from 'node:test';
import { tool } from '../support/project.mjs';
import { assertFails, binary, compiled, haricot, installation, output } from './cli-support.mjs';
import { BOUND, LOADED, plainApp, stampOf } from './stamp-support.mjs';

const esbuild = createRequire(import.meta.url)(tool('esbuild'));
const MARK = /^(?:#!.*\n)?\/\*haricot:1:(\S+?)\*\//;
const CLASS = 'function Mark(..._: unknown[]) {}\n@Mark export class A {}';

const tsc = (app, ...args) => app.node(tool('typescript7', 'bin/tsc'), ...args);
const filesOf = (app, folder = '.') =>
  readdirSync(app.path(folder), { recursive: true })
    .filter((name) => statSync(app.path(folder, name)).isFile())
    .sort();
const contentsOf = (app) => filesOf(app, 'dist').map((name) => app.read(`dist/${name}`));
const markedIn = (app) => filesOf(app).filter((name) => MARK.test(app.read(name)));
const configured = (name, options, files, rest = {}) =>
  installation.app(name, {
    'tsconfig.json': {
      compilerOptions: { target: 'es2022', module: 'node16', types: [], ...options },
      ...rest,
    },
    ...files,
  });

for (const [type, decorators] of [
  ['commonjs', 'legacy'],
  ['module', 'standard'],
]) {
  test(`${type}: a stamp moves no line, loads nothing new, and comes out the same twice`, async () => {
    const app = await compiled(plainApp(`stamped-${type}`, { type, decorators }));
    chmodSync(app.path('dist/main.js'), 0o775);
    const before = contentsOf(app);
    assert.equal(await app.node('dist/main.js'), `${LOADED}strict true\n`);

    assert.equal(await output(app, 'types'), 'Stamped 5 files.\n');
    const stamped = contentsOf(app);
    const without = (code) => code.replace(/\/\*haricot:.*?\*\/|\/\*haricot<.*?>haricot\*\//g, '');
    assert.deepEqual(stamped.map(without), before);
    assert.equal(markedIn(app).length, 5);
    assert.equal(await app.succeed(app.path('dist/main.js'), []), `${LOADED}strict true\n${BOUND}`);
    await output(app, 'types');
    assert.deepEqual(contentsOf(app), stamped);

    const { output: own, facts, reads } = stampOf(app.read('dist/checkout.js'));
    assert.deepEqual([own, facts.source], ['dist/checkout.js', 'src/checkout.ts']);
    const clock = facts.declarations.find(({ id }) => id === `stamped-${type}:src/clock#Clock`);
    assert.equal(clock.from.file, 'dist/clock.js');
    assert.equal(new Map(reads).get('dist/gateway.js'), MARK.exec(app.read('dist/gateway.js'))[1]);
    assert.equal(facts.classes[0].parameters[4].text[0], String.raw`'*/ \' \\ ${'\u00e9'} $&'`);

    const bundling = { entryPoints: ['dist/main.js'], outfile: 'app.cjs', bundle: true, minify: true };
    await esbuild.build({ ...bundling, absWorkingDir: app.folder, platform: 'node' });
    assert.match(await app.node('app.cjs'), new RegExp(`^${LOADED}strict \\w+\n${BOUND}$`));
  });
}

test('a directive after a long comment still counts, and the mark comes first', async () => {
  const code = `/* ${'licence '.repeat(99)}*/\n'use strict'\nclass A {}\nconsole.log((function () { return this })());`;
  const app = configured(
    'directive',
    { outDir: 'dist', rootDir: 'src' },
    { 'src/a.ts': code, 'dist/a.js': `\uFEFF${code}` },
  );
  await output(app, 'types');
  assert.match(app.read('dist/a.js').slice(1), MARK);
  assert.deepEqual(stampOf(app.read('dist/a.js')).bound.length, 1);
  assert.equal(await app.node('dist/a.js'), 'undefined\n');
});

const nested = { 'src/app/a.ts': `import '../shared/b.js';\n${CLASS}`, 'src/shared/b.ts': CLASS };
for (const [name, options, files, rest, expected, compiler = 'typescript7'] of [
  ['no outDir', {}, { ...nested, 'tool.js': '"use strict";' }, {}, ['src/app/a.js', 'src/shared/b.js']],
  [
    'rootDir by TypeScript 5',
    { outDir: 'out' },
    nested,
    { files: ['src/app/a.ts'] },
    ['out/app/a.js', 'out/shared/b.js'],
    'typescript5',
  ],
  [
    'rootDir by TypeScript 7',
    { outDir: 'out' },
    { ...nested, 'c.ts': CLASS },
    {},
    ['out/c.js', 'out/src/app/a.js', 'out/src/shared/b.js'],
  ],
  [
    'extends and exclude',
    {},
    {
      ...nested,
      'src/a.test.ts': CLASS,
      'base/base.json': {
        compilerOptions: { rootDir: '../src', outDir: '../out' },
        include: ['../src'],
        exclude: ['../**/*.test.ts'],
      },
    },
    { extends: './base/base.json' },
    ['out/app/a.js', 'out/shared/b.js'],
  ],
  [
    'every extension',
    { outDir: '${configDir}/out', rootDir: 'src', allowJs: true, jsx: 'preserve', declaration: true },
    {
      'src/a.mts': CLASS,
      'src/b.cts': CLASS,
      'src/c.tsx': CLASS,
      'src/d.js': 'class D {}',
      'src/e.d.ts': '',
      'src/f.mjs': '',
    },
    { include: ['src/**/*'] },
    ['out/a.mjs', 'out/b.cjs', 'out/c.jsx', 'out/d.js', 'out/f.mjs'],
  ],
  [
    'references',
    {},
    {
      'lib/tsconfig.json': { compilerOptions: { composite: true, outDir: '../out', types: [] } },
      'lib/src/a.ts': CLASS,
    },
    { files: [], references: [{ path: 'lib' }] },
    ['out/src/a.js'],
  ],
]) {
  test(`finds tsc's outputs: ${name}`, async () => {
    const app = configured(name, options, files, rest);
    await app.node(tool(compiler, 'bin/tsc'), '-b');
    await output(installation, 'types', '-p', name);
    assert.deepEqual(markedIn(app), expected);
  });
}

for (const sourceMap of [false, true]) {
  test(`names an output whose source is gone, and no other tool's file (source maps: ${sourceMap})`, async () => {
    const files = {
      'src/a.ts': CLASS,
      'src/early.ts': CLASS,
      'src/late.ts': CLASS,
      'src/copied.js': '"use strict";',
    };
    const app = configured(`gone-${sourceMap}`, { outDir: 'dist', rootDir: 'src', sourceMap }, files);
    await tsc(app);
    await tsc(app, '--outDir', 'dist/second');
    rmSync(app.path('src/early.ts'));
    assertFails(await haricot(app, 'types'), 1, /^dist\/early.js has lost its source.*\nStamped 2 files, /);
    rmSync(app.path('dist/early.js'));
    rmSync(app.path('src/late.ts'));
    app.write({
      'dist/copied.js': files['src/copied.js'],
      'dist/public/page.js': 'alert(1);',
      'dist/modules.js': "// Written by `haricot index`. Do not edit.\nimport * as m0 from './a.js';\n",
    });
    for (const minify of [false, true]) {
      const bundling = {
        entryPoints: ['dist/a.js'],
        outfile: `dist/bundle-${minify}.js`,
        bundle: true,
        minify,
      };
      await esbuild.build({ ...bundling, absWorkingDir: app.folder, format: 'esm', sourcemap: sourceMap });
    }
    assertFails(await haricot(app, 'types'), 1, /^dist\/late.js has lost its source.*\nStamped 1 file, /);
  });
}

for (const compiler of ['typescript', 'typescript7']) {
  test(`${compiler}: refuses to put new facts on old code, and follows an incremental build`, async () => {
    const options = { incremental: true, isolatedModules: true };
    const app = plainApp(`incremental-${compiler}`, { options });
    const build = () => app.node(tool(compiler, 'bin/tsc'));
    const readOfGateway = () => new Map(stampOf(app.read('dist/checkout.js')).reads).get('dist/gateway.js');
    await build();
    await output(app, 'types');
    const before = readOfGateway();
    app.write({ 'src/gateway.ts': 'export interface Gateway { refund(): void }' });
    assertFails(await haricot(app, 'types'), 1, /^dist\/gateway.js is older than its source. Run tsc/);
    await build();
    await output(app, 'types');
    assert.notEqual(readOfGateway(), before);
  });
}

test('says what is wrong with a project, and changes no file', async () => {
  const app = configured(
    'bad',
    {},
    { 'src/a.ts': CLASS, 'dist/a.js': 'class A {}', 'half.json': '{ "compilerOptions": {' },
  );
  const sound = { outDir: 'dist', rootDir: 'src' };
  for (const [config, message] of [
    ['{\n  "compilerOptions": { "outDir" "dist" }\n}', /tsconfig.json.*2:3\d/],
    [{ extends: './nothing.json' }, /tsconfig.json.*nothing.json/],
    [{ extends: './half.json' }, /half.json/],
    [{ references: [{ path: 'nowhere' }] }, /nowhere\/tsconfig.json cannot be read/],
    [{ include: ['lib'] }, /^tsconfig.json includes no source file/],
    [{ compilerOptions: { noEmit: true } }, /^tsconfig.json sets "noEmit"/],
    [{ compilerOptions: { emitDeclarationOnly: true } }, /sets "emitDeclarationOnly"/],
    [{ compilerOptions: { outFile: 'all.js' } }, /sets "outFile"/],
    [{ compilerOptions: { ...sound, outDir: 'build' } }, /^build\/a.js is missing. Run tsc/],
  ]) {
    assertFails(await haricot(app.write({ 'tsconfig.json': config }), 'types'), 1, message);
  }
  app.write({ 'tsconfig.json': { compilerOptions: sound }, 'src/a.ts': `${CLASS}\nlet a = ;` });
  assertFails(await haricot(app, 'types'), 1, /src\/a.ts.3/);
  assertFails(await haricot(app, 'types', '-p', 'other.json'), 2, /no file or folder other.json/);
  assertFails(await haricot(app, 'types', '--profile', 'dev'), 2, /no option --profile/);
  assertFails(await haricot(installation, 'types'), 2, /There is no tsconfig.json/);
  assert.deepEqual(contentsOf(app), ['class A {}']);
});

test('keeps parsed sources in the cache folder, and does without one', async () => {
  const app = configured('cached', { outDir: 'dist', rootDir: 'src' }, { 'src/a.ts': CLASS, 'a-file': '' });
  await tsc(app);
  await app.succeed(binary, ['types'], { HARICOT_CACHE_DIR: 'a-file/cache' });
  const stamped = contentsOf(app);
  await app.succeed(binary, ['types'], { HARICOT_CACHE_DIR: 'cache' });
  const cached = filesOf(app, 'cache/types');
  assert.notDeepEqual(cached, []);
  for (const name of cached) app.write({ [`cache/types/${name}`]: '{"dam' });
  await app.succeed(binary, ['types'], { HARICOT_CACHE_DIR: 'cache' });
  assert.deepEqual(contentsOf(app), stamped);
});

test('a read-only folder is named, and its files stay whole', async (t) => {
  const app = configured(
    'read-only',
    { outDir: 'dist', rootDir: 'src' },
    { 'src/a.ts': CLASS, 'dist/a.js': 'class A {}' },
  );
  chmodSync(app.path('dist'), 0o555);
  t.after(() => chmodSync(app.path('dist'), 0o755));
  // Root may write anywhere, so the command then runs as nobody.
  chmodSync(installation.folder, 0o755);
  app.write({ 'as-user.cjs': 'if (process.getuid() === 0) process.setuid(65534);' });
  const result = await app.run(process.execPath, ['-r', './as-user.cjs', binary, 'types']);
  assertFails(result, 1, /^Cannot write dist\/a.js: its folder is read-only/);
  assert.deepEqual(contentsOf(app), ['class A {}']);
});
