import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tool } from '../support/project.mjs';
import { tsconfig } from '../support/tsconfig.mjs';

const AdmZip = createRequire(import.meta.url)(tool('adm-zip'));

export const SUMMARY = 'Corner shop at noon: 3 items, 3 queues, cash or card';

export function fixture(path) {
  return readFileSync(new URL(`fixtures/${path}`, import.meta.url), 'utf8');
}

/** The files of a fixture folder, by their paths under `target`. */
export function fixtures(folder, target = folder) {
  const paths = readdirSync(new URL(`fixtures/${folder}`, import.meta.url), { recursive: true });
  return Object.fromEntries(
    paths
      .filter((path) => path.endsWith('.ts'))
      .map((path) => [`${target}/${path}`, fixture(`${folder}/${path}`)]),
  );
}

/** A copy of the shop in `folder`. It imports its ledger late, in the way of its module format. */
export function shop(folder, { format, syntax = format }) {
  const load = syntax === 'module' ? "import('./ledger')" : "require('./ledger')";
  return {
    ...fixtures('shop', folder),
    ...fixtures('decorators'),
    [`${folder}/import-ledger.ts`]: `export const importLedger = async () => ${load};`,
  };
}

/** A package with these sources in src/, their relative imports spelled as the cell's tool wants them. */
export function appOf(cell, sources) {
  const { format, decorators, extension = format === 'module' ? '.js' : '' } = cell;
  const spelled = Object.entries(sources).map(([path, text]) => [
    `src/${path}`,
    text.replace(/(from |import\()'(\.[^']*)'/g, `$1'$2${extension}'`),
  ]);
  return {
    'package.json': { private: true, type: format },
    'tsconfig.json': tsconfig(decorators, cell.compilerOptions),
    ...Object.fromEntries(spelled),
    ...cell.files,
  };
}

/** The shop that is wired by types alone. Its typed/main.ts writes typed.json. */
export const TYPED_SOURCES = {
  ...fixtures('typed', 'typed/sync'),
  ...fixtures('typed', 'typed/created'),
  'typed/probe.ts': fixture('typed-probe.ts'),
  'typed/main.ts': "import { probeTypes } from './probe';\nvoid probeTypes();",
};

/** The app that every cell runs. Where TypeScript itself runs, one process probes the typed shop as well. */
export function matrixApp(cell) {
  const isModule = (cell.syntax ?? cell.format) === 'module';
  const start =
    cell.testImport === undefined ? `${isModule ? 'await' : 'void'} run();` : "test('probe', run);";
  const run = cell.build
    ? 'const run = probe;'
    : "import { probeTypes } from '../typed/probe';\nconst run = () => probe().then(() => probeTypes());";
  const load = isModule ? 'import(url)' : 'require(fileURLToPath(url))';
  return {
    ...appOf(cell, {
      ...shop('sync', cell),
      ...shop('created', cell),
      ...shop('imported', cell),
      ...TYPED_SOURCES,
      ...fixtures('entry'),
      ...fixtures('bare'),
      ...fixtures('broken'),
      'members.ts': fixture(`members/${cell.members ?? cell.decorators}.ts`),
      'probe.ts': fixture('probe.ts'),
      'importer.ts': `import { fileURLToPath } from 'node:url';
        export const importer = (url: string): unknown => ${load};`,
      // It has a decorator and lies in a scanned folder, so only being the entry keeps it from running again.
      [cell.testImport === undefined ? 'entry/main.ts' : 'entry/main.test.ts']: `${cell.testImport ?? ''}
        import { appendFileSync } from 'node:fs';
        import { Component } from 'haricot';
        import { probe } from '../probe';
        ${run}
        @Component class Local {}
        appendFileSync('runs.txt', 'run;');
        ${start}`,
      ...(isModule && cell.testImport === undefined ? WAITING_ENTRY : {}),
    }),
    'commonjs.zip': plugin('commonjs', "const { Component, Environment } = require('haricot');"),
    'module.zip': plugin('module', "import { Component, Environment } from 'haricot';"),
  };
}

/** A component imports the entry file, which waits for that component. */
const WAITING_ENTRY = {
  'waiting/main.ts': `import { appendFileSync } from 'node:fs';
    import { AnnotationContext, ComponentScan } from 'haricot';
    export const port = 80;
    @ComponentScan class Config {}
    appendFileSync('waiting-runs.txt', 'run;');
    const context = await AnnotationContext.create(Config);
    console.log('started', context.containsBean('server'));`,
  'waiting/server.ts': `import { Component } from 'haricot';
    import { port } from './main';
    @Component export class Server { port = port; }`,
};

export function plugin(type, imports) {
  const code = `${imports}
    class Pirate {
      constructor(environment) { this.environment = environment; }
      greet() { return 'Ahoy, ' + this.environment.getProperty('guest'); }
    }
    Component({ inject: [Environment] })(Pirate);`;
  const zip = new AdmZip();
  zip.addFile('package.json', Buffer.from(JSON.stringify({ type })));
  zip.addFile('greeters/pirate.js', Buffer.from(code));
  return zip.toBuffer();
}
