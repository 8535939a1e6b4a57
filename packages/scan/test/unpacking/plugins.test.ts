import { execFile } from 'node:child_process';
import {
  chmodSync,
  chownSync,
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  rmSync,
  statSync,
  symlinkSync,
  utimesSync,
} from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { transpileModule, ModuleKind, ScriptTarget } from 'typescript';
import { writeZip, type ZipContent } from '../../../../test-support/archives';
import { tempFolder, writeFiles } from '../../../../test-support/files';

const checkout = join(__dirname, '../../../..');
const run = promisify(execFile);

function compile(source: string, module = ModuleKind.CommonJS): string {
  const compilerOptions = {
    module,
    target: ScriptTarget.ES2022,
    experimentalDecorators: true,
    emitDecoratorMetadata: true,
  };
  return transpileModule(source, { compilerOptions }).outputText;
}

function plugin(greeting: string, imports = '', module = ModuleKind.CommonJS): string {
  return compile(
    `import { Component } from 'haricot';
     import { Clock, Greeter } from '@acme/host';
     ${imports}
     @Component class Plugin extends Greeter {
       constructor(private clock: Clock) { super(); }
       greet() { return ${greeting}; }
     }`,
    module,
  );
}

const MAIN = `
  const { AnnotationContext, ClassPath } = require('haricot');
  const { Clock, Greeter } = require('./api');
  const { limits, mode, dropRights } = JSON.parse(process.argv[2]);
  globalThis.hostPackages = [require('inner'), require('outer')];
  (async () => {
    // The checkout may be closed to the other user, so what loads on first use is loaded now.
    if (dropRights) for (const name of ['adm-zip', 'fast-glob']) require(require.resolve(name, { paths: [dropRights] }));
    if (dropRights && process.getuid() === 0) process.setuid(65534);
    const context = new AnnotationContext({ classpath: new ClassPath([__dirname + '/plugins/*'], limits) });
    context.register(Clock);
    context.scan('acme.plugins');
    await (mode === 'async' ? context.refreshAsync() : context.refresh());
    return [...context.getBeansOfType(Greeter).values()].map((greeter) => greeter.greet());
  })().catch(({ code, message }) => ({ code, message })).then((result) => console.log(JSON.stringify(result)));`;

/** An app with packages at two levels, and a package of the same name at both. */
function host(plugins: Record<string, ZipContent>) {
  const top = tempFolder({
    'node_modules/outer/index.js': 'module.exports = { level: "outer" };',
    'node_modules/inner/index.js': 'throw new Error("The nearer package hides this one.");',
    'app/node_modules/inner/index.js': 'module.exports = { level: "inner" };',
    'app/package.json': '{ "name": "@acme/host", "exports": "./api.js" }',
    'app/api.js': 'exports.Greeter = class Greeter {}; exports.Clock = class Clock { time = "noon" };',
    'app/main.js': MAIN,
  });
  const app = join(top, 'app');
  const cache = join(tempFolder(), 'cache');
  symlinkSync(checkout, join(top, 'node_modules/haricot'));
  mkdirSync(join(app, 'plugins'));
  const install = (name: string, files: ZipContent) => writeZip(join(app, 'plugins', name), files);
  for (const [name, files] of Object.entries(plugins)) install(name, files);
  const start = async (options = {}, env: NodeJS.ProcessEnv = { HARICOT_CACHE_DIR: cache }) => {
    const { stdout } = await run(process.execPath, [join(app, 'main.js'), JSON.stringify(options)], {
      env,
      cwd: top,
    });
    return JSON.parse(stdout);
  };
  return { top, app, cache, install, start };
}

const saying = (greeting: string) => ({ 'acme/plugins/plugin.js': plugin(greeting) });
const failure = (code: string, words: string) => ({ code, message: expect.stringContaining(words) });

