import assert from 'node:assert/strict';
import { cpSync, existsSync } from 'node:fs';
import { describe, test } from 'node:test';
import { tool } from '../support/project.mjs';
import { tsconfig } from '../support/tsconfig.mjs';
import {
  assertFails,
  binary,
  compiled,
  haricot,
  installation,
  output,
  scripted,
  shop,
} from './cli-support.mjs';

const app = await compiled(shop('shop'));
const DEV = ['dist/config.js', '--profile', 'dev'];
const SOUND = 'No problems in 5 beans.\n';

describe('usage', () => {
  test('--help lists the commands, and --version is that of the package', async () => {
    const help = await output(app, '--help');
    for (const name of ['check', 'graph', 'why', 'resources', 'index'])
      assert.match(help, RegExp(`^  ${name} `, 'm'));
    const { version } = JSON.parse(installation.read('node_modules/haricot/package.json'));
    assert.equal(await output(app, '--version'), `${version}\n`);
  });

  for (const [args, message] of [
    [[], /^Usage: haricot <command>/],
    [['constructor'], /no command "constructor"/],
    [['check'], /Usage: haricot check <file>/],
    [['check', 'a.js', 'b.js'], /Usage: haricot check <file>/],
    [['check', 'missing.js', '--json'], /no file missing\.js/],
    [['check', 'dist'], /dist is no JavaScript or TypeScript file/],
    [['check', 'dist/pool.js'], /exports no configuration class/],
    [['check', ...DEV, '--jsno'], /no option --jsno/],
    [['check', ...DEV, '--focus', 'cart'], /haricot check has no option --focus/],
    [['check', ...DEV, '--profile'], /--profile.*missing/],
    [['check', ...DEV, '--profile='], /--profile is empty/],
    [['check', ...DEV, '--classpath', 'nowhere'], /classpath entry "nowhere"/],
    [['check', 'src/config.ts'], /Name the compiled file, or install tsx or ts-node/],
    [['graph', ...DEV, '--format', 'png'], /formats are: tree, mermaid, dot, json, svg/],
    [['graph', ...DEV, '--focus', 'chekout'], /No bean goes by "chekout"/],
    [['graph', ...DEV, '--format', 'svg'], /npm install --save-dev @viz-js\/viz/],
  ]) {
    test(`exits with 2: haricot ${args.join(' ')}`, async () =>
      assertFails(await haricot(app, ...args), 2, message));
  }

  test('colours only a terminal, and never with NO_COLOR', async () => {
    app.write({ 'terminal.cjs': 'process.stdout.isTTY = true;' });
    const terminal = { NODE_OPTIONS: '--require ./terminal.cjs', TERM: 'xterm', NO_COLOR: '' };
    assert.equal(
      await app.succeed(binary, ['check', ...DEV], terminal),
      '\x1b[32mNo problems\x1b[0m in 5 beans.\n',
    );
    assert.equal(await app.succeed(binary, ['check', ...DEV], { ...terminal, NO_COLOR: '1' }), SOUND);
    assert.equal(await app.succeed(binary, ['check', ...DEV], { ...terminal, NODE_OPTIONS: '' }), SOUND);
  });
});

