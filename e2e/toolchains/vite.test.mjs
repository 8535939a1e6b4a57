import assert from 'node:assert/strict';
import { test } from 'node:test';
import { tsconfig } from '../support/tsconfig.mjs';
import { appOf, TYPED_SOURCES } from './app.mjs';
import { checkTyped } from './typed-app.mjs';
import { workspace } from './workspace.mjs';

const project = await workspace();

const IMPORTS = "import { AnnotationContext, Component, ComponentScan } from 'haricot';\n";

const FILES = {
  'package.json': { private: true, type: 'module' },
  'tsconfig.json': tsconfig('legacy'),
  'src/config.ts': `${IMPORTS}@ComponentScan export class Config {}`,
  'src/clock.ts': `${IMPORTS}@Component class Clock {}`,
  'src/plain.ts': `${IMPORTS}class Plain {}\nComponent(Plain);`,
  'src/job.ts': `${IMPORTS}@Component export class Job { version = 1; }\n@Component class Old {}`,
  'src/main.ts': `${IMPORTS}import { Config } from './config';
    import { Job } from './job';
    export async function start() {
      const context = await AnnotationContext.create(Config, { importer: (url) => import(/* @vite-ignore */ url) });
      return [context.getBean(Job).version, ...context.getBeanDefinitionNames()].join(' ');
    }`,
  'job-2.txt': `${IMPORTS}\n@Component class Added {}\n@Component export class Job { version = 2; }`,
  'server.js': `import { copyFileSync } from 'node:fs';
    import { createServer } from 'vite';
    const server = await createServer({ appType: 'custom', server: { middlewareMode: true, ws: false, watch: null } });
    const start = async () => console.log(await (await server.ssrLoadModule('/src/main.ts')).start());
    await start();
    server.moduleGraph.invalidateAll();
    await start();
    copyFileSync('job-2.txt', 'src/job.ts');
    server.moduleGraph.invalidateAll();
    await start();
    await server.close();`,
};

for (const folder of ['vite-ssr', 'vite ssr é']) {
  test(`Vite's SSR loader in "${folder}": each reload gives the new classes and none of the old`, async () => {
    assert.deepEqual((await project.app(folder, FILES).node('server.js')).trim().split('\n'), [
      '1 config clock job old plain',
      '1 config clock job old plain',
      '2 config clock added job plain',
    ]);
  });
}

test("Vite's SSR loader runs the typed shop", async (t) => {
  const cell = { format: 'module', decorators: 'legacy', extension: '', sync: false };
  const app = project.app('vite-typed', {
    ...appOf(cell, {
      ...TYPED_SOURCES,
      'typed/main.ts': `import { probeTypes } from './probe';
        await probeTypes({ importer: (url) => import(/* @vite-ignore */ url) });`,
    }),
    'server.js': `import { createServer } from 'vite';
      const server = await createServer({ appType: 'custom', server: { middlewareMode: true, ws: false, watch: null } });
      await server.ssrLoadModule('/src/typed/main.ts');
      await server.close();`,
  });
  await app.node('server.js');
  await checkTyped(t, app, cell);
});
