// A cell is one way to run the app:
//   format, decorators   the package's "type", and the decorator mode
//   build, start         what compiles it, and the command line that runs an entry such as 'entry/main'
//   testImport           under a test runner, the line that gives `test`
//   metadata, sync       whether parameter types are emitted, and whether a scan can load synchronously
//   members              the fixture of injected members, where the mode's own does not compile
//   mapsLines            whether stack traces go through source maps
import { createRequire } from 'node:module';
import { readdirSync } from 'node:fs';
import { tarball, tool } from '../support/project.mjs';
import { DECORATORS } from '../support/tsconfig.mjs';

const node = process.execPath;
const nodeOf = (major) => tool(`node${major}`, 'bin/node');
const bun = tool('bun', 'bin/bun.exe');
const deno = [
  node,
  tool('deno', 'bin.cjs'),
  'run',
  '--allow-read',
  '--allow-write',
  '--allow-env',
  '--allow-sys',
];

/** Deno ends a deadlock itself, before a program can. */
const DENO_DEADLOCK = /Top-level await promise never resolved[^]*AnnotationContext\.create/;

const FORMATS = ['commonjs', 'module'];
const MODES = ['legacy', 'standard'];
const COMPILERS = { 5.9: 'typescript5', 6: 'typescript', 7: 'typescript7' };

/** The cells of one tool. `describe` gives what is particular to each. */
function cellsOf(name, formats, modes, describe) {
  return formats.flatMap((format) =>
    modes.map((decorators) => ({
      name: `${name}, ${format === 'module' ? 'ESM' : 'CommonJS'}, ${decorators} decorators`,
      format,
      decorators,
      metadata: decorators === 'legacy',
      sync: true,
      mapsLines: true,
      ...describe({ isModule: format === 'module', decorators }),
    })),
  );
}

const tsc = (version) => (app) => app.node(tool(COMPILERS[version], 'bin/tsc'));
const compiled =
  (...command) =>
  (entry) => [...command, `dist/${entry}.js`];
const source =
  (...command) =>
  (entry) => [...command, `src/${entry}.ts`];

function swcOptions(decorators, externalHelpers = false) {
  const transform =
    decorators === 'legacy'
      ? { legacyDecorator: true, decoratorMetadata: true }
      : { decoratorVersion: '2023-11' };
  return {
    jsc: { externalHelpers, target: 'es2022', parser: { syntax: 'typescript', decorators: true }, transform },
  };
}

async function swc(app, { format, decorators, externalHelpers }) {
  const { transformFile } = createRequire(import.meta.url)('@swc/core');
  const module = { type: format === 'module' ? 'es6' : 'commonjs' };
  for (const path of readdirSync(app.path('src'), { recursive: true }).filter((each) =>
    each.endsWith('.ts'),
  )) {
    const { code } = await transformFile(app.path('src', path), {
      ...swcOptions(decorators, externalHelpers),
      module,
      sourceMaps: 'inline',
    });
    app.write({ [`dist/${path.replace(/ts$/, 'js')}`]: code });
  }
}

export const yarn = [node, tool('@yarnpkg/cli-dist', 'bin/yarn.js')];

/** Installs the tarball with Plug'n'Play, from the registry that npm uses, and with every cache in the app. */
export async function installWithYarn(app, { format, dependencies }) {
  const registry = new URL((await app.succeed('npm', ['config', 'get', 'registry'])).trim());
  app.write({
    'package.json': {
      private: true,
      type: format,
      dependencies: { haricot: `file:${await tarball()}`, ...dependencies },
    },
    'yarn.lock': '',
    '.yarnrc.yml': {
      nodeLinker: 'pnp',
      globalFolder: '.yarn/global',
      enableTelemetry: false,
      enableImmutableInstalls: false,
      npmRegistryServer: registry.href,
      unsafeHttpWhitelist: [registry.hostname],
    },
  });
  await app.node(yarn[1], 'install');
}

function jest(config, ...flags) {
  return {
    testImport: "import { test } from '@jest/globals';",
    compilerOptions: { isolatedModules: true },
    files: { 'jest.config.json': { cacheDirectory: '<rootDir>/.cache', testTimeout: 120_000, ...config } },
    start: () => [node, ...flags, tool('jest', 'bin/jest.js'), '--runInBand'],
  };
}