describe('check', () => {
  test('passes a sound app, and builds no bean', async () => {
    const { code, output: all } = await haricot(app, 'check', ...DEV);
    assert.deepEqual([code, all], [0, SOUND]);
    assert.deepEqual(JSON.parse(await output(app, 'check', ...DEV, '--json')), { ok: true, problems: [] });
  });

  test('reports problems at their lines in the source', async () => {
    const { code, stdout } = await haricot(app, 'check', 'dist/config.js');
    assert.equal(code, 1);
    assert.match(
      stdout,
      /^The context cannot start: 1 problem\.\n\n1\) NO_SUCH_BEAN: nothing provides Gateway/,
    );
    assert.match(stdout, /constructor parameter 2 +src\/checkout\.ts:7/);

    const json = await haricot(app, 'check', 'dist/config.js', '--json');
    const { ok, problems } = JSON.parse(json.stdout);
    assert.deepEqual([json.code, ok], [1, false]);
    assert.deepEqual(
      problems.map(({ message, ...rest }) => ({ ...rest, message: message.split('\n')[0] })),
      [
        {
          code: 'NO_SUCH_BEAN',
          message: 'nothing provides Gateway',
          bean: 'checkout',
          source: 'src/checkout.ts:7',
        },
      ],
    );
  });

  test('takes several profiles, repeated or with commas', async () => {
    for (const flags of [['--profile', 'prod'], ['--profile=other,prod']]) {
      assert.match((await haricot(app, 'check', ...DEV, ...flags)).stdout, /AMBIGUOUS_BEAN/);
    }
  });

  test('reads settings from --classpath', async () => {
    app.write({ 'settings/application.properties': 'haricot.profiles.active=prod' });
    assert.equal(await output(app, 'check', 'dist/config.js', '--classpath', 'settings'), SOUND);
  });

  test('knows a scope that a factory post-processor registers', async () => {
    const project = scripted(
      'scope',
      `bean('a', [], h.Scope('tenant'));
      class Scopes { postProcessBeanFactory(factory) { factory.registerScope('tenant', { get() {}, remove() {}, registerDestructionCallback() {} }); } }
      classes.push(Scopes);`,
    );
    assert.equal(await output(project, 'check', 'config.js'), 'No problems in 3 beans.\n');
  });

  test('prints every problem, however many', async () => {
    const many = scripted('many', `for (let i = 0; i < 120; i++) bean('b' + i, ['missing' + i]);`);
    assert.match((await haricot(many, 'check', 'config.js')).stdout, /^120\) NO_SUCH_BEAN/m);
  });
});

