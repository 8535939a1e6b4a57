import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { greeterApp } from './greeter-app.mjs';
import { windows } from './wine.mjs';

const installation = await windows.installed('work');

const COMMAND = 'C:\\work\\node_modules\\haricot\\dist\\cli.js';

for (const type of ['commonjs', 'module']) {
  const app = installation.app(type, { ...greeterApp(type), 'resources/mail/welcome.txt': 'Welcome' });
  await app.tsc();
  const haricot = (...args) => windows.node(app, [COMMAND, ...args]);
  const respelled = `c:\\WORK\\${type}\\Dist`;

  describe(`the command, on a ${type} app`, () => {
    test('check passes, however the app and the command are spelled', async () => {
      const expected = await haricot('check', 'dist\\config.js');
      assert.match(expected, /3 beans/);
      assert.equal(await haricot('check', `${respelled}\\Config.js`), expected);
      assert.equal(await windows.node(app, [COMMAND.toLowerCase(), 'check', 'dist/config.js']), expected);
    });

    test('graph draws the beans', async () => {
      assert.match(await haricot('graph', 'dist\\config.js'), /greeter\n└─ clock\n/);
    });

    test('why knows a file by any spelling', async () => {
      for (const file of ['src\\Time\\Clock.ts', `${respelled}\\time\\clock.js`])
        assert.match(
          await haricot('why', 'dist\\config.js', file),
          /^clock .*\n +from +src\/Time\/Clock\.ts:2/,
        );
    });

    test('resources names the root', async () => {
      const output = await haricot('resources', 'dist\\config.js', 'classpath*:mail/*.txt');
      assert.equal(output, 'mail/welcome.txt  in resources\n');
    });

    test('index writes the same paths for any spelling, with slashes', async () => {
      await haricot('index', 'dist\\config.js', '--out', 'dist\\modules.js');
      assert.match(app.read('dist/modules.js'), /'\.\/Time\/Clock\.js'[^]*'dist\/Time\/Clock\.js'/);
      const again = await haricot(
        'index',
        `${respelled}\\config.js`,
        '--out',
        `${respelled}\\modules.js`,
        '--check',
      );
      assert.match(again, /is up to date: 3 modules/);
    });
  });
}

test('the command names the line that throws, on a drive in lower case too', async () => {
  const app = installation.app('throws', {
    'config.js': "require('c:/work/throws/other.js');",
    'other.js': "\nthrow new Error('No licence.');",
  });
  const { code, stderr } = await windows.run(app, [COMMAND, 'check', 'config.js']);
  assert.match(stderr, /Cannot load config\.js: No licence\.\nthrown at other\.js:2\n/);
  assert.equal(code, 1);
});
