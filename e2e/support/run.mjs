import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';

/** Ends a process that hangs, so that the test fails with its output. */
const GIVE_UP_AFTER_MS = 300_000;

/** What node:test and `npm run` tell their children would change how a user's command behaves. */
const INHERITED =
  /^(NODE_TEST_CONTEXT|NODE_OPTIONS|FORCE_COLOR|npm_(package|lifecycle|config_local_prefix).*)$/;

/** Runs a command to its end. Gives `{ code, stdout, stderr, output }`, whatever the exit code. */
export function run(command, args, { cwd, env } = {}) {
  const own = Object.fromEntries(Object.entries(process.env).filter(([name]) => !INHERITED.test(name)));
  return new Promise((resolve, reject) => {
    const child = spawn(command, args, {
      cwd,
      env: { ...own, ...env },
      stdio: ['ignore', 'pipe', 'pipe'],
      timeout: GIVE_UP_AFTER_MS,
    });
    const text = { stdout: '', stderr: '', output: '' };
    for (const stream of ['stdout', 'stderr']) {
      child[stream].setEncoding('utf8').on('data', (chunk) => {
        text[stream] += chunk;
        text.output += chunk;
      });
    }
    child.on('error', reject).on('close', (code, signal) => resolve({ code: code ?? signal, ...text }));
  });
}

/** As {@link run}, but any exit code other than 0 fails the test. Gives the standard output. */
export async function succeed(command, args, options) {
  const { code, stdout, output } = await run(command, args, options);
  assert.equal(code, 0, `${[command, ...args].join(' ')} ended with ${code}:\n${output}`);
  return stdout;
}
