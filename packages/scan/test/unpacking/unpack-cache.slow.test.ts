import {
  chmodSync,
  chownSync,
  existsSync,
  mkdirSync,
  readdirSync,
  rmSync,
  symlinkSync,
  utimesSync,
} from 'node:fs';
import { join } from 'node:path';
import { tempFolder, writeFiles } from '../../../../test-support/files';
import { failure, host, plugin, saying } from '../support/plugin-hosts';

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
