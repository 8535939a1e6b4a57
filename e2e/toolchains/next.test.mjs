// Next.js with Turbopack runs the typed shop in a route. A second, small app is edited while the server runs.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, rmSync } from 'node:fs';
import { parse } from 'node:path';
import { test } from 'node:test';
import { setTimeout } from 'node:timers/promises';
import { Project, tool } from '../support/project.mjs';
import { tsconfig } from '../support/tsconfig.mjs';
import { appOf, fixtures, TYPED_SOURCES } from './app.mjs';
import { checkTyped, removeSources } from './typed-app.mjs';

// The optional peers and Vitest are not installed here, as in most apps.
const project = (await Project.installed()).link('@types/react', 'next', 'react', 'react-dom', 'typescript');

const NEXT = tool('next', 'dist/bin/next');
const OFFLINE = { NEXT_TELEMETRY_DISABLED: '1', NEXT_IGNORE_INCORRECT_LOCKFILE: '1', NO_COLOR: '1' };
const GIVE_UP_AFTER_MS = 120_000;
const COMPLAINT = /warning|error|⚠|^⨯/im;

const CELL = {
  format: 'module',
  decorators: 'legacy',
  extension: '',
  compilerOptions: { module: 'esnext', moduleResolution: 'bundler', lib: ['esnext', 'dom'], rootDir: '.' },
  sync: true,
  isBundle: true,
};

const phrase = (name, text) => `import { Component } from 'haricot';
  import type { Phrase } from './greeter';
  @Component export class ${name} implements Phrase { text = '${text}'; }`;

function nextApp(name, serverExternalPackages) {
  const config = {
    serverExternalPackages,
    turbopack: {
      rules: { '*.{ts,tsx}': { condition: { not: 'foreign' }, loaders: ['haricot/loader'] } },
      // Next.js is linked here, and Turbopack follows no link out of its root.
      root: parse(project.folder).root,
    },
    agentRules: false,
    experimental: {
      // With this, Next.js would ask the registry for security advisories.
      agentUpgrade: false,
      // A plan holds the names of classes, and their sources.
      serverMinification: false,
      turbopackScopeHoisting: false,
      serverSourceMaps: true,
    },
  };
  return project.app(name, {
    ...appOf(CELL, {
      ...TYPED_SOURCES,
      ...fixtures('next', '.'),
      'live/english.ts': phrase('English', 'Hello'),
      'app/layout.tsx': `export default function Layout({ children }: { children: React.ReactNode }) {
        return <html><body>{children}</body></html>;
      }`,
      'app/page.tsx': `import { describe } from '../describe';
        export const dynamic = 'force-dynamic';
        export default async function Page() { return <p>{await describe()}</p>; }`,
    }),
    'tsconfig.json': { ...tsconfig('legacy', CELL.compilerOptions), include: ['next-env.d.ts', 'src'] },
    'next.config.js': `export default ${JSON.stringify(config)};`,
  });
}

/** Runs `next dev` or `next start` on a free loopback port, until the test ends. */
async function serve(t, app, command) {
  const child = spawn(process.execPath, [NEXT, command, '--hostname', '127.0.0.1', '--port', '0'], {
    cwd: app.folder,
    env: { ...process.env, ...OFFLINE, NODE_TEST_CONTEXT: undefined, NODE_OPTIONS: '--enable-source-maps' },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const closed = once(child, 'close');
  t.after(() => (child.kill(), closed));
  let output = '';
  for (const stream of [child.stdout, child.stderr])
    stream.setEncoding('utf8').on('data', (text) => (output += text));

  /** Nothing announces that an edit has reached a route, so the condition is asked until it holds. */
  async function until(wanted, read = () => output) {
    const deadline = Date.now() + GIVE_UP_AFTER_MS;
    for (let text = await read(); !text.includes(wanted); text = await read()) {
      assert.ok(child.exitCode === null && Date.now() < deadline, `No "${wanted}" in ${text}\n${output}`);
      await setTimeout(100);
    }
  }

  await until('Ready in');
  const [origin] = /http:\/\/127\.0\.0\.1:\d+/.exec(output);
  const get = async (path) => (await fetch(origin + path)).text();
  return { get, until, output: () => output };
}

async function checkServer(t, app, server) {
  assert.equal(await server.get('/typed'), 'probed', server.output());
  await checkTyped(t, app, CELL);
  await t.test('the route and the page each hold one context', async () => {
    for (const path of ['/beans', '/', '/beans', '/'])
      assert.match(await server.get(path), /Hello from config english greeter\./, server.output());
    assert.equal(server.output().match(/Opened: Hello/g).length, 2);
  });
  await t.test('the server warns of nothing', () => assert.doesNotMatch(server.output(), COMPLAINT));
}

for (const external of [[], ['haricot']]) {
  const kind = external.length > 0 ? 'external' : 'bundled';

  test(`next dev, with Haricot ${kind}`, async (t) => {
    const app = nextApp(`dev-${kind}`, external);
    const server = await serve(t, app, 'dev');
    await checkServer(t, app, server);

    const step = (name, change, answer, closed) =>
      t.test(`${name} gives the new beans, and closes the old`, async () => {
        change();
        for (const path of ['/beans', '/']) await server.until(answer, () => server.get(path));
        await server.until(`Closed: ${closed}.`);
      });
    await step(
      'an edit',
      () => app.write({ 'src/live/english.ts': phrase('English', 'Hi') }),
      'Hi from config english greeter.',
      'Hello',
    );
    await step(
      'a new file in a new folder',
      () => app.write({ 'src/live/more/french.ts': phrase('French', 'Salut').replace('./', '../') }),
      'Hi and Salut from config english greeter french.',
      'Hi',
    );
    await step(
      'a deleted file',
      () => rmSync(app.path('src/live/english.ts')),
      'Salut from config greeter french.',
      'Hi and Salut',
    );
  });

  test(`next build, with Haricot ${kind}, runs without its sources`, async (t) => {
    const app = nextApp(`build-${kind}`, external);
    // Where CI is set, Next.js warns of a build that has no cache folder.
    mkdirSync(app.path('.next/cache'), { recursive: true });
    const { code, output } = await app.run(process.execPath, [NEXT, 'build'], OFFLINE);
    assert.equal(code, 0, output);
    await t.test('the build warns of nothing', () => assert.doesNotMatch(output, COMPLAINT));
    removeSources(app);
    await checkServer(t, app, await serve(t, app, 'start'));
  });
}
