// Generates apps whose wiring the checker can judge. Every interface has a member that no other has, and `Store<T>` is
// invariant, so one type is assignable to another only if it is declared to be.
import { randomOf } from './random';

export type Feature = 'computed aliases' | 'references' | 'two packages';

const OPTIONS = {
  strict: true,
  target: 'es2022',
  module: 'node16',
  lib: ['es5'],
  experimentalDecorators: true,
};
const HARICOT = "import { Bean, Component, Configuration } from 'haricot';";
const STORE = 'export interface Store<T> { swap: (item: T) => T }';

/** An app, the same for each seed. Its main.ts exports the beans, and an `Asker…` for each type's list. */
export function generateApp(seed: number, feature: Feature): Record<string, string> {
  const app = new App(seed);
  if (feature === 'computed aliases') addComputedAliases(app);
  if (feature === 'references') addReferences(app);
  if (feature === 'two packages') addLibrary(app);
  return app.finish();
}

class App {
  readonly random: ReturnType<typeof randomOf>;
  /** The first lines of main.ts. */
  readonly header: string[] = [];
  /** The types that main.ts can name. */
  readonly types: string[] = [];
  /** The entries of `types` in tsconfig.json. */
  readonly typePackages: string[] = [];
  readonly files: Record<string, string> = { 'package.json': '{ "name": "app" }' };
  private memberCount = 0;

  constructor(seed: number) {
    this.random = randomOf(seed);
  }

  member(): string {
    return `member${this.memberCount++}: true`;
  }

  /** An interface that mostly extends one of `parents`. */
  interface(name: string, parents: string[] = []): string {
    const { below, pick } = this.random;
    const clause = parents.length > 0 && below(4) > 0 ? ` extends ${pick(parents)}` : '';
    return `interface ${name}${clause} { ${this.member()} }`;
  }

  /** The class has the type's methods but not its properties, which is the one error that an app may have. */
  component(name: string, type: string): string {
    return `@Component export class ${name} implements ${type} { swap(item: any) { return item; } }`;
  }

  install(name: string, files: Record<string, string>, manifest: object = {}): void {
    const all = { 'package.json': JSON.stringify({ name, version: '1.0.0', ...manifest }), ...files };
    for (const [path, text] of Object.entries(all)) this.files[`node_modules/${name}/${path}`] = text;
  }

  finish(): Record<string, string> {
    const { below } = this.random;
    const types = this.types.flatMap((type) => [type, `Store<${type}>`]);
    const beans = types.flatMap((type, i) => {
      if (below(3) === 0) return [];
      return below(2) === 0
        ? this.component(`Component${i}`, type)
        : `@Configuration export class Config${i} { @Bean bean${i}(): ${type} { return {} as never; } }`;
    });
    const askers = types.map(
      (type, i) => `@Component export class Asker${i} { constructor(readonly all: ${type}[]) {} }`,
    );
    // Only the compilers read this. Jest gives the running app the real Haricot.
    this.install('haricot', { 'index.d.ts': 'export const Bean: any, Component: any, Configuration: any;' });
    return {
      'src/store.ts': STORE,
      ...this.files,
      'src/main.ts': [
        ...this.header,
        HARICOT,
        "import type { Store } from './store';",
        ...beans,
        ...askers,
      ].join('\n'),
      'tsconfig.json': tsconfig({ rootDir: 'src', outDir: 'dist', types: this.typePackages }),
    };
  }
}

function tsconfig(options: { rootDir: string; [option: string]: unknown }): string {
  return JSON.stringify({
    compilerOptions: { ...OPTIONS, types: [], ...options },
    include: [options.rootDir],
  });
}

/** Some of the aliases are types of their own, and some turn out to be one of the interfaces. */
function addComputedAliases(app: App): void {
  const { below, pick } = app.random;
  const interfaces: string[] = [];
  const lines = ['type Infer<S extends { output: unknown }> = S["output"];'];
  for (const name of ['A', 'B', 'C']) {
    lines.push(`export ${app.interface(name, interfaces)}`);
    interfaces.push(name);
  }
  const aliases = ['X', 'Y'];
  for (const name of aliases) {
    const target = below(2) === 0 ? pick(interfaces) : `{ ${app.member()} }`;
    const [value, computed] = pick([
      [`() => ${target}`, `ReturnType<typeof value${name}>`],
      [`{ output: ${target} }`, `Infer<typeof value${name}>`],
      [`{ row: ${target} }`, `typeof value${name}.row`],
      [`${target}[]`, `(typeof value${name})[number]`],
    ]);
    lines.push(`declare const value${name}: ${value};`, `export type ${name} = ${computed};`);
  }
  app.files['src/models.ts'] = lines.join('\n');
  app.files['src/renames.ts'] = "import type { X } from './models';\nexport type Renamed = X;";
  app.header.push("import type * as models from './models';", "import type { Renamed } from './renames';");
  app.types.push(...[...interfaces, ...aliases].map((name) => `models.${name}`), 'Renamed');
}

