import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { test } from 'node:test';
import { checkout } from '../support/project.mjs';
import { tsconfig } from '../support/tsconfig.mjs';
import { assertFails, binary, compiled, haricot, installation, shop } from './cli-support.mjs';

const page = readFileSync(join(checkout, 'docs/cli.md'), 'utf8');
const [task] = JSON.parse(/```json\n(\{\n {2}"version"[^]*?)```/.exec(page)[1]).tasks;
const { pattern, background } = task.problemMatcher;

/** What the documented task would list. */
function matched(lines) {
  return lines.flatMap((text) => {
    const match = new RegExp(pattern.regexp).exec(text);
    const fields = ['file', 'line', 'column', 'severity', 'code', 'message'];
    return match ? fields.map((field) => match[pattern[field]]).join(' ') : [];
  });
}

async function check(app, ...args) {
  const { code, stdout } = await haricot(app, 'check', ...args, '--format', 'tsc');
  return [code, ...matched(stdout.split('\n'))];
}

/** Runs the documented task. What it gives waits for a check whose list matches. */
function startTask(app, t) {
  const child = spawn(binary, task.command.split(' ').slice(2), { cwd: app.folder, timeout: 300_000 });
  t.after(() => child.kill());
  const output = createInterface(child.stdout)[Symbol.asyncIterator]();
  const seen = [];
  async function readUntil(end) {
    const start = seen.length;
    for (;;) {
      const { value, done } = await output.next();
      assert.ok(!done, `The watch has ended after:\n${seen.join('\n')}`);
      seen.push(value);
      if (new RegExp(end).test(value)) return seen.slice(start);
    }
  }
  return {
    begun: () => readUntil(background.beginsPattern),
    ended: () => readUntil(background.endsPattern),
    async next() {
      await this.begun();
      return matched(await this.ended()).join('\n');
    },
  };
}

test('problems and warnings come at their lines in the sources', async () => {
  const app = await compiled(shop('editor'));
  assert.deepEqual(await check(app, 'dist/config.js'), [
    1,
    'src/checkout.ts 7 1 error NO_SUCH_BEAN nothing provides Gateway',
  ]);
  const sound = ['dist/config.js', '--profile', 'dev'];
  assert.deepEqual(await check(app, ...sound), [0]);
  app.write({ 'application.yaml': 'a: 1' });
  assert.match((await check(app, ...sound)).join(), /^0,application.yaml 1 1 warning FILE_OFF_CLASSPATH /);
  assert.equal((await check(app, ...sound, '--strict'))[0], 1);
});

for (const tools of [['tsx'], ['ts-node', 'typescript']]) {
  test(`${tools[0]}: an app that does not load is reported in the file at fault`, async () => {
    const app = shop(`editor (${tools[0]})`).link(...tools);
    for (const [code, expected] of [
      [
        'export class Pool {}\nlet a = ;',
        /^1,src\/pool.ts 2 9 error SCAN_FAILED .*(Unexpected ";"|Expression expected)/,
      ],
      [
        'export class Pool {}\n\nthrow new Error("no pool");',
        /^1,src\/pool.ts 3 1 error SCAN_FAILED .*no pool$/,
      ],
      ['import "./gone";\nexport class Pool {}', /^1,src\/pool.ts 1 \d+ error SCAN_FAILED .*gone/],
    ]) {
      app.write({ 'src/pool.ts': code });
      const report = await check(app, 'src/config.ts');
      assert.match(report.join(), expected);
      assert.equal(report.length, 2);
    }
  });
}

test('wrong usage ends even a watch', async () => {
  const app = shop('editor-usage');
  for (const [args, message] of [
    [['src/config.ts', '--format', 'dot'], /no format "dot"/],
    [['src/config.ts', '--json', '--watch'], /--json does not go with --watch/],
    [['src/config.ts', '--json', '--format', 'tsc'], /--json does not go with --format/],
    [['src/nothing.ts', '--watch'], /no file src\/nothing.ts/],
  ]) {
    assertFails(await haricot(app, 'check', ...args), 2, message);
  }
});

test('--watch follows sources, settings and tsconfig.json, and outlives a broken app', async (t) => {
  const config = `import { ComponentScan, Configuration } from 'haricot';
    @Configuration @ComponentScan export class Config {}`;
  const mail = `import { Component, Value } from 'haricot';
    @Component('mail') export class Mail { @Value('\${host}') host!: string }`;
  installation.write({ 'watched-base.json': tsconfig('standard') });
  const app = installation.app('watched', {
    'tsconfig.json': { extends: '../watched-base.json', include: ['src'] },
  });
  app.link('tsx').write({ 'src/config.ts': config });
  const watch = startTask(app, t);
  assert.equal(await watch.next(), '');
  app.write({ 'src/new/mail.ts': mail });
  assert.match(await watch.next(), /^src\/new\/mail.ts 2 1 error UNRESOLVED_PLACEHOLDER/);
  app.write({ 'src/application.properties': 'host=example.org' });
  assert.equal(await watch.next(), '');
  rmSync(app.path('src/config.ts'));
  assert.match(await watch.next(), /^src\/config.ts 1 1 error SCAN_FAILED There is no file/);
  app.write({ 'src/config.ts': `import '@/new/mail';\n${config}` });
  assert.match(await watch.next(), /^src\/config.ts 1 1 error SCAN_FAILED .*@\/new\/mail/);
  installation.write({
    'watched-base.json': tsconfig('standard', { paths: { '@/*': ['./watched/src/*'] } }),
  });
  assert.equal(await watch.next(), '');
  app.write({ 'src/config.ts': 'for (;;);' });
  await watch.begun();
  app.write({ 'src/config.ts': config });
  await watch.ended();
  assert.equal(await watch.next(), '');
});
