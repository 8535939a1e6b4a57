import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { greeterApp } from './greeter-app.mjs';
import { windows } from './wine.mjs';

const app = await windows.installed('scans');

test('the Node of these tests is a Windows one, in C:\\scans', async () => {
  assert.equal(
    await windows.node(app, ['-p', 'process.platform + " " + process.cwd()']),
    'win32 C:\\scans\n',
  );
});

for (const type of ['commonjs', 'module']) {
  describe(`a scanned ${type} app`, () => {
    test('runs in a folder whose name needs escapes in a URL', async () => {
      const odd = app.app(`${type} #1 100% é`, greeterApp(type));
      await odd.tsc();
      assert.equal(await windows.node(odd, ['dist\\main.js']), 'Hello at noon\n');
    });

    test('cites the source of a wiring problem, from the working directory', async () => {
      const broken = app.app(`broken-${type}`, greeterApp(type));
      await broken.write({ 'src/Time/Clock.ts': "export class Clock { time = 'noon' }" }).tsc();
      const { code, stderr } = await windows.run(broken, ['--enable-source-maps', 'dist\\main.js']);
      assert.match(stderr, /nothing provides Clock\n.*needed by Greeter.* src\/greeter\.ts:3\n/);
      assert.equal(code, 1);
    });
  });
}