/** Declarations in files that no import names, and supertypes that an augmentation adds. */
function addReferences(app: App): void {
  const { below, pick } = app.random;
  const globals: string[] = [];
  for (const name of ['A', 'B', 'C']) {
    const [text, home] = [app.interface(`Global${name}`, globals), name.toLowerCase()];
    const byPath = {
      'index.d.ts': '/// <reference path="./more/globals.d.ts" />',
      'more/globals.d.ts': text,
    };
    const way = pick(['path', 'types', 'option', 'import']);
    if (way === 'path') {
      app.files[`outside/${home}.d.ts`] = text;
      app.header.unshift(`/// <reference path="../outside/${home}.d.ts" />`);
    } else if (way === 'import') {
      app.install(home, { 'index.d.ts': `export interface Unused {}\ndeclare global { ${text} }` });
      app.header.push(`import type { Unused as Unused${name} } from '${home}';`);
    } else {
      app.install(pick([home, `@types/${home}`]), below(2) === 0 ? byPath : { 'index.d.ts': text });
      if (way === 'option') app.typePackages.push(home);
      else app.header.unshift(`/// <reference types="${home}" />`);
    }
    globals.push(`Global${name}`);
  }
  app.install('split', {
    'index.d.ts': `/// <reference path="./part.d.ts" />\ndeclare module 'split' { ${app.interface('Whole', ['Part'])} }`,
    'part.d.ts': `declare module 'split' { ${app.interface('Part', globals)} }`,
  });
  app.install('core', { 'index.d.ts': `export ${app.interface('Core')}` });
  const augmentation = `import 'core';
    export ${app.interface('Added')}
    declare module 'core' { interface Core extends Added {} }`;
  const isInstalled = below(2) === 0;
  if (isInstalled) app.install('plugin', { 'index.d.ts': augmentation });
  else app.files['outside/plugin.d.ts'] = augmentation;
  app.header.push(
    "import type { Part, Whole } from 'split';",
    "import type { Core } from 'core';",
    `import type { Added } from '${isInstalled ? 'plugin' : '../outside/plugin'}';`,
  );
  app.types.push(...globals, 'Part', 'Whole', 'Core', 'Added');
}

/** A library with components of its own. Its files have the same names, and each declares a `Rule`. */
function addLibrary(app: App): void {
  const { pick } = app.random;
  const rootDir = pick(['src', 'lib', 'code/main']);
  const outDir = pick(['dist', 'dist/node', 'build/cjs', 'release']);
  const declarationDir = pick([outDir, outDir, 'types', 'declarations/v1']);
  const files: Record<string, string> = { [`${rootDir}/store.ts`]: STORE };
  const index = ["export type { Store } from './store';"];
  const folders = ['.', 'types', 'lib', 'api'];
  folders.forEach((folder, i) => {
    const root = folder === '.' ? '.' : '..';
    const earlier = folders.slice(0, i).map((_, j) => `Rule${j}`);
    files[`${rootDir}/${folder}/rule.ts`] = [
      HARICOT,
      `import type { ${['Store', ...earlier].join(', ')} } from '${root}/index';`,
      `export ${app.interface('Rule', earlier)}`,
      app.component(`Shipped${i}`, pick(['Rule', 'Rule', 'Store<Rule>'])),
    ].join('\n');
    index.push(
      `export { type Rule as Rule${i}, Shipped${i} } from './${folder === '.' ? '' : `${folder}/`}rule';`,
    );
    app.types.push(`kit.Rule${i}`);
  });
  files[`${rootDir}/index.ts`] = index.join('\n');
  files['tsconfig.json'] = tsconfig({ rootDir, outDir, declaration: true, declarationDir });
  files['package.json'] = JSON.stringify({
    name: 'kit',
    version: '1.0.0',
    main: `${outDir}/index.js`,
    types: `${declarationDir}/index.d.ts`,
  });
  for (const [path, text] of Object.entries(files)) app.files[`kit/${path}`] = text;
  app.files['src/store.ts'] = "export type { Store } from 'kit';";
  app.header.push("import type * as kit from 'kit';", "export * from 'kit';");
}
