// Runs the samples of docs/web.md as they are printed, each on its real framework.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { Agent, request } from 'node:http';
import { connect, createServer } from 'node:net';
import { join, parse } from 'node:path';
import { text } from 'node:stream/consumers';
import { before, test } from 'node:test';
import { setTimeout } from 'node:timers/promises';
import { checkout, Project, tool } from '../support/project.mjs';
import { tsconfig } from '../support/tsconfig.mjs';

const HOST = '127.0.0.1';
const GIVE_UP_AFTER_MS = 120_000;

const page = readFileSync(join(checkout, 'docs/web.md'), 'utf8');
const samples = new Map(
  Array.from(page.matchAll(/^```ts file=(\S+)\n([^]*?)^```/gm), ([, path, code]) => [path, code]),
);
const samplesAt = (...paths) => Object.fromEntries(paths.map((path) => [path, samples.get(path)]));

const probe = readFileSync(new URL('fixtures/web/probe.ts', import.meta.url), 'utf8');

const SERVERS = {
  express: ['src/listener.ts', 'src/express.ts'],
  hono: ['src/listener.ts', 'src/hono.ts'],
  fastify: ['src/fastify.ts'],
};

let project;

before(async () => {
  project = await Project.installed();
  project.link('express', '@types/express', 'hono', '@hono/node-server', 'fastify');
  project.link('next', 'react', 'react-dom', '@types/react', 'typescript');
});

for (const [framework, paths] of Object.entries(SERVERS)) {
  test(`${framework}: each request has its own bean, and a stop answers those in flight`, async (t) => {
    const app = project.app(framework, {
      'tsconfig.json': tsconfig(),
      'src/probe.ts': probe,
      ...samplesAt('src/greeter.ts', 'src/config.ts', 'src/main.ts', ...paths),
    });
    await app.tsc();
    await app.succeed(project.path('node_modules/.bin/haricot'), ['types']);
    const port = await freePort();
    const server = start(t, app, ['dist/main.js'], port, { SERVER_PORT: port });
    await server.printed('started');

    await checkConcurrentRequests(server);
    await checkStopDuringRequest(server);
    assert.deepEqual(server.lines().slice(-2), ['destroyed Edsger', 'destroyed the database']);
  });
}

test('next: each request has its own bean, and a stop answers those in flight but leaves the singletons', async (t) => {
  const next = tool('next', 'dist/bin/next');
  const offline = { NEXT_TELEMETRY_DISABLED: '1', NEXT_IGNORE_INCORRECT_LOCKFILE: '1' };
  const config = {
    turbopack: {
      rules: { '*.{ts,tsx}': { condition: { not: 'foreign' }, loaders: ['haricot/loader'] } },
      // Next.js is linked here, and Turbopack follows no link out of its root.
      root: parse(project.folder).root,
    },
    // With agentUpgrade, Next.js would ask the registry for security advisories.
    experimental: { agentUpgrade: false, serverMinification: false, turbopackScopeHoisting: false },
  };
  const options = { module: 'esnext', moduleResolution: 'bundler', lib: ['esnext', 'dom'], rootDir: '.' };
  const app = project.app('next', {
    'next.config.mjs': `export default ${JSON.stringify(config)};`,
    'tsconfig.json': {
      ...tsconfig('legacy', { ...options, emitDecoratorMetadata: false }),
      include: ['src', 'next-env.d.ts'],
    },
    'src/beans/greeter.ts': samples.get('src/greeter.ts'),
    'src/beans/probe.ts': probe.replace('./greeter.js', './greeter'),
    'src/beans/config.ts': samples.get('src/config.ts'),
    ...samplesAt('src/context.ts', 'src/app/greet/route.ts'),
  });
  await app.succeed(process.execPath, [next, 'build'], offline);
  const port = await freePort();
  const server = start(t, app, [next, 'start', '--hostname', HOST, '--port', port], port, offline);
  await server.until(() => server.lines().some((line) => line.includes('Ready in')));

  await checkConcurrentRequests(server);
  await checkStopDuringRequest(server);
  assert.equal(server.lines().at(-1), 'destroyed Edsger');
  assert.equal(server.lines().filter((line) => line === 'started').length, 1);
});

async function checkConcurrentRequests(server) {
  const answers = Promise.all([server.greet('Ada'), server.greet('Grace')]);
  await server.printed('holding Hello, Ada', 'holding Hello, Grace');
  assert.doesNotMatch(server.lines().join('\n'), /destroyed/);
  server.release();
  assert.deepEqual(await answers, ['200 Hello, Ada', '200 Hello, Grace']);
  await server.printed('destroyed Ada', 'destroyed Grace');
}

async function checkStopDuringRequest(server) {
  const answer = server.greet('Edsger');
  await server.printed('holding Hello, Edsger');
  server.child.kill('SIGTERM');
  await server.until(async () => !(await accepts(server.port)));
  assert.doesNotMatch(server.lines().join('\n'), /destroyed (Edsger|the database)/);
  server.release();
  assert.equal(await answer, '200 Hello, Edsger');
  assert.deepEqual(await server.ended, { code: 143, stderr: '' });
}

/** Starts a server. Its client keeps connections alive, as a proxy does. */
function start(t, app, args, port, env) {
  const child = spawn(process.execPath, args, {
    cwd: app.folder,
    env: { PATH: process.env.PATH, ...env },
    timeout: GIVE_UP_AFTER_MS,
    killSignal: 'SIGKILL',
  });
  const agent = new Agent({ keepAlive: true });
  t.after(() => {
    child.kill('SIGKILL');
    agent.destroy();
  });
  let stdout = '';
  let hasEnded = false;
  child.stdout.setEncoding('utf8').on('data', (chunk) => (stdout += chunk));
  const ended = Promise.all([once(child, 'close'), text(child.stderr)]).then(([[code], stderr]) => {
    hasEnded = true;
    return { code, stderr };
  });
  const lines = () => stdout.trim().split('\n');

  async function until(condition) {
    while (!(await condition())) {
      if (hasEnded) assert.fail(`The server ended early:\n${stdout}${(await ended).stderr}`);
      await setTimeout(10);
    }
  }

  async function greet(user) {
    const headers = { 'x-user': user, 'content-type': 'application/json' };
    const sent = request({ host: HOST, port, path: '/greet', method: 'POST', headers, agent });
    // The body comes after the headers, so the scope has to last through the framework's body parser.
    sent.flushHeaders();
    const response = once(sent, 'response');
    await setTimeout(50);
    sent.end('{"word":"Hello"}');
    const [answer] = await response;
    return `${answer.statusCode} ${await text(answer)}`;
  }

  const printed = (...expected) => until(() => expected.every((line) => lines().includes(line)));
  return { child, port, ended, lines, until, printed, greet, release: () => child.stdin.write('\n') };
}

async function freePort() {
  const server = createServer().listen(0, HOST);
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

function accepts(port) {
  const socket = connect(port, HOST);
  return once(socket, 'connect')
    .then(
      () => true,
      () => false,
    )
    .finally(() => socket.destroy());
}
