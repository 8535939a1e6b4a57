// What injection by type loads, and what it writes.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { tsconfig } from '../support/tsconfig.mjs';
import { installation } from './cli-support.mjs';
import { build, fromSource, fromStamps, printed } from './typed-support.mjs';

const main = (
  decorator,
  parameter,
) => `import { AnnotationContext, Component, EnableTypeInjection } from 'haricot';
  interface Clock { time: string }
  @Component class Noon implements Clock { time = 'noon' }
  @Component ${decorator} class Alarm { constructor(readonly clock: ${parameter}) {} }
  const { time } = new AnnotationContext([Noon, Alarm]).getBean(Alarm).clock;
  console.log(JSON.stringify({ time, files: Object.keys(require.cache) }));`;

const app = await build(
  installation.app('loads', {
    'tsconfig.json': tsconfig('legacy'),
    'src/typed.ts': main('@EnableTypeInjection', 'Clock'),
    'src/plain.ts': main('', 'Noon'),
    'a-file': '',
  }),
);

/** Which of the parts that read TypeScript a run has loaded. */
function partsLoadedBy(run) {
  const { time, files } = printed(run);
  assert.equal(time, 'noon');
  const installed = files.filter((file) => file.startsWith(installation.path('node_modules')));
  const parts = {
    linking: (file) => /haricot\/dist\/chunks\/type-injection\.js$/.test(file),
    resolver: (file) => /haricot\/dist\/(types|chunks\/resolver)\.js$/.test(file),
    parser: (file) => file.includes('@babel/parser'),
  };
  return Object.keys(parts).filter((name) => installed.some(parts[name]));
}

const EVERYTHING = ['linking', 'resolver', 'parser'];

test('without @EnableTypeInjection, none of it is loaded', async () => {
  assert.deepEqual(partsLoadedBy(await fromSource(app, 'plain')), []);
  assert.deepEqual(partsLoadedBy(await fromStamps(app, 'plain')), []);
});

test('compiled code loads neither the resolver nor the parser', async () => {
  assert.deepEqual(partsLoadedBy(await fromStamps(app, 'typed')), ['linking']);
});

test('source is parsed once', async () => {
  const env = { HARICOT_CACHE_DIR: app.path('cache') };
  assert.deepEqual(partsLoadedBy(await fromSource(app, 'typed', env)), EVERYTHING);
  assert.deepEqual(partsLoadedBy(await fromSource(app, 'typed', env)), ['linking', 'resolver']);
});

// Not even root can make a folder inside a file.
const nowhere = app.path('a-file', 'cache');
for (const [name, env] of Object.entries({
  'the cache folder that is named': { HARICOT_CACHE_DIR: nowhere },
  'any default cache folder': { HARICOT_CACHE_DIR: '', XDG_CACHE_HOME: nowhere, TMPDIR: nowhere },
})) {
  test(`where ${name} cannot be written, source is parsed each time, in silence`, async () => {
    for (let run = 0; run < 2; run++)
      assert.deepEqual(partsLoadedBy(await fromSource(app, 'typed', env)), EVERYTHING);
  });
}

test('what loads on first use belongs to the running copy, also after the module cache was emptied', async () => {
  app.write({
    'beans.xml': '<beans><bean class="./nowhere.js#A"/></beans>',
    'reset.js': `const haricot = require('haricot');
      for (const file in require.cache) delete require.cache[file];
      try {
        new haricot.FileSystemXmlApplicationContext('beans.xml');
      } catch (error) {
        console.log(error instanceof haricot.HaricotError, /beans.xml:1/.test(error.message));
      }`,
  });
  assert.equal(await app.node('reset.js'), 'true true\n');
});
