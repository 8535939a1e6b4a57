// Injection by type across the border of a package.
import assert from 'node:assert/strict';
import { mkdirSync, rmSync } from 'node:fs';
import { test } from 'node:test';
import AdmZip from 'adm-zip';
import { rollup } from 'rollup';
import { dts } from 'rollup-plugin-dts';
import { tsconfig } from '../support/tsconfig.mjs';
import { installation } from './cli-support.mjs';
import { build, checkBothWays } from './typed-support.mjs';

const IMPORTS =
  "import { AnnotationContext, Bean, Component, ComponentScan, Configuration, EnableTypeInjection } from 'haricot';";

/** A package whose sources each import Haricot on their first line. */
function packageOf(name, sources, manifest) {
  const files = Object.entries(sources).map(([path, text]) => [`src/${path}`, `${IMPORTS}\n${text}`]);
  return installation.app(name, {
    'package.json': { name, version: '1.0.0', main: 'dist/index.js', files: ['dist'], ...manifest },
    'tsconfig.json': tsconfig('standard', { declaration: true }),
    ...Object.fromEntries(files),
  });
}

function library(name) {
  return packageOf(name, {
    'api/greeter.ts': 'export interface Greeter { greet(): string }',
    'beans/words.ts': "@Component export class Words { hello = 'Hello' }",
    'beans/polite.ts': `import type { Greeter } from '../api/greeter';
      import { Words } from './words';
      @Component(${name === 'unstamped' ? '{ inject: [Words] }' : ''}) export class Polite implements Greeter {
        constructor(private words: Words) {}
        greet() { return this.words.hello; }
      }`,
    'index.ts': `export type { Greeter } from './api/greeter';
      export { Polite } from './beans/polite';
      export { Words } from './beans/words';`,
  });
}

/** Packs a library, and unpacks it where npm would. Its sources stay behind. */
async function install(library, name) {
  const archive = (await library.succeed('npm', ['pack', '--silent'])).trim();
  const folder = installation.path('node_modules', name);
  mkdirSync(folder);
  await library.succeed('tar', ['-xf', archive, '-C', folder, '--strip-components=1']);
}

/** A host whose one component has these parameters. It prints the plan's faults, or else what they greet with. */
function host(name, libraryName, parameters) {
  return packageOf(name, {
    'main.ts': `import { Polite, Words, type Greeter } from '${libraryName}';
      @Component @EnableTypeInjection class Door { constructor(${parameters}) {} }
      const classes = [Door, Polite, Words];
      const { problems, warnings } = AnnotationContext.inspect(classes);
      const logger = { warn() {}, error: console.error };
      const said = problems.length ? undefined : new AnnotationContext(classes, { logger }).getBean(Door).greeter.greet();
      console.log(JSON.stringify({ problems, warnings, said }));`,
  });
}

await install(await build(library('greetings')), 'greetings');

test('a stamped library from a tarball implements the interface that its host injects', (t) =>
  checkBothWays(t, host('library-host', 'greetings', 'readonly greeter: Greeter'), (result) =>
    assert.deepEqual(result, { problems: [], warnings: [], said: 'Hello' }),
  ));

test("a stamped plugin from a zip implements its host's interface and a library's", async (t) => {
  const app = packageOf('plugin-host', {
    'api/ship.ts': 'export interface Ship { name: string }\nexport interface Port { town: string }',
    'index.ts': "export type { Port, Ship } from './api/ship';",
    'main.ts': `import type { Greeter } from 'greetings';
      import type { Port, Ship } from './api/ship';
      @Component class Harbour implements Port { town = 'Nassau' }
      @Component @ComponentScan('crew') @EnableTypeInjection class Host {
        constructor(readonly ships: Ship[], readonly greeter: Greeter) {}
      }
      const { ships, greeter } = new AnnotationContext([Host, Harbour], { classpath: ['pirate.zip'] }).getBean(Host);
      console.log(JSON.stringify([ships.map(({ name }) => name), greeter.greet()]));`,
  });
  const plugin = packageOf('pirate', {
    'crew/pirate.ts': `import type { Greeter } from 'greetings';
      import type { Port, Ship } from 'plugin-host';
      @Component export class Pirate implements Greeter, Ship {
        name = 'Revenge';
        constructor(private port: Port) {}
        greet() { return 'Ahoy from ' + this.port.town; }
      }`,
  });
  // The plugin's author has the host's declarations.
  await app.tsc('--noCheck');
  plugin.copy(app.path('dist'), 'node_modules/plugin-host/dist');
  await build(plugin.write({ 'node_modules/plugin-host/package.json': app.read('package.json') }));
  const zip = new AdmZip();
  zip.addLocalFolder(plugin.path('dist'));
  app.write({ 'pirate.zip': zip.toBuffer() });
  for (const folder of [plugin.folder, app.path('dist')]) rmSync(folder, { recursive: true });

  await checkBothWays(t, app, (result) => assert.deepEqual(result, [['Revenge'], 'Ahoy from Nassau']));
});

