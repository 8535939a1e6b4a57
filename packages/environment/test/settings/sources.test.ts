import { thrownBy } from '../../../../test-support/errors';
import { contextOf, environmentOf, hideMachineVariables } from '../support/settings';

hideMachineVariables();

describe('sources', () => {
  test('each beats the ones after it', () => {
    Object.assign(process.env, { A: 'variable', B: 'variable' });
    const all = (value: string, keys: string) => [...keys].map((key) => `${key}=${value}`).join('\n');
    const files = {
      'application-two.properties': all('two', 'abc'),
      'application-one.properties': all('one', 'abcd'),
      'application-off.properties': all('off', 'abcdef'),
      'application.properties': all('plain', 'abcde'),
    };
    const parent = contextOf({ properties: { e: 'parent', f: 'parent' } });
    const context = contextOf({ properties: { a: 'option' }, profiles: ['one', 'two'], parent }, files);
    expect(context.getEnvironment().resolveRequiredPlaceholders('${a} ${b} ${c} ${d} ${e} ${f}')).toBe(
      'option variable two one plain parent',
    );
  });

  test.each(['db.pool-size', 'db.poolSize', 'DB_POOL_SIZE'])('DB_POOL_SIZE answers %s', (key) => {
    process.env.DB_POOL_SIZE = '5';
    expect(environmentOf().getProperty(key, Number)).toBe(5);
  });

  test('a list comes whole from one source', () => {
    const files = { 'application.yaml': 'a: [1, 2, 3]\nb: [1, 2]\nc: [1]' };
    process.env.B_0 = '8';
    const environment = environmentOf({ a: [9], c: [] }, files);
    expect(['a', 'b', 'c'].map((key) => environment.getProperty(key, [Number]))).toEqual([[9], [8], []]);
    expect(thrownBy(() => environmentOf({ 'a[0]': 1, 'a[2]': 3 }).getProperty('a')).message).toContain('[1]');
  });

  test('the properties option takes nested values, and skips undefined', () => {
    const environment = environmentOf({ db: { port: 1, on: false, gone: undefined } });
    expect(environment.resolveRequiredPlaceholders('${db.port} ${db.on}')).toBe('1 false');
    expect(environment.containsProperty('db.gone')).toBe(false);
    expect(thrownBy(() => environment.getRequiredProperty('db.gone')).code).toBe('UNRESOLVED_PLACEHOLDER');
  });

  test("a user's source goes first or last", () => {
    const environment = environmentOf({ a: 'option', b: 'option' });
    const sources = environment.getPropertySources();
    sources.addFirst({ name: 'first', getProperty: (key) => (key === 'a' ? [1, 2] : undefined) });
    sources.addLast({ name: 'last', getProperty: (key) => (key.length === 1 ? 'last' : null) });
    expect(environment.resolveRequiredPlaceholders('${a} ${b} ${c} ${dd:none}')).toBe('1,2 option last none');
    expect([...sources].map(({ name }) => name)).toEqual([
      'first',
      'properties',
      'environment variables',
      'last',
    ]);
  });
});
