import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { AnnotationContext, WiringError, type ContextOptions } from 'haricot';
import { component, config, IMPORTS, tempApp } from '../../../../test-support/apps';
import { thrownBy } from '../support/helpers';

/** The error of an app, against the text in fixtures/reports. */
function expectReport(
  name: string,
  files: Record<string, string>,
  options?: ContextOptions,
  use?: (context: AnnotationContext) => unknown,
) {
  const app = tempApp({ 'src/config.ts': config(), ...files });
  const error = thrownBy(() => {
    const context = new AnnotationContext(app.load('src/config.ts').Config, options);
    use?.(context);
  });
  const text = error.message.replaceAll(`${app.folder}/`, '');
  expect(`${text}\n`).toBe(readFileSync(join(__dirname, '../fixtures/reports', `${name}.txt`), 'utf8'));
  return error;
}

const needing = (name: string, parameters: string, imports = '') =>
  `${IMPORTS}${imports}\n@h.Component\nexport class ${name} {\n  constructor(${parameters}) {}\n}`;

test('every problem is in one report, and no bean is built', () => {
  const error = expectReport(
    'several',
    {
      'src/pay/gateway.ts': 'export abstract class PaymentGateway {}',
      'src/pay/stripe.ts': `${IMPORTS}import { PaymentGateway } from './gateway';\n@h.Component @h.Profile('prod')\nexport class StripeGateway extends PaymentGateway {}`,
      'src/shop/cart.ts': component('Cart', "{ constructor() { throw new Error('built'); } }"),
      'src/shop/checkout.ts': needing(
        'Checkout',
        'cart: Cart, gateway: PaymentGateway',
        "import { Cart } from './cart'; import { PaymentGateway } from '../pay/gateway';",
      ),
      'src/shop/orders.ts': needing('Orders', "@h.Autowired('stock') stock: unknown"),
      'src/shop/stock.ts': needing('Stock', 'orders: Orders', "import { Orders } from './orders';"),
      'src/shop/tax.ts': `${IMPORTS}export abstract class Tax {}\n@h.Component class Flat extends Tax {}\n@h.Component class Graded extends Tax {}\n@h.Component @h.Lazy class Invoice { @h.Autowired tax: Tax; }`,
    },
    { profiles: ['dev'] },
  );
  expect(error).toBeInstanceOf(WiringError);
  expect(error.problems.map(({ code, bean }) => `${code} ${bean}`)).toEqual([
    'NO_SUCH_BEAN checkout',
    'AMBIGUOUS_BEAN invoice',
    'CIRCULAR_DEPENDENCY orders',
  ]);
  expect(error.problems[0].source).toMatch(/src\/shop\/checkout\.ts:4$/);
});

const needsClock = (from: string, type = '') =>
  needing('Greeter', 'clock: Clock', `import ${type}{ Clock } from '${from}';`);

test.each<[string, Record<string, string>]>([
  ['no-component', { 'src/clock.ts': '\nexport class Clock {}', 'src/greeter.ts': needsClock('./clock') }],
  ['wrong-folder', { 'lib/clock.ts': component('Clock'), 'src/greeter.ts': needsClock('../lib/clock') }],
  [
    'filtered',
    {
      'src/config.ts': config('{ excludeFilters: [h.Repository] }'),
      'src/clock.ts': `${IMPORTS}@h.Repository export class Clock {}`,
      'src/greeter.ts': needsClock('./clock'),
    },
  ],
  [
    'excluded-file',
    {
      'src/config.ts': config("{ excludeFilters: ['old/**'] }"),
      'src/old/clock.ts': component('Clock'),
      'src/greeter.ts': needsClock('./old/clock'),
    },
  ],
  ['interface', { 'src/clock.ts': 'export interface Clock {}', 'src/greeter.ts': needsClock('./clock') }],
  ['import-type', { 'src/clock.ts': component('Clock'), 'src/greeter.ts': needsClock('./clock', 'type ') }],
  [
    'vague-types',
    { 'src/greeter.ts': needing('Greeter', 'names: string[], port: number, either: Date | URL') },
  ],
  [
    'no-metadata',
    { 'src/greeter.ts': `${IMPORTS}export class Greeter { constructor(clock) {} }\nh.Component(Greeter);` },
  ],
  [
    'import-cycle',
    {
      'src/a.ts': needing('A', '@h.Autowired(B) b: unknown', "import { B } from './b';"),
      'src/b.ts': `${IMPORTS}import { A } from './a';\n@h.Component export class B { @h.Autowired(A) a: unknown; }`,
    },
  ],
  [
    'untyped-bean',
    {
      'src/clock.ts': `${IMPORTS}export class Clock {}\n@h.Configuration class Clocks {\n  @h.Bean async clock() { return new Clock(); }\n}`,
      'src/greeter.ts': needsClock('./clock'),
    },
  ],
  [
    'same-name',
    {
      'lib/clock.ts': component('Clock'),
      'src/clock.ts': component('Clock'),
      'src/greeter.ts': needsClock('../lib/clock'),
    },
  ],
  [
    'near-name',
    {
      'src/clock.ts': component('WallClock'),
      'src/greeter.ts': needing('Greeter', "@h.Autowired('walClock') clock: unknown"),
    },
  ],
  [
    'no-token',
    { 'src/greeter.ts': needing('Greeter', "@h.Autowired(new h.InjectionToken('Clock')) clock: unknown") },
  ],
  [
    'misspelt-setting',
    {
      'src/application.yaml': 'db:\n  port: 80,5\n  host: a',
      'src/db.ts': needing('Db', "@h.Value('${db.hots}') host: string, @h.Value('${db.port}') port: number"),
    },
  ],
  [
    'misplaced-settings',
    { 'application.yaml': 'db.url: x', 'src/db.ts': needing('Db', "@h.Value('${db.url}') url: string") },
  ],
  [
    'untyped-bean-elsewhere',
    {
      'src/clock.ts': 'export class Clock {}',
      'src/clocks.ts': `${IMPORTS}import { Clock } from './clock';\n@h.Configuration class Clocks { @h.Bean async clock() { return new Clock(); } }`,
      'src/greeter.ts': needsClock('./clock'),
    },
  ],
  [
    'async-bean',
    {
      'src/db.ts': component('Db', '{ @h.PostConstruct async connect() {} }'),
      'src/app.ts': needing('App', 'db: Db', "import { Db } from './db';"),
    },
  ],
  [
    'constructor-throws',
    {
      'src/db.ts': component('Db', "{ constructor() { throw new Error('connection refused'); } }"),
      'src/app.ts': needing('App', 'db: Db', "import { Db } from './db';"),
    },
  ],
])('the report for %s', (name, files) => {
  expectReport(name, files);
});

test('the report for getBean after close', () => {
  expectReport('after-close', {}, {}, (context) => {
    context.setId('shop');
    void context.close();
    context.getBean('config');
  });
});
