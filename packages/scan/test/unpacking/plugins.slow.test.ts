import { chmodSync, cpSync, readdirSync, rmSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { ModuleKind } from 'typescript';
import { tempFolder } from '../../../../test-support/files';
import { checkout, compile, host, plugin, saying } from '../support/plugin-hosts';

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