test('a library with no stamps is wired by its keys, with one warning for its two components', async (t) => {
  const unstamped = library('unstamped');
  await unstamped.tsc('--noCheck');
  await install(unstamped, 'unstamped');
  await checkBothWays(
    t,
    host('unstamped-host', 'unstamped', 'readonly greeter: Polite'),
    ({ warnings, ...rest }) => {
      assert.deepEqual(rest, { problems: [], said: 'Hello' });
      assert.deepEqual(
        warnings.map(({ code }) => code),
        ['UNSTAMPED_PACKAGE'],
      );
      assert.match(warnings[0].message, /node_modules\/unstamped has no stamps[^]*haricot types/);
    },
  );
});

test('a library whose declarations are rolled up is refused, also by a list', async (t) => {
  const rolled = await build(library('rolled'));
  const bundle = await rollup({ input: rolled.path('dist/index.d.ts'), plugins: [dts()] });
  await bundle.write({ file: rolled.path('dist/index.d.ts') });
  await install(rolled, 'rolled');
  const app = host('rolled-host', 'rolled', 'readonly greeter: Greeter, readonly all: Greeter[]');
  await checkBothWays(t, app, ({ problems }) => {
    assert.deepEqual(
      problems.map(({ code }) => code),
      ['UNKNOWN_TYPE', 'UNKNOWN_TYPE'],
    );
    for (const { message } of problems)
      assert.match(message, /provide Greeter[^]*Polite: [^]*declaration files must mirror its sources/);
  });
});

installation.link('pg', '@types/pg', 'fastify', 'pino');

for (const keyword of ['import', 'import type']) {
  test(`types of pg, fastify, pino and Node are keys, with ${keyword}`, (t) => {
    const app = packageOf(`real-${keyword.replace(' ', '-')}`, {
      // Nothing here connects or listens.
      'config.ts': `import { createServer, type Server } from 'node:http';
        import Fastify, { type FastifyInstance } from 'fastify';
        import { Pool } from 'pg';
        import pino from 'pino';
        @Configuration @EnableTypeInjection export class Config {
          @Bean pool(): Pool { return new Pool({ max: 3 }); }
          @Bean web(): FastifyInstance { return Fastify(); }
          @Bean log(): pino.Logger { return pino({ level: 'warn' }); }
          @Bean server(): Server { return createServer(); }
        }`,
      'user.ts': `${keyword} { AsyncLocalStorage } from 'async_hooks';
        ${keyword} * as http from 'http';
        ${keyword} { FastifyInstance } from 'fastify';
        ${keyword} { Client, Pool } from 'pg';
        ${keyword} { Logger } from 'pino';
        @Component export class User {
          constructor(
            readonly pool: Pool,
            readonly web: FastifyInstance,
            readonly log: Logger,
            readonly server: http.Server,
            readonly client: Client,
            readonly storage: AsyncLocalStorage<unknown>,
          ) {}
        }`,
      'main.ts': `import { AsyncLocalStorage } from 'node:async_hooks';
        import { Client, Pool } from 'pg';
        import { Config } from './config';
        import { User } from './user';
        const context = new AnnotationContext();
        context.register(Config, User);
        context.registerBean(Client, () => new Client(), { name: 'client' });
        context.registerBean(AsyncLocalStorage, () => new AsyncLocalStorage(), { name: 'storage' });
        void context.refreshAsync().then(() => {
          const user = context.getBean(User);
          const wired = Object.entries(user).filter(([name, bean]) => bean === context.getBean(name));
          console.log(JSON.stringify([wired.map(([name]) => name), context.getBean(Pool).options.max, user.log.level]));
        });`,
    });
    return checkBothWays(t, app, (result) =>
      assert.deepEqual(result, [['pool', 'web', 'log', 'server', 'client', 'storage'], 3, 'warn']),
    );
  });
}
