import { tsconfig } from '../support/tsconfig.mjs';
import { installation } from './cli-support.mjs';

/** Two packages that say when they are loaded, and have a class each. */
for (const [name, type] of [
  ['driver', 'Pool'],
  ['mailer', 'Mailer'],
]) {
  installation.write({
    [`node_modules/${name}/package.json`]: { name, version: '1.0.0' },
    [`node_modules/${name}/index.js`]: `console.log('${name}'); exports.${type} = class ${type} {};`,
    [`node_modules/${name}/index.d.ts`]: `export declare class ${type} { ${name}: true }`,
  });
}

/**
 * An app with a decorator of its own, so that it runs without Haricot. It prints the order in which its modules
 * load, and then what the bindings of its stamps give.
 */
export function plainApp(name, { type = 'commonjs', decorators = 'standard', options, files } = {}) {
  return installation.app(name, {
    'package.json': { name, type },
    'tsconfig.json': tsconfig(decorators, { emitDecoratorMetadata: false, ...options }),
    'src/mark.ts': `console.log('mark');\nexport function Mark(..._: unknown[]): void {}`,
    'src/gateway.ts': 'export interface Gateway { charge(): void }',
    'src/clock.ts': `console.log('clock');\nexport class Clock {}`,
    'src/checkout.ts': `import { Mark } from './mark.js';
import { Pool } from 'driver';
import { Mailer } from 'mailer';
import type { Clock } from './clock.js';
import type { Gateway } from './gateway.js';
class Symbol {}
@Mark export class Checkout {
  constructor(gateway: Gateway, pool: Pool = new Pool(), mailer?: Mailer, clock?: Clock, odd?: '*/ \\' \\\\ \u00e9 $&') {}
}
@Mark export default class {}
// The end`,
    'src/main.ts': `#!/usr/bin/env node
import { Checkout } from './checkout.js';
class Main {}
console.log('strict', (function (this: unknown) { return this === undefined; })());
const given = new Map<string, unknown>();
const parts: any[] = (globalThis as any)[Symbol.for('haricot.types')] ?? [];
parts.forEach((json, at) => typeof json === 'string' &&
  JSON.parse(json).bound.forEach(([id, ...names]: string[], index: number) =>
    given.set(id.split('#')[1], names.reduce((owner, name) => owner[name], parts[at + 1 + index]()))));
if (given.size) console.log([...given.keys()].sort().join(), given.get('Checkout') === Checkout, given.get('Main') === Main, typeof given.get('Pool'));`,
    ...files,
  });
}

export const LOADED = 'mark\ndriver\n';
export const BOUND = 'Checkout,Main,Pool,Symbol true true function\n';

/** The data of a file's stamp. */
export function stampOf(code) {
  const literal = /\.push\(1,('(?:[^'\\]|\\.)*')/.exec(code)[1];
  return JSON.parse(new Function(`return ${literal}`)());
}
