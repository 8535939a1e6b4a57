import assert from 'node:assert/strict';
import { availableParallelism } from 'node:os';
import { describe, test } from 'node:test';
import { Project, tool } from '../support/project.mjs';
import { tsconfig } from '../support/tsconfig.mjs';

const project = await Project.installed();

const IMPORTS =
  "import { AnnotationContext, Autowired, Component, ComponentScan, forwardRef } from 'haricot';";

/** Compiles an app whose files each import Haricot on their first line. Type checks have tests of their own. */
async function compiled(name, type, sources, options) {
  const files = Object.entries(sources).map(([path, text]) => [`src/${path}`, `${IMPORTS}\n${text}`]);
  const app = project.app(name, {
    'package.json': { type },
    'tsconfig.json': tsconfig('legacy', { noCheck: true, ...options }),
    ...Object.fromEntries(files),
  });
  await app.tsc();
  return app;
}

/** An entry file that scans `folder`, and prints `expression` or the error. */
function main(folder, expression) {
  return `@ComponentScan('${folder}') class Config {}
    AnnotationContext.create(Config).then(
      (context) => console.log(JSON.stringify(${expression})),
      ({ code, message, cause }) => console.log(JSON.stringify({ code, message, cause: cause?.name })),
    );`;
}

const resultOf = async (app, entry) => JSON.parse(await app.node('--enable-source-maps', `dist/${entry}.js`));

/** Orders needs Stock. Stock only imports Orders, which is enough for a cycle. */
function cycle(folder, parameter) {
  return {
    [`${folder}/a-stock.ts`]: `import { Orders } from './orders.js';
      @Component export class Stock { count = 3; describe() { return Orders.name; } }`,
    [`${folder}/orders.ts`]: `import { Stock } from './a-stock.js';
      @Component export class Orders { constructor(${parameter}) {} }`,
    [`${folder}.ts`]: main(`./${folder}`, "context.getBean('orders').stock.count"),
  };
}