describe('loading', () => {
  const check = (project, file = 'src/config.ts') => haricot(project, 'check', file, '--profile', 'dev');

  for (const type of ['commonjs', 'module']) {
    test(`${type}: prefers ts-node, which gives metadata, and reports a type error`, async () => {
      const project = shop(`ts-node-${type}`, { type }).link('ts-node', 'typescript', 'tsx');
      const { code, output: all } = await haricot(
        installation,
        'check',
        project.path('src/config.ts'),
        '--profile=dev',
      );
      assert.deepEqual([code, all], [0, SOUND]);
      project.write({ 'src/pool.ts': 'export class Pool { size: number = "" }' });
      assertFails(await check(project), 1, /Cannot load src\/config\.ts: .*compile/);
    });

    test(`${type}: with tsx, a bare parameter is unknown and an inject list works`, async () => {
      const project = shop(`tsx-${type}`, { type }).link('tsx');
      assert.match((await check(project)).stdout, /UNKNOWN_TYPE[^]*check the compiled file/);
      const source = project
        .read('src/checkout.ts')
        .replace('@Service', '@Service({ inject: [Pool, Gateway] })');
      assert.equal((await check(project.write({ 'src/checkout.ts': source }))).output, SOUND);
    });
  }

  const WRITTEN_FOR_TSX = {
    'imports that name .js files': { 'src/clock.ts': "export * from './pool.js';" },
    'a type error, and a script that runs tsx': {
      'src/clock.ts': "export const hour: number = 'noon';",
      'package.json': { scripts: { start: 'tsx src/main.ts' } },
    },
  };
  for (const [index, [name, files]] of Object.entries(WRITTEN_FOR_TSX).entries()) {
    test(`passes over ts-node for an app with ${name}`, async () => {
      const project = installation.app(`for-tsx-${index}`, {
        'tsconfig.json': tsconfig(),
        'src/pool.ts': 'export class Pool {}',
        'src/job.ts':
          "import { Component } from 'haricot';\nimport './clock';\n@Component export class Job {}",
        'src/config.ts': "import { ComponentScan } from 'haricot';\n@ComponentScan export class Config {}",
        ...files,
      });
      assert.match(
        await output(project.link('ts-node', 'typescript', 'tsx'), 'check', 'src/config.ts'),
        /2 beans/,
      );
    });
  }

  test('a loader in NODE_OPTIONS beats ts-node', async () => {
    const project = shop('preloaded').link('ts-node', 'typescript', 'tsx');
    const { stdout } = await project.run(binary, ['check', 'src/config.ts'], {
      NODE_OPTIONS: '--import tsx',
    });
    assert.match(stdout, /UNKNOWN_TYPE/);
  });

  test('passes over ts-node beside TypeScript 7, where it cannot run', async () => {
    const project = shop('typescript-7').link('ts-node', 'tsx');
    cpSync(tool('typescript7'), project.path('node_modules/typescript'), { recursive: true });
    assert.match((await check(project)).stdout, /UNKNOWN_TYPE/);
  });

  test('compiled ES modules, with a top-level await', async () => {
    const files = { 'src/pool.ts': 'await Promise.resolve(); export class Pool {}' };
    const project = await compiled(shop('esm', { type: 'module', files }));
    assert.equal((await check(project, 'dist/config.js')).output, SOUND);
  });

  test('picks the only configuration class or the default export, and otherwise asks', async () => {
    const classes = `import { Component, Configuration, Import } from 'haricot';
      export class Part {} Component(Part);
      export class Web {} Configuration(Web); Import(Part)(Web);`;
    const two = `${classes} export class Jobs {} Configuration(Jobs);`;
    const project = installation.app('exports', {
      'one.mjs': `${classes} export { Web as Alias };`,
      'two.mjs': two,
      'default.mjs': `${two} export default Jobs;`,
    });
    assert.match(await output(project, 'check', 'one.mjs'), /2 beans/);
    assert.match(await output(project, 'check', 'default.mjs'), /1 bean\./);
    assert.match(await output(project, 'check', 'two.mjs', '--export', 'Web'), /2 beans/);
    assertFails(
      await haricot(project, 'check', 'two.mjs'),
      2,
      /several .*: Jobs, Web\. Choose one with --export/,
    );
    assertFails(
      await haricot(project, 'check', 'two.mjs', '--export', 'Wbe'),
      2,
      /It exports: Jobs, Part, Web/,
    );
  });

  test('modules that print, signal a process manager and keep a timer neither corrupt nor delay it', async () => {
    const noisy = scripted(
      'noisy',
      `console.log('logged'); require('fs').writeSync(1, 'written\\n'); process.send?.('ready');
      require('util').parseArgs(); setInterval(() => {}, 1000); bean('a');`,
    );
    const { code, stdout, stderr } = await haricot(noisy, 'check', 'config.js', '--json');
    assert.deepEqual(
      [code, JSON.parse(stdout), stderr],
      [0, { ok: true, problems: [] }, 'logged\nwritten\n'],
    );
  });

  for (const [name, code, message] of [
    [
      'throws.js',
      '\nthrow new Error("no DB_URL");',
      /^Cannot load throws\.js: no DB_URL\nthrown at throws\.js:2\n$/,
    ],
    ['throws-text.mjs', 'throw "no DB_URL";', /no DB_URL/],
    ['syntax.js', '\n\nclass {', /thrown at syntax\.js:3/],
    ['imports.js', 'require("./absent");', /Cannot find module '\.\/absent'/],
    ['exits.js', 'process.exit(0);', /ended with code 0 while it was loading/],
    ['waits.mjs', 'await new Promise(() => {});', /awaits something that never happens/],
    [
      'rejects.mjs',
      'setTimeout(() => Promise.reject(Error("late"))); setInterval(() => {}, 99); await new Promise(() => {});',
      /late/,
    ],
  ]) {
    test(`fails on ${name}, also in JSON`, async () => {
      const project = installation.app('failing', { [name]: code });
      assertFails(await haricot(project, 'check', name), 1, message);
      const json = await haricot(project, 'check', name, '--json');
      const { ok, problems } = JSON.parse(json.stdout);
      assert.deepEqual([json.code, ok, problems.map((each) => each.code)], [1, false, ['SCAN_FAILED']]);
    });
  }

  test('names the scanned file that throws', async () => {
    const project = installation.app('scanned-throws').copy(app.path('dist'), 'dist');
    project.write({ 'dist/bad.js': 'const __decorate = 1;\nthrow new Error("oops");' });
    assertFails(
      await check(project, 'dist/config.js'),
      1,
      /cannot load dist\/bad\.js: oops\nthrown at dist\/bad\.js:2/,
    );
  });

  test('does not let an entry file start the app', async () => {
    for (const start of ['new AnnotationContext(App)', 'AnnotationContext.create(App)']) {
      const project = installation.app('entry', {
        'main.js': `const { AnnotationContext } = require('haricot');
          class App { constructor() { require('fs').writeFileSync('started', ''); } }
          ${start};`,
      });
      assertFails(await haricot(project, 'check', 'main.js'), 1, /main\.js:3 starts a context/);
      assert.equal(existsSync(project.path('started')), false);
    }
  });

  test("refuses an app that has another copy of Haricot, and names that copy's command", async () => {
    const project = scripted('copy', `bean('a');`).copy(
      installation.path('node_modules/haricot'),
      'node_modules/haricot',
    );
    assertFails(await haricot(project, 'check', 'config.js'), 2, /node node_modules\/haricot\/dist\/cli\.js/);
    assert.match(await project.node('node_modules/haricot/dist/cli.js', 'check', 'config.js'), /No problems/);
  });
});

