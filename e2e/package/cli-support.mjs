import assert from 'node:assert/strict';
import { Project } from '../support/project.mjs';
import { tsconfig } from '../support/tsconfig.mjs';

/** Has Haricot installed, and no tool. Each app below it links the tools that it has. */
export const installation = await Project.installed();
export const binary = installation.path('node_modules/.bin/haricot');

/** Runs the installed command in an app's folder. */
export function haricot(app, ...args) {
  return app.run(binary, args);
}

export function output(app, ...args) {
  return app.succeed(binary, args);
}

/** Expects a message for a person: on stderr, with no stack trace. */
export function assertFails({ code, stdout, stderr }, exitCode, message) {
  assert.match(stderr, message);
  assert.doesNotMatch(stderr, /^\s+at /m);
  assert.deepEqual({ code, stdout }, { code: exitCode, stdout: '' });
}

/** A CommonJS app whose config.js declares beans with `bean(name, inject, ...decorators)`. */
export function scripted(name, code) {
  return installation.app(name, {
    'config.js': `const h = require('haricot');
const classes = [];
function bean(name, inject = [], ...decorators) {
  const type = { [name]: class {} }[name];
  for (const decorator of [h.Component({ name, inject }), ...decorators]) decorator(type);
  classes.push(type);
}
${code}
class Config {}
h.Configuration(Config);
h.Import(...classes)(Config);
module.exports = Config;
`,
  });
}

/** A TypeScript app. It is sound under the profiles "dev" and "prod", and has no gateway under others. */
export function shop(name, { type = 'commonjs', files } = {}) {
  const js = type === 'module' ? '.js' : '';
  return installation.app(name, {
    'package.json': { type },
    'tsconfig.json': tsconfig(),
    'src/config.ts': `import { Bean, ComponentScan, Configuration } from 'haricot';
import { Pool } from './pool${js}';

@Configuration
@ComponentScan
export class Config {
  @Bean({ name: ['pool', 'db'], type: Pool })
  pool(): Pool {
    return new Pool();
  }
}
`,
    'src/pool.ts': 'export class Pool {}',
    'src/pay/gateway.ts': 'export abstract class Gateway { abstract name: string }',
    'src/pay/gateways.ts': `import { Component, Profile } from 'haricot';
import { Gateway } from './gateway${js}';
@Component @Profile('dev') export class FakeGateway extends Gateway { name = 'fake' }
@Component @Profile('prod') export class CardGateway extends Gateway { name = 'card' }
`,
    'src/cart.ts': `import { Component, Scope } from 'haricot';
@Component @Scope('request') export class Cart {}
`,
    'src/checkout.ts': `import { Autowired, provider, Service, type Provider } from 'haricot';
import { Cart } from './cart${js}';
import { Gateway } from './pay/gateway${js}';
import { Pool } from './pool${js}';

@Service
export class Checkout {
  @Autowired(provider(Cart)) cart!: Provider<Cart>;
  constructor(readonly pool: Pool, readonly gateway: Gateway) {
    console.log('Built the checkout.');
  }
}
`,
    ...files,
  });
}

export async function compiled(app) {
  await app.tsc();
  return app;
}