describe('loading', { concurrency: availableParallelism() }, () => {
  test('a CommonJS import cycle is explained, and forwardRef mends it', async () => {
    const app = await compiled('commonjs-cycle', 'commonjs', {
      ...cycle('plain', 'readonly stock: Stock'),
      ...cycle('deferred', '@Autowired(forwardRef(() => Stock)) readonly stock: Stock'),
    });
    const { code, message } = await resultOf(app, 'plain');
    assert.equal(code, 'WIRING');
    assert.match(
      message,
      /UNKNOWN_TYPE[^]*Orders, constructor parameter 1 +src\/plain\/orders\.ts:3[^]*forwardRef/,
    );
    assert.equal(await resultOf(app, 'deferred'), 3);
  });

  test('an ESM import cycle names the file and keeps the cause, and its advice works', async () => {
    const app = await compiled('module-cycle', 'module', {
      ...cycle('plain', 'readonly stock: Stock'),
      ...cycle('deferred', '@Autowired(forwardRef(() => Stock)) readonly stock: InstanceType<typeof Stock>'),
    });
    const { code, message, cause } = await resultOf(app, 'plain');
    assert.deepEqual([code, cause], ['SCAN_FAILED', 'ReferenceError']);
    assert.match(message, /plain\/a-stock\.js[^]*forwardRef[^]*InstanceType<typeof TheClass>/);
    assert.equal(await resultOf(app, 'deferred'), 3);
  });

  for (const useDefineForClassFields of [true, false]) {
    test(`eager, lazy and inherited fields are set before init, with useDefineForClassFields ${useDefineForClassFields}`, async () => {
      const sources = {
        'beans/fields.ts': `import { Lazy, PostConstruct } from 'haricot';
          @Component class Clock { hour = 12; }
          class Base { @Autowired inherited!: Clock; }
          @Component class Subject extends Base {
            @Autowired eager!: Clock;
            @Autowired @Lazy delayed!: Clock;
            hours: number[] = [];
            @PostConstruct init() { this.hours = [this.inherited.hour, this.eager.hour, this.delayed.hour]; }
          }`,
        'main.ts': main('./beans', "context.getBean('subject').hours"),
      };
      const app = await compiled(`fields-${useDefineForClassFields}`, 'commonjs', sources, {
        useDefineForClassFields,
      });
      assert.deepEqual(await resultOf(app, 'main'), [12, 12, 12]);
    });
  }

  test('a second installed copy', async (t) => {
    const app = await compiled('two-copies', 'commonjs', {
      'library/mailer.ts': `import { Environment, InjectionToken, optional } from 'haricot';
        export const copy = AnnotationContext;
        const HOST = new InjectionToken('Host');
        @Component({ provides: [HOST] }) class Host { name = 'mail'; }
        @Component export class Mailer { constructor(@Autowired(optional(HOST)) readonly host: Host, environment: Environment) {} }`,
      'library/clock.ts':
        "@Component export class Clock { @Autowired('sun') sun: unknown; }\n@Component class Sun {}",
      'own/clock.ts': '@Component export class Clock {}',
      'found.ts': `import { copy, Mailer } from './library/mailer.js';
        ${main('./library', "[copy === AnnotationContext, !!context.getBean('clock').sun, context.getBean(Mailer).host.name]")}`,
      'namesake.ts': `import { Clock } from './own/clock.js';
        @Component class Alarm { constructor(clock: Clock) {} }
        import { Clock as Other } from './library/clock.js';
        console.log(JSON.stringify(AnnotationContext.inspect([Alarm, Other]).problems[0].message));`,
    });
    app.copy(project.path('node_modules/haricot'), 'dist/library/node_modules/haricot');

    await t.test(
      'decorates components that are found, and its tokens, wrappers and built-in keys work',
      async () => {
        assert.deepEqual(await resultOf(app, 'found'), [false, true, 'mail']);
      },
    );
    await t.test('a class of the same name is cited beside the one that is asked for', async () => {
      assert.match(
        await resultOf(app, 'namesake'),
        /another Clock, which only shares the name +src\/library\/clock\.ts:2[^]*src\/own\/clock\.ts:2/,
      );
    });
  });

  test('modules are imported by URL, so a path may hold what a URL may not', async () => {
    const app = await compiled('urls', 'module', {
      'c# 100% é/clock.ts': '@Component export class Clock {}',
      'main.ts': main('./c# 100% é', 'context.getBeanDefinitionNames()'),
      'importer.ts': `@ComponentScan('./c# 100% é') class Config {}
        await AnnotationContext.create(Config, { importer: (url) => (console.log(JSON.stringify(url)), import(url)) });`,
    });
    assert.deepEqual(await resultOf(app, 'main'), ['config', 'clock']);
    assert.match(await resultOf(app, 'importer'), /^file:\/\/\/.*\/c%23%20100%25%20%C3%A9\/clock\.js$/);
  });

  test('of a.ts and a.js side by side, the language that runs is wired', async () => {
    const sources = {
      'a.ts': '@Component class A { file = __filename; }',
      'main.ts': main('.', "context.getBeanDefinitionNames().length + context.getBean('a').file.slice(-5)"),
    };
    const app = await compiled('side-by-side', 'commonjs', sources, { outDir: undefined });
    assert.equal(JSON.parse(await app.node('src/main.js')), '2/a.js');
    const tsNode = [tool('ts-node', 'dist/bin.js'), '--transpile-only'];
    assert.equal(JSON.parse(await app.node(...tsNode, '--prefer-ts-exts', 'src/main.ts')), '2/a.ts');
    assert.equal(JSON.parse(await app.node(...tsNode, 'src/main.ts')), '2/a.ts');
  });

  test('an entry file in the scanned folder', async (t) => {
    const entry = (start) => `export const port = 80;
      console.log('entry');
      @ComponentScan class Config {}
      console.log((${start}).containsBean('server'));`;
    const server = '@Component export class Server {}';
    const importing = "import { port } from './main.js';\n@Component export class Server { port = port; }";
    const app = await compiled('entry', 'module', {
      'alone/main.ts': entry('await AnnotationContext.create(Config)'),
      'alone/server.ts': server,
      'awaiting/main.ts': entry('await AnnotationContext.create(Config)'),
      'awaiting/server.ts': importing,
      'importer/main.ts': entry('await AnnotationContext.create(Config, { importer: (url) => import(url) })'),
      'importer/server.ts': importing,
      'later/config.ts': `@ComponentScan class Config {}
        export const start = () => new Promise((resolve) => setImmediate(() => resolve(AnnotationContext.create(Config))));`,
      'later/main.ts': `import { start } from './config.js';
        @Component class Local {}
        console.log((await start()).containsBean(Local));`,
      'sync/main.ts': entry('new AnnotationContext(Config)'),
      'sync/server.ts': importing,
      'slow/main.ts': entry('new AnnotationContext(Config)'),
      'slow/server.ts': `await 0;\n${server}`,
    });
    const failureOf = async (folder) => {
      const { code, stdout, stderr } = await app.run(process.execPath, [`dist/${folder}/main.js`]);
      assert.deepEqual([code, stdout], [1, 'entry\n'], stderr);
      return stderr;
    };

    await t.test('may await the context at its top level', async () => {
      assert.equal(await app.node('dist/alone/main.js'), 'entry\ntrue\n');
    });
    await t.test('is known when it is named without its extension and is not on the stack', async () => {
      assert.equal(await app.node('dist/later/main'), 'true\n');
    });
    for (const folder of ['awaiting', 'importer', 'sync']) {
      await t.test(`is named as the cause when a component imports it (${folder})`, async () => {
        assert.match(
          await failureOf(folder),
          /cannot load dist\/\w+\/server\.js[^]*the file that starts the context/,
        );
      });
    }
    await t.test('is told to await when a component has a top-level await', async () => {
      assert.match(
        await failureOf('slow'),
        /server\.js[^]*await AnnotationContext\.create\(Config\)[^]*ASYNC_REQUIRED/,
      );
    });
  });
});