describe('why', () => {
  const why = (subject) => output(app, 'why', ...DEV, subject);

  test('explains a bean by its name, its class, its source or its compiled file', async () => {
    for (const subject of ['checkout', 'Checkout', 'src/checkout.ts', './dist/checkout.js']) {
      assert.equal(
        await why(subject),
        `checkout (Checkout, singleton)
  from       src/checkout.ts:7, found by a scan
  needs      pool (constructor parameter 1)
             fakeGateway (constructor parameter 2)
             cart (field cart, provider)
  needed by  no bean
`,
      );
    }
  });

  test('says who makes and who needs a bean, found by its alias', async () => {
    assert.match(
      await why('db'),
      /made by config\n.*aliases +db\n.*\n +needed by +checkout \(constructor parameter 1\)/,
    );
  });

  test('says why something is not there', async () => {
    assert.match(await why('CardGateway'), /^cardGateway is left out: its profile "prod" is not active/);
    assert.equal(await why('dist/pool.js'), 'dist/pool.js was not run: it uses no decorators.\n');
    assert.match(await why('tsconfig.json'), /gives no bean/);
    assert.match(
      await output(app, 'why', 'dist/config.js', 'Gateway'),
      /cannot be injected.*\n +needed by +checkout/,
    );
    assert.match(await output(app, 'why', 'dist/config.js', 'checkout'), /1\) NO_SUCH_BEAN/);
    assertFails(await haricot(app, 'why', ...DEV, 'checkuot'), 1, /Did you mean checkout\?/);
  });
});

describe('resources', () => {
  app.write({ 'resources/mail/a.txt': '', 'dist/mail/a.txt': '', 'resources/mail/long b.txt': '' });

  test("lists the matches in the app's classpath with their roots", async () => {
    assert.equal(
      await output(app, 'resources', 'dist/config.js', 'classpath*:mail/*.txt'),
      'mail/a.txt       in dist\nmail/a.txt       in resources\nmail/long b.txt  in resources\n',
    );
    assert.equal(
      await output(app, 'resources', 'dist/config.js', 'classpath:mail/a.txt'),
      'mail/a.txt  in dist\n',
    );
  });

  test('needs no app, and looks into archives', async () => {
    await app.node(
      '-e',
      `const zip = new (require('adm-zip'))(); zip.addFile('mail/é 1.txt', Buffer.from('x')); zip.writeZip('more.zip');`,
    );
    assert.equal(
      await output(app, 'resources', 'mail/*', '--classpath', 'more.zip'),
      'mail/é 1.txt  in more.zip\n',
    );
  });

  test('fails with the roots if nothing matches', async () => {
    assertFails(
      await haricot(app, 'resources', 'dist/config.js', '*.xml'),
      1,
      /roots are:\n {2}dist\n {2}resources\n$/,
    );
  });
});
