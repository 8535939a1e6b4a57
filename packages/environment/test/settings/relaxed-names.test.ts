import {
  AnnotationContext,
  Component,
  ConditionalOnProperty,
  ConfigurationProperties,
  Value,
  type ContextOptions,
} from 'haricot';
import { thrownBy } from '../../../context/test/support/helpers';
import { hideMachineVariables, start } from '../support/settings';

hideMachineVariables();

const SPELLINGS = ['my-db.pool-size', 'myDb.poolSize', 'my_db.pool_size', 'mydb.poolsize', 'MyDb.PoolSize'];

describe.each(SPELLINGS)('a file that sets %s', (written) => {
  test.each(SPELLINGS)('answers %s in a value, a condition and a binding', (asked) => {
    @ConditionalOnProperty(asked, { havingValue: 50 })
    @Component
    class Pool {
      @Value(`\${${asked}:10}`) size: number;
    }
    @ConfigurationProperties('my-db')
    class Bound {
      poolSize = 10;
    }
    const { context, warnings } = start({ 'application.yaml': `${written}: 50` }, {}, [Pool, Bound]);
    expect([context.getBean(Pool).size, context.getBean(Bound).poolSize, warnings]).toEqual([50, 50, []]);
  });
});

test('lists, their items, .env files and a parent are relaxed too', () => {
  const parent = start({ 'application.json': '{"up": {"maxAge": 3}}' }).context;
  const files = { 'application.yaml': 'allowedHosts: [a, b]', 'application.env': 'db.poolSize=5' };
  const { environment } = start(files, { parent });
  expect(environment.getProperty('allowed-hosts', Array)).toEqual(['a', 'b']);
  expect(environment.resolveRequiredPlaceholders('${allowed-hosts[1]} ${db.pool-size} ${up.max-age}')).toBe(
    'b 5 3',
  );
  expect(environment.containsProperty('db.pool.size')).toBe(false);
});

test("so is a user's source, whether or not it lists its keys", () => {
  const { environment } = start({});
  const listed = new Map([['a.max_age', 1]]);
  const unlisted = { 'b.maxAge': 2, 'c.max-age': 3 };
  const sources = environment.getPropertySources();
  sources.addLast({
    name: 'a',
    getProperty: (key) => listed.get(key),
    getPropertyNames: () => listed.keys(),
  });
  sources.addLast({ name: 'b', getProperty: (key) => unlisted[key] });
  expect(environment.resolveRequiredPlaceholders('${a.maxAge} ${b.max-age} ${c.maxAge}')).toBe('1 2 3');
  listed.set('a.min_age', 4);
  expect(environment.getProperty('a.min-age')).toBe('4');
});

test("a variable's name finds no key, and no setting answers its own placeholder", () => {
  const lines = ['port: ${PORT:3000}', 'host: h', 'pool-size: ${poolSize:10}', 'my-list: ["${myList:x}"]'];
  const { environment, warnings } = start({ 'application.yaml': lines.join('\n') });
  expect(
    environment.resolveRequiredPlaceholders('${port} ${HOST:none} ${pool-size} ${poolSize} ${my-list}'),
  ).toBe('3000 none 10 10 x');
  expect(warnings).toEqual([]);
});

test('a key that is secret in either spelling stays secret', () => {
  const { environment } = start({ 'application.properties': 'myPin=hunter2\nyourpin=hunter2' });
  for (const key of ['mypin', 'your-pin']) {
    expect(thrownBy(() => environment.getProperty(key, Number)).message).toContain('its value is secret');
  }
});

describe('with two spellings', () => {
  const inProd = (plain: string, prod: string) =>
    start({ 'application.yaml': plain, 'application-prod.yaml': prod }, { profiles: 'prod' });

  test('the one that is asked for wins, with one warning if the other is stronger', () => {
    const { environment, warnings } = inProd('db.pool-size: 111', '\ndb.poolSize: 222');
    expect(environment.resolveRequiredPlaceholders('${db.pool-size} ${db.pool-size:1}')).toBe('111 111');
    expect(warnings).toEqual([
      expect.stringMatching(/^SHADOWED_SETTING: "db.poolSize" .*application\.yaml:1 .*-prod\.yaml:2\n/),
    ]);
  });

  test.each([
    ['the stronger is asked for', 'db.poolSize: 1', 'db.pool-size: 2', '2'],
    ['neither is asked for', 'db.pool_size: 1', 'db.poolSize: 2', '2'],
    ['they agree', 'db.pool-size: 1', 'db.poolSize: 1', '1'],
    ['one passes the other on', 'db.pool-size: 1', 'db.poolSize: ${db.pool-size}', '1'],
    ['they are in one file', 'db.pool-size: 1\ndb.poolSize: 2', '', '1'],
  ])('there is no warning if %s', (_, plain, prod, expected) => {
    const { environment, warnings } = inProd(plain, prod);
    expect([environment.getProperty('db.pool-size'), warnings]).toEqual([expected, []]);
  });
});
