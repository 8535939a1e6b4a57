import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, rmSync, statSync } from 'node:fs';
import { test } from 'node:test';
import { tool } from '../support/project.mjs';
import { tsconfig } from '../support/tsconfig.mjs';
import { binary, installation, output } from './cli-support.mjs';

const LIMIT = { timeout: 45_000 };

/** Starts Node. `says` waits for a text that it prints after the last one that was waited for. */
function started(t, app, args, node = process.execPath) {
  const env = { ...process.env, NODE_TEST_CONTEXT: undefined };
  const child = spawn(node, args, { cwd: app.folder, env, detached: true });
  const ended = once(child, 'exit');
  let unread = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream.on('data', (chunk) => {
      unread += chunk;
      child.emit('printed');
    });
  }
  t.after(() => {
    if (t.signal.aborted && !t.passed) console.log(args, unread);
    // The native compiler and the watched app are children of what was started.
    if (child.exitCode === null && child.signalCode === null) process.kill(-child.pid, 'SIGKILL');
  });
  return {
    async says(text) {
      while (!unread.includes(text)) await once(child, 'printed', { signal: t.signal });
      unread = unread.slice(unread.indexOf(text) + text.length);
    },
    async stop(signal) {
      child.kill(signal);
      return (await ended)[0];
    },
  };
}

const rule = (name, type = 'Rule', label = name) => `import { Component } from 'haricot';
import type { ${type} } from '${name === 'late' ? '..' : '.'}/types';
@Component export class ${name}Rule implements ${type} { label = '${label}'; }`;
const types = (clause) => `export interface Rule { label: string }
export interface Special ${clause} { label: string }`;

function rulesApp(name) {
  return installation.app(name, {
    'tsconfig.json': tsconfig('standard', { emitDecoratorMetadata: false, types: [], noCheck: true }),
    'src/types.ts': types(''),
    'src/first.ts': rule('first'),
    'src/special.ts': rule('special', 'Special'),
    'src/config.ts': `import { Component, ComponentScan, Configuration, EnableTypeInjection } from 'haricot';
import type { Rule } from './types';
@Component export class Rules { constructor(readonly all: Rule[]) {} }
@Configuration @ComponentScan() @EnableTypeInjection export class Config {}`,
    'src/main.ts': `import { AnnotationContext } from 'haricot';
import { Config, Rules } from './config';
console.log('[' + new AnnotationContext(Config).getBean(Rules).all.map((rule) => rule.label).sort() + ']');`,
  });
}

for (const [compiler, node] of [
  ['typescript', 'node20'],
  ['typescript7', 'node24'],
]) {
  test(`${compiler} and ${node}: the app restarts after each kind of edit`, LIMIT, async (t) => {
    const app = rulesApp(`loop-${compiler}`);
    const stamper = started(t, app, [binary, 'types', '--watch']);
    await stamper.says('Waiting for tsc to write dist/');
    const tsc = started(t, app, [tool(compiler, 'bin/tsc'), '--watch']);
    await tsc.says('Watching for file changes');
    await stamper.says('Stamped 5 files.');
    const runner = started(t, app, ['--watch', 'dist/main.js'], tool(node, 'bin/node'));
    await runner.says('[first]');

    app.write({ 'src/first.ts': rule('first', 'Rule', 'edited') });
    await runner.says('[edited]');
    app.write({ 'src/types.ts': types('extends Rule') });
    await runner.says('[edited,special]');
    app.write({ 'src/new/late.ts': rule('late') });
    await runner.says('[edited,late,special]');
    rmSync(app.path('src/special.ts'));
    await stamper.says('Deleted dist/special.js');
    await runner.says('[edited,late]');
    app.write({ 'src/first.ts': `${rule('first')}\nlet a = ;` });
    await stamper.says('src/first.ts');
    app.write({ 'src/first.ts': rule('first', 'Rule', 'mended') });
    await runner.says('[late,mended]');
    assert.equal(await stamper.stop('SIGINT'), 0);
  });
}

test(
  'the watch outlasts a broken tsconfig.json, a lost folder and a half-written build',
  LIMIT,
  async (t) => {
    const app = rulesApp('loop-damaged');
    const build = () => app.node(tool('typescript7', 'bin/tsc'));
    await build();
    const [config, code] = [app.read('tsconfig.json'), app.read('dist/first.js')];
    app.write({ 'dist/earlier.js': '/*haricot:1:0*/' });
    const stamper = started(t, app, [binary, 'types', '--watch']);
    await stamper.says('dist/earlier.js has lost its source');
    assert.ok(existsSync(app.path('dist/earlier.js')));
    app.write({ 'tsconfig.json': '{ "compilerOptions" {' });
    await stamper.says('tsconfig.json');
    rmSync(app.path('dist'), { recursive: true });
    app.write({ 'tsconfig.json': config, 'dist/first.js': code.slice(0, code.indexOf('label')) });
    await stamper.says('Waiting for tsc to write dist/first.js and 4 more.');
    await build();
    await stamper.says('Stamped 5 files.');

    // Rounds that are caused by other files neither write nor touch an output.
    const { ctimeMs } = statSync(app.path('dist/main.js'));
    for (const name of ['one', 'two']) {
      app.write({ [`dist/${name}.js`]: '/*haricot:1:0*/' });
      await stamper.says(`dist/${name}.js has lost its source`);
    }
    assert.equal(statSync(app.path('dist/main.js')).ctimeMs, ctimeMs);
    assert.equal(await stamper.stop('SIGTERM'), 0);
    assert.equal(await app.node('dist/main.js'), '[first]\n');
  },
);

test('a stamping keeps the inode that node --watch follows, and leaves no draft', async () => {
  const app = rulesApp('inode');
  await app.node(tool('typescript7', 'bin/tsc'));
  const inodes = () =>
    readdirSync(app.path('dist')).map((name) => [name, statSync(app.path('dist', name)).ino]);
  const before = inodes();
  await output(app, 'types');
  assert.deepEqual(inodes(), before);
});