describe.each([
  ['CommonJS', ModuleKind.CommonJS, {}, `require('./words.json').hello`],
  [
    'ESM',
    ModuleKind.ESNext,
    { 'package.json': '{ "type": "module" }' },
    `JSON.parse(readFileSync(new URL('words.json', import.meta.url))).hello`,
  ],
])('a plugin in %s', (_, module, manifest, readJson) => {
  const imports = `import { readFileSync } from 'node:fs'; import { mark } from '../mark.js'; import * as inner from 'inner'; import * as outer from 'outer';`;
  const sharesPackages = `[inner, outer].every((each, i) => each.default === hostPackages[i])`;
  const files = {
    ...manifest,
    'acme/mark.js': compile(`export const mark = '!';`, module),
    'acme/plugins/words.json': '{ "hello": "Ahoy" }',
    'acme/plugins/script.js': 'throw new Error("A file without decorators was run.");',
    'acme/plugins/ü #1 100%.js': plugin(
      `[${readJson}, mark, this.clock.time, ${sharesPackages}]`,
      imports,
      module,
    ),
  };

  test.each(['sync', 'async'])("loads its siblings, its JSON and the host's packages (%s)", async (mode) => {
    expect(await host({ 'a #1 100%.zip': files }).start({ mode })).toEqual([['Ahoy', '!', 'noon', true]]);
  });
});

test('an archive with nothing in the base package is not unpacked, and a replaced one is seen', async () => {
  const { start, install, cache } = host({
    'a.zip': saying('"old"'),
    'data.zip': { 'acme/pluginsX/a.js': '' },
  });
  expect([await start(), await start()]).toEqual([['old'], ['old']]);
  expect(readdirSync(cache)).toHaveLength(1);
  expect(statSync(cache).mode & 0o777).toBe(0o700);
  install('a.zip', saying('"new"'));
  expect(await start()).toEqual(['new']);
});

test('a plugin that scans its own archive gets no second copy of it', async () => {
  const config = compile(`import { ComponentScan, Configuration } from 'haricot';
    @Configuration @ComponentScan(['acme.plugins', 'acme.more']) class Config {}`);
  const files = {
    ...saying('"first"'),
    'acme/plugins/config.js': config,
    'acme/more/more.js': plugin('"more"').replaceAll('Plugin', 'More'),
  };
  expect((await host({ 'a.zip': files }).start()).sort()).toEqual(['first', 'more']);
});

test("the app's folder may be read-only, and the user may have no home", async () => {
  const { top, app, start } = host({ 'a.zip': saying('__filename') });
  const temp = tempFolder();
  // A copy, since the link would lead into the checkout.
  const installed = join(top, 'node_modules/haricot');
  rmSync(installed);
  for (const name of ['dist', 'package.json'])
    cpSync(join(checkout, name), join(installed, name), { recursive: true });
  symlinkSync(join(checkout, 'node_modules'), join(installed, 'node_modules'));
  chmodSync(temp, 0o1777);
  for (const folder of [top, app]) chmodSync(folder, 0o555);
  const result = await start({ dropRights: installed }, { HOME: app, TMPDIR: temp });
  for (const folder of [top, app]) chmodSync(folder, 0o700);
  expect(result).toEqual([expect.stringContaining(join(temp, `haricot-${process.getuid!() || 65534}`))]);
});

