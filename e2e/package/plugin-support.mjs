import { createRequire } from 'node:module';
import { tool } from '../support/project.mjs';
import { tsconfig } from '../support/tsconfig.mjs';
import { installation } from './cli-support.mjs';

export const esbuild = createRequire(import.meta.url)(tool('esbuild'));
export const pluginOf = (entry) =>
  createRequire(installation.path('build.js'))(`haricot/${entry}`).haricotTypes();

export const optionsFor = (app, others) => ({
  absWorkingDir: app.folder,
  entryPoints: ['src/main.ts'],
  outfile: 'app.cjs',
  bundle: true,
  platform: 'node',
  target: 'node20',
  logLevel: 'silent',
  plugins: [pluginOf('esbuild')],
  ...others,
});

export const component = (name, rest = '{}', head = '') =>
  `import { Component } from 'haricot';\n${head}\n@Component('${name.toLowerCase()}') export class ${name} ${rest}\n`;

/** A stamped library, for `npm:billing`. */
const billing = installation.app('billing', {
  'package.json': { name: 'billing', version: '1.0.0' },
  'src/main.ts': component('Invoices'),
});
await esbuild.build(
  optionsFor(billing, { outfile: '../node_modules/billing/index.js', packages: 'external' }),
);
installation.write({ 'node_modules/billing/package.json': billing.read('package.json') });

/**
 * Has the forms of a scan, components that import the scanning file back, and an entry file in a scanned folder.
 * Beans come in path order, so `name` must sort before "node_modules".
 */
export function scannedApp(name, { decorators = 'legacy', files } = {}) {
  return installation.app(name, {
    'package.json': { name, type: 'commonjs' },
    'tsconfig.json': {
      ...tsconfig(decorators, { emitDecoratorMetadata: false, rootDir: '.' }),
      include: ['src', 'extra'],
    },
    'src/config.ts': `import * as h from 'haricot';
import { ComponentScan as Scan } from 'haricot';
const LEFT_OUT = ['**/legacy/**'];
@h.Configuration('config') @h.EnableTypeInjection
@Scan({ excludeFilters: [...LEFT_OUT, h.filter((type) => 'isDraft' in type)], })
@h.ComponentScan('../extra/*/api, npm:billing')
export class Config {}
export class Base {}`,
    'src/rule.ts': `export interface Rule { check(): void }\nthrow new Error('A file with no decorators ran.');`,
    'src/legacy/old.ts': component('Old', '{}', `throw new Error('An excluded file ran.');`),
    'src/shop/back.ts': component('Back', 'extends Base {}', `import { Base } from '../config';`),
    'src/shop/behind.ts': component('Behind', 'extends Back {}', `import { Back } from './back';`),
    'src/shop/draft.ts': component('Draft', '{ static isDraft = true }'),
    'src/shop/rules.ts': `import { Component } from 'haricot';
import type { Rule } from '../rule';
@Component('zero') export class Zero implements Rule { check() {} }
@Component('also') export default class Also implements Rule { check() {} }
@Component('till') export class Till { constructor(readonly rules: Rule[]) {} }`,
    'extra/mail/api/mail.ts': `import { ComponentScan, Configuration } from 'haricot';
@Configuration('mail') @ComponentScan(['../inner']) export class Mail {}`,
    'extra/mail/inner/outbox.ts': component('Outbox'),
    'extra/mail/unscanned.ts': component('Unscanned'),
    'src/main.ts': `import { AnnotationContext, Component } from 'haricot';
import './shop/back';
import { Config } from './config';
import { Till } from './shop/rules';
@Component('main') export class Main {}
const context = new AnnotationContext(Config);
console.log(context.getBeanDefinitionNames().join(), context.getBean(Till).rules.length);`,
    ...files,
  });
}

export const BEANS = 'config,main,back,behind,zero,also,till,mail,invoices,outbox 2\n';
