import assert from 'node:assert/strict';
import { EventEmitter, once } from 'node:events';
import { createRequire } from 'node:module';
import { test } from 'node:test';
import { tool } from '../support/project.mjs';
import { tsconfig } from '../support/tsconfig.mjs';
import { installation } from './cli-support.mjs';
import { BOUND, LOADED, plainApp } from './stamp-support.mjs';

const esbuild = createRequire(import.meta.url)(tool('esbuild'));
const { haricotTypes } = createRequire(installation.path('build.js'))('haricot/esbuild');

const optionsFor = (app, others) => ({
  absWorkingDir: app.folder,
  entryPoints: ['src/main.ts'],
  outfile: 'app.cjs',
  bundle: true,
  platform: 'node',
  target: 'node20',
  logLevel: 'silent',
  plugins: [haricotTypes()],
  ...others,
});

for (const [format, outfile, decorators] of [
  ['cjs', 'app.cjs', 'legacy'],
  ['esm', 'app.mjs', 'standard'],
]) {
  test(`${format}: the bindings of a minified bundle hold, and it loads nothing new`, async () => {
    const app = plainApp(`plugin-${format}`, { decorators });
    const { warnings } = await esbuild.build(optionsFor(app, { format, outfile, minify: true }));
    assert.deepEqual(warnings, []);
    assert.equal(await app.node(outfile), `${LOADED}strict true\n${BOUND}`);
  });
}

test('an import that the compiler keeps gets a binding', async () => {
  const app = plainApp('plugin-verbatim', { type: 'module', options: { verbatimModuleSyntax: true } });
  await esbuild.build(optionsFor(app));
  assert.match(await app.node('app.cjs'), /^mark\ndriver\nmailer\n.*\nCheckout,Mailer,Main,Pool,/);
});

test(
  'watch mode follows a file of types, also through paths and a syntax error',
  { timeout: 300_000 },
  async (t) => {
    const app = installation.app('plugin-watch', {
      'tsconfig.build.json': tsconfig('standard', { paths: { '@/*': ['./src/*'] } }),
      'src/keys.ts': 'export interface Key {',
      'src/main.ts': `import type { Key } from '@/keys';
      function Mark(..._: unknown[]) {}
      @Mark export class Door implements Key {}`,
    });
    const builds = new EventEmitter();
    const reporter = {
      name: 'reporter',
      setup: (build) => build.onEnd((end) => void builds.emit('end', end)),
    };
    const plugins = [haricotTypes(), reporter];
    const context = await esbuild.context(optionsFor(app, { tsconfig: 'tsconfig.build.json', plugins }));
    t.after(() => context.dispose());
    async function errorsAfter(action) {
      const [[{ errors }]] = await Promise.all([once(builds, 'end'), action()]);
      return errors.map(({ text }) => text).join();
    }
    await errorsAfter(() => context.watch());
    assert.match(app.read('app.cjs'), /src\/keys.ts:1:\d+ has a syntax error/);
    for (const base of ['Brass', 'Steel']) {
      const keys = `interface ${base} {}\nexport interface Key extends ${base} {}`;
      assert.equal(await errorsAfter(() => app.write({ 'src/keys.ts': keys })), '');
      assert.match(app.read('app.cjs'), new RegExp(`src/keys#${base}`));
    }
  },
);

test("its type fits esbuild's, and names neither esbuild nor any", async () => {
  const app = installation.app('plugin-types', {
    'tsconfig.json': tsconfig('standard', {
      noEmit: true,
      skipLibCheck: false,
      exactOptionalPropertyTypes: true,
      lib: undefined,
    }),
    'src/build.mts': `import type { Plugin } from 'esbuild';
      import { haricotTypes } from 'haricot/esbuild';
      export const plugin: Plugin = haricotTypes();`,
  });
  await app.link('esbuild').node(tool('typescript7', 'bin/tsc'));
  const declarations = installation.read('node_modules/haricot/dist/esbuild.d.ts');
  assert.doesNotMatch(declarations.replace(/\/\*[^]*?\*\//g, ''), /\bany\b|\bimport\b/);
});