describe('the cache', () => {
  const bulky = {
    ...saying('require("fs").readdirSync(__dirname + "/../../data").length'),
    ...Object.fromEntries(Array.from({ length: 1500 }, (_, i) => [`data/${i}`, 'x'])),
  };

  test('is in the home folder by default', async () => {
    const HOME = tempFolder();
    expect(await host({ 'a.zip': saying('__filename') }).start({}, { HOME })).toEqual([
      expect.stringContaining(join(HOME, '.cache/haricot')),
    ]);
  });

  test('is refused if others can write to it, if it is a link, or if it belongs to another user', async () => {
    const { start, cache } = host({ 'a.zip': saying('1') });
    mkdirSync(cache);
    chmodSync(cache, 0o777);
    expect(await start()).toEqual(failure('SCAN_FAILED', 'other users can write'));
    expect(readdirSync(cache)).toEqual([]);
    rmSync(cache, { recursive: true });
    symlinkSync(tempFolder(), cache);
    expect(await start()).toEqual(failure('SCAN_FAILED', 'it is a link'));
    // Only root can give a folder away, and for anyone else the top folder is another user's.
    const foreign = process.getuid!() === 0 ? tempFolder() : '/';
    if (foreign !== '/') chownSync(foreign, 65534, 65534);
    expect(await start({}, { HARICOT_CACHE_DIR: foreign })).toEqual(failure('SCAN_FAILED', 'another user'));
  });

  test('serves several processes that start at once', async () => {
    const { start, cache } = host({ 'a.zip': bulky });
    expect(await Promise.all([start(), start(), start(), start()])).toEqual(Array(4).fill([1500]));
    expect(readdirSync(cache)).toHaveLength(1);
  });

  test('survives a process that is killed midway, and clears its remains later', async () => {
    const { app, start, cache, install } = host({ 'a.zip': bulky });
    const killer = `
      const fs = require('fs'), { writeFileSync } = fs;
      fs.writeFileSync = (path, ...rest) => (path.endsWith('/700') ? process.kill(process.pid, 'SIGKILL') : writeFileSync(path, ...rest));`;
    writeFiles(app, { 'killer.js': killer });
    const env = { HARICOT_CACHE_DIR: cache };
    await expect(start({}, { ...env, NODE_OPTIONS: `--require "${app}/killer.js"` })).rejects.toMatchObject({
      signal: 'SIGKILL',
    });
    const remains = join(cache, readdirSync(cache)[0]!);
    expect(await start()).toEqual([1500]);
    expect(existsSync(remains)).toBe(true);
    utimesSync(remains, 0, 0);
    install('a.zip', saying('1'));
    expect(await start()).toEqual([1]);
    expect(existsSync(remains)).toBe(false);
  });

  test('is not trusted once a cleaner has removed a file from it', async () => {
    const { start } = host({ 'a.zip': saying('__filename') });
    const [file] = await start();
    rmSync(file);
    expect(await start()).toEqual([expect.stringContaining('plugin.js')]);
  });
});

describe('a bad archive', () => {
  const entries = [{ name: 'acme/plugins/plugin.js', content: plugin('1') }];

  test('writes nothing outside, by a path or through a link', async () => {
    const outside = tempFolder();
    const { start, install, cache } = host({});
    install('a.zip', [...entries, { name: `${'../'.repeat(20)}${outside}/evil`, content: 'x' }]);
    expect(await start()).toEqual(failure('INVALID_FORMAT', 'a.zip'));
    install('a.zip', [
      ...entries,
      { name: 'link', content: outside, mode: 0o120777 },
      { name: 'link/evil', content: 'x' },
    ]);
    expect(await start()).toEqual(failure('SCAN_FAILED', 'a.zip'));
    expect(readdirSync(cache)).toEqual([]);
    install('a.zip', [...entries, { name: `${outside}/evil`, content: 'x' }]);
    expect(await start()).toEqual([1]);
    expect(readdirSync(outside)).toEqual([]);
  });

  test('is held to the limits before anything is written', async () => {
    const claims = [1, 2, 3, 4].map((i) => ({ name: `big${i}`, content: 'x', size: 2 ** 28 }));
    const { start, install, cache } = host({ 'a.zip': [...entries, ...claims] });
    expect(await start()).toEqual(failure('LIMIT_EXCEEDED', 'maxUnpackedBytes'));
    install('a.zip', entries);
    expect(await start({ limits: { maxUnpackedBytes: 10 } })).toEqual(failure('LIMIT_EXCEEDED', 'a.zip'));
    expect(await start({ limits: { maxResourceBytes: 10 } })).toEqual(failure('LIMIT_EXCEEDED', 'plugin.js'));
    expect(existsSync(cache)).toBe(false);
  });

  test('whose code throws is named with its file', async () => {
    const { start } = host({
      'a.zip': { 'acme/plugins/plugin.js': plugin('1', 'throw new Error("Oops");') },
    });
    expect(await start()).toEqual(failure('SCAN_FAILED', 'a.zip/acme/plugins/plugin.js: Oops'));
  });
});
