// The tutorial's files and commands, taken from its text and followed in an empty folder.
//
// A block with `file=` is saved. An `sh` block is run, and the `text` block after it is what it must print.
// After `sh`, `fails` expects the exit code 1, `server` leaves the command running until the page says
// to stop it, and `in=` runs it in a copy of that folder, away from the sources and node_modules.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, symlinkSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { checkout, Project, tarball, tool } from '../support/project.mjs';

const STOP = 'Stop the server with Ctrl+C.';
const TARBALL = 'path/to/haricot-0.1.0.tgz';
/** With `yes` off, npx fails where the page forgot to install a tool. */
const NPM = { npm_config_prefer_offline: 'true', npm_config_audit: 'false', npm_config_yes: 'false' };

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return String(port);
}

const page = readFileSync(join(checkout, 'docs/tutorial.md'), 'utf8').replaceAll('3000', await freePort());
const project = Project.temporary();
const copies = new Map();
let server;

function blocksOf(section) {
  return Array.from(section.matchAll(/([^]*?)^```(\w+)(.*)\n([^]*?)^```$/gm), (match) => {
    const [, prose, language, marks, content] = match;
    const pairs = marks.split(' ').map((mark) => [...mark.split('='), true]);
    return { ...Object.fromEntries(pairs), prose, language, content };
  });
}

/** Stands in for `npm install -D`, with the tools of e2e/. A user gets the newest TypeScript. */
function linkTools(names) {
  for (const name of names.filter((each) => !existsSync(project.path('node_modules', each)))) {
    const folder = tool(name === 'typescript' ? 'typescript7' : name);
    symlinkSync(folder, project.path('node_modules', name), 'junction');
    const { bin = {} } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
    for (const [command, path] of Object.entries(typeof bin === 'string' ? { [name]: bin } : bin))
      symlinkSync(join(folder, path), project.path('node_modules/.bin', command));
  }
}

function folderOf(block) {
  if (!block.in) return project;
  if (!copies.has(block.in)) copies.set(block.in, Project.temporary().copy(project.path(block.in)));
  return copies.get(block.in);
}

/** Runs a block's commands, and gives what they print. */
async function runCommands(block) {
  let printed = '';
  for (const line of block.content.trimEnd().split('\n')) {
    const [, tools] = /^npm install -D (.*)/.exec(line) ?? [];
    if (tools) {
      linkTools(tools.split(' '));
      continue;
    }
    const command = line.replace(TARBALL, await tarball());
    const { code, output } = await folderOf(block).run('sh', ['-c', command], NPM);
    assert.equal(code, block.fails ? 1 : 0, `${line}\n${output}`);
    printed += output;
  }
  return printed;
}

/** Starts a server in a process group, as a terminal does, and gives its first line. */
async function startServer(block) {
  const options = { cwd: folderOf(block).folder, env: { ...process.env, ...NPM }, detached: true };
  const child = spawn('sh', ['-c', block.content], options);
  const started = (server = { child, output: '', closed: once(child, 'close') });
  const firstLine = new Promise((resolve) => {
    for (const stream of [child.stdout, child.stderr])
      stream.on('data', (chunk) => (started.output += chunk).includes('\n') && resolve());
  });
  await Promise.race([firstLine, started.closed]);
  const { output } = started;
  started.output = '';
  return output;
}

/** Presses Ctrl+C, and gives what the server has printed since its first line. */
async function stopServer() {
  const stopping = server;
  server = undefined;
  if (stopping.child.exitCode === null) process.kill(-stopping.child.pid, 'SIGINT');
  await stopping.closed;
  return stopping.output;
}

async function follow(section) {
  let printed;
  for (const block of blocksOf(section)) {
    if (block.prose.includes(STOP)) printed = await stopServer();
    if (block.file) {
      assert.ok(block.prose.includes(`\`${block.file}\``), `The reader is not told to save ${block.file}.`);
      project.write({ [block.file]: block.content });
    } else if (block.language === 'sh') {
      printed = await (block.server ? startServer(block) : runCommands(block));
    } else {
      assert.equal(block.language, 'text', 'A block is a file, commands or their output.');
      assert.equal(printed, block.content);
    }
  }
}

after(() => server && stopServer());

const steps = page.split(/^## /m).filter((section) => /^\d/.test(section));

test('the tutorial has no block outside its steps', () => {
  assert.equal(steps.flatMap(blocksOf).length * 2, page.match(/^```/gm).length);
});

for (const step of steps) test(`step ${step.split('\n')[0]}`, { timeout: 300_000 }, () => follow(step));

test("the tutorial's test passes the type check", () => project.succeed('npx', ['tsc', '-p', 'test'], NPM));
