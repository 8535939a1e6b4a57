import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { test } from 'node:test';
import { stripVTControlCharacters as withoutColours } from 'node:util';
import { tool } from '../support/project.mjs';
import { BEANS, component, scannedApp } from './plugin-support.mjs';

const VITEST = tool('vitest', 'vitest.mjs');
const CONFIG = `import { haricotTypes } from 'haricot/vite';\nexport default { plugins: [haricotTypes()] };`;

function testedApp(name) {
  const app = scannedApp(name, { files: { 'vite.config.mjs': CONFIG } }).link('vitest');
  const main = app.read('src/main.ts').replace(/^@Component.*/m, '');
  rmSync(app.path('src/main.ts'));
  return app.write({
    'src/app.test.ts': `import { test } from 'vitest';\n${main}\ntest('starts', () => {});`,
  });
}

test("a synchronous start works under Vite's SSR loader, and in its build", async () => {
  const app = scannedApp('app-vite', {
    files: {
      'vite.config.mjs': CONFIG,
      'serve.mjs': `import { createServer } from 'vite';
        const server = await createServer({ logLevel: 'error', server: { middlewareMode: true, ws: false } });
        await server.ssrLoadModule('/src/main.ts').finally(() => server.close());`,
    },
  }).link('vite');
  assert.equal(await app.node('serve.mjs'), BEANS);
  await app.node(tool('vite', 'bin/vite.js'), 'build', '--ssr', 'src/main.ts');
  for (const folder of ['src', 'extra']) rmSync(app.path(folder), { recursive: true });
  assert.equal(await app.node('dist/main.mjs'), BEANS);
});

test('vitest related finds a test by a component that only a scan reaches', async () => {
  const output = await testedApp('app-related').node(
    VITEST,
    'related',
    '--run',
    'extra/mail/inner/outbox.ts',
  );
  assert.ok(withoutColours(output).includes(BEANS.replace('main,', '').trim()), output);
});

test(
  'vitest --watch follows a new file, a changed type and a deleted file',
  { timeout: 120_000 },
  async (t) => {
    const app = testedApp('app-watch');
    const child = spawn(process.execPath, [VITEST, '--watch'], {
      cwd: app.folder,
      stdio: ['pipe', 'pipe', 'inherit'],
    });
    t.after(() => child.kill());
    let output = '';
    child.stdout.on('data', (chunk) => (output += chunk));
    async function expectAfter(action, expected) {
      output = '';
      action();
      while (!new RegExp(`${expected}\n[^]*for file changes`).test(withoutColours(output)))
        await once(child.stdout, 'data', { signal: t.signal });
    }
    await expectAfter(() => {}, 'till,mail,invoices,outbox 2');
    const tax = component('Tax', 'implements Levy { check() {} }', `import type { Levy } from '../levy';`);
    await expectAfter(
      () => app.write({ 'src/levy.ts': 'export interface Levy {}', 'src/shop/tax.ts': tax }),
      'tax,mail,invoices,outbox 2',
    );
    const levy = `import type { Rule } from './rule';\nexport interface Levy extends Rule {}`;
    await expectAfter(() => app.write({ 'src/levy.ts': levy }), 'tax,mail,invoices,outbox 3');
    await expectAfter(() => rmSync(app.path('src/shop/tax.ts')), 'till,mail,invoices,outbox 2');
  },
);