export const TEST_RUNNERS = [
  ...cellsOf('Jest with ts-jest', ['commonjs'], MODES, () => ({
    ...jest({ transform: { '\\.ts$': tool('ts-jest') } }),
    importsModules: false,
  })),
  ...cellsOf('Jest with swc', ['commonjs'], ['legacy'], ({ decorators }) => ({
    ...jest({ transform: { '\\.ts$': [tool('@swc/jest'), swcOptions(decorators)] } }),
    importsModules: false,
  })),
  ...cellsOf('Jest with ts-jest', ['module'], ['legacy'], () => ({
    ...jest(
      {
        extensionsToTreatAsEsm: ['.ts'],
        moduleNameMapper: { '^(\\.\\.?/.*)\\.js$': '$1' },
        transform: { '\\.ts$': [tool('ts-jest'), { useESM: true }] },
      },
      '--experimental-vm-modules',
    ),
    sync: false,
  })),
  ...cellsOf('Vitest', FORMATS, ['legacy'], () => ({
    // Vitest runs every test as an ES module, whatever the package says.
    syntax: 'module',
    testImport: "import { test } from 'vitest';",
    start: () => [node, tool('vitest', 'vitest.mjs'), 'run', '--testTimeout=120000'],
    sync: false,
  })),
];

export const CELLS = [
  ...Object.keys(COMPILERS).flatMap((version) =>
    cellsOf(`tsc ${version}`, FORMATS, MODES, () => ({
      build: tsc(version),
      start: compiled(node, '--enable-source-maps'),
    })),
  ),
  ...[20, 22, 24].flatMap((major) =>
    cellsOf(`Node ${major}`, FORMATS, ['legacy'], () => ({
      build: tsc(7),
      start: compiled(nodeOf(major), '--enable-source-maps'),
    })),
  ),
  ...cellsOf('tsc with tslib', FORMATS, MODES, () => ({
    compilerOptions: { importHelpers: true },
    build: tsc(7),
    start: compiled(node),
    mapsLines: false,
  })),
  ...cellsOf('ts-node', ['commonjs'], MODES, () => ({ start: source(node, tool('ts-node', 'dist/bin.js')) })),
  ...cellsOf('ts-node on Node 24', ['commonjs'], ['legacy'], () => ({
    start: source(nodeOf(24), tool('ts-node', 'dist/bin.js')),
  })),
  ...cellsOf('ts-node', ['module'], ['legacy'], () => ({
    start: source(node, '--enable-source-maps', '--loader', 'ts-node/esm'),
    sync: false,
  })),
  ...cellsOf('tsx', FORMATS, MODES, ({ isModule }) => ({
    start: source(node, tool('tsx', 'dist/cli.mjs')),
    metadata: false,
    sync: !isModule,
  })),
  ...cellsOf('tsx on Node 24', FORMATS, ['legacy'], ({ isModule }) => ({
    start: source(nodeOf(24), '--import', 'tsx'),
    metadata: false,
    sync: !isModule,
  })),
  ...cellsOf('swc', FORMATS, MODES, ({ decorators }) => ({
    build: swc,
    start: compiled(node, '--enable-source-maps'),
    // The helper that swc inlines throws "desc is not defined" for a decorated #private member.
    members: decorators === 'standard' ? 'standard-public' : decorators,
  })),
  ...cellsOf('swc with @swc/helpers', FORMATS, MODES, () => ({
    externalHelpers: true,
    build: swc,
    start: compiled(node, '--enable-source-maps'),
  })),
  ...cellsOf('Bun', FORMATS, MODES, () => ({ start: source(bun, '--no-install') })),
  ...cellsOf('Deno', ['module'], MODES, ({ decorators }) => ({
    extension: '.ts',
    files: { 'deno.json': { compilerOptions: DECORATORS[decorators] } },
    start: source(...deno),
    // Deno miscompiles a decorated #private member, whoever wrote the decorator.
    members: decorators === 'standard' ? 'standard-public' : decorators,
    deadlock: DENO_DEADLOCK,
  })),
  ...cellsOf('Deno after tsc', FORMATS, ['legacy'], ({ isModule }) => ({
    build: tsc(7),
    start: compiled(...deno),
    mapsLines: isModule,
    deadlock: DENO_DEADLOCK,
  })),
  ...cellsOf('Node with --preserve-symlinks', FORMATS, ['legacy'], () => ({
    build: tsc(7),
    start: compiled(node, '--enable-source-maps', '--preserve-symlinks'),
  })),
  ...cellsOf("Yarn Plug'n'Play", FORMATS, ['legacy'], () => ({
    build: (app, cell) => tsc(7)(app).then(() => installWithYarn(app, cell)),
    start: compiled(...yarn, 'node', '--enable-source-maps'),
  })),
  ...TEST_RUNNERS,
];
