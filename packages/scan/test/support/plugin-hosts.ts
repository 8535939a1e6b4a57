import { execFile } from 'node:child_process';
import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { transpileModule, ModuleKind, ScriptTarget } from 'typescript';
import { writeZip, type ZipContent } from '../../../../test-support/archives';
import { tempFolder } from '../../../../test-support/files';

export const checkout = join(__dirname, '../../../..');
const run = promisify(execFile);

export function compile(source: string, module = ModuleKind.CommonJS): string {
  const compilerOptions = {
    module,
    target: ScriptTarget.ES2022,
    experimentalDecorators: true,
    emitDecoratorMetadata: true,
  };
  return transpileModule(source, { compilerOptions }).outputText;
}

export function plugin(greeting: string, imports = '', module = ModuleKind.CommonJS): string {
  return compile(
    `import { Component } from 'haricot';
     import { Clock, Greeter } from '@acme/host';
     ${imports}
     @Component class Plugin extends Greeter {
       constructor(private clock: Clock) { super(); }
       greet() { return ${greeting}; }
     }`,
    module,
  );
}

const MAIN = `
  const { AnnotationContext, ClassPath } = require('haricot');
  const { Clock, Greeter } = require('./api');
  const { limits, mode, dropRights } = JSON.parse(process.argv[2]);
  globalThis.hostPackages = [require('inner'), require('outer')];
  (async () => {
    // The checkout may be closed to the other user, so what loads on first use is loaded now.
    if (dropRights) for (const name of ['adm-zip', 'fast-glob']) require(require.resolve(name, { paths: [dropRights] }));
    if (dropRights && process.getuid() === 0) process.setuid(65534);
    const context = new AnnotationContext({ classpath: new ClassPath([__dirname + '/plugins/*'], limits) });
    context.register(Clock);
    context.scan('acme.plugins');
    await (mode === 'async' ? context.refreshAsync() : context.refresh());
    return [...context.getBeansOfType(Greeter).values()].map((greeter) => greeter.greet());
  })().catch(({ code, message }) => ({ code, message })).then((result) => console.log(JSON.stringify(result)));`;

/** An app with packages at two levels, and a package of the same name at both. */
export function host(plugins: Record<string, ZipContent>) {
  const top = tempFolder({
    'node_modules/outer/index.js': 'module.exports = { level: "outer" };',
    'node_modules/inner/index.js': 'throw new Error("The nearer package hides this one.");',
    'app/node_modules/inner/index.js': 'module.exports = { level: "inner" };',
    'app/package.json': '{ "name": "@acme/host", "exports": "./api.js" }',
    'app/api.js': 'exports.Greeter = class Greeter {}; exports.Clock = class Clock { time = "noon" };',
    'app/main.js': MAIN,
  });
  const app = join(top, 'app');
  const cache = join(tempFolder(), 'cache');
  symlinkSync(checkout, join(top, 'node_modules/haricot'));
  mkdirSync(join(app, 'plugins'));
  const install = (name: string, files: ZipContent) => writeZip(join(app, 'plugins', name), files);
  for (const [name, files] of Object.entries(plugins)) install(name, files);
  const start = async (options = {}, env: NodeJS.ProcessEnv = { HARICOT_CACHE_DIR: cache }) => {
    const { stdout } = await run(process.execPath, [join(app, 'main.js'), JSON.stringify(options)], {
      env,
      cwd: top,
    });
    return JSON.parse(stdout);
  };
  return { top, app, cache, install, start };
}

export const saying = (greeting: string) => ({ 'acme/plugins/plugin.js': plugin(greeting) });
export const failure = (code: string, words: string) => ({ code, message: expect.stringContaining(words) });
