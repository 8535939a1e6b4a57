import assert from 'node:assert/strict';
import { test } from 'node:test';
import { checkout, Project } from '../support/project.mjs';

// examples/plugins runs with the slow tests, and examples/orders has tests of its own.
async function start(...args) {
  const { code, stdout, stderr } = await new Project(checkout).run('npm', ['start', '--silent', ...args]);
  assert.deepEqual({ code, stderr }, { code: 0, stderr: '' }, 'It starts, and without a warning.');
  return stdout;
}

test('npm start runs examples/hello', async () => {
  assert.match(
    await start(),
    /^Reception opens .* with 2 greeters.\nHello, Ada!\nBonjour, Ada!\nHello, Grace!\nBonjour, Grace!\nReception closes.\n$/,
  );
});

test('examples/xml runs', async () => {
  assert.equal(await start('--prefix', 'examples/xml'), 'Sold beans for 2.75\nSold rice for 1.32\n');
});
