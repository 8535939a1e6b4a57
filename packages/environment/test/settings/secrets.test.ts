import { inspect } from 'node:util';
import { HaricotError, type ValueType } from 'haricot';
import { thrownBy } from '../../../../test-support/errors';
import { environmentOf, hideMachineVariables } from '../support/settings';

hideMachineVariables();

describe('secrets', () => {
  function refuse(text: string): never {
    throw new Error(`cannot read ${text}`);
  }

  test.each<[string, Record<string, unknown>, ValueType]>([
    ['by key', { x: '${db.password}', 'db.password': 'hunter2' }, Number],
    ['inside other text', { x: 'a${apiKey}b', apiKey: 'hunter2' }, Number],
    ['behind a secret key', { x: '${token}', token: '${raw}', raw: 'hunter2' }, Number],
    ['as a default', { x: '${db.password:hunter2}' }, Number],
    ['as a piece of a key', { x: '${a.${secret}}', secret: 'hunter2' }, String],
    ['that looks like a placeholder', { x: '${pwd}', pwd: 'a${hunter2}b' }, String],
    ['in a list', { x: '${tokens}', tokens: ['hunter2'] }, [Number]],
    ["in a converter's error", { x: '${secret}', secret: 'hunter2' }, refuse],
    ['in a URL', { x: 'pg://me:hunter2@[' }, URL],
    ['in a URL that is split', { x: 'pg://me:hunter2,b@host' }, [Number]],
    ['in a query', { x: 'pg://host?password=hunter2' }, refuse],
  ])('one %s is not printed', (_, properties, type) => {
    const error = thrownBy(() => environmentOf(properties).getProperty('x', type));
    expect(error).toBeInstanceOf(HaricotError);
    expect(inspect(error)).not.toContain('hunter2');
  });

  test("otherwise a converter's error is the cause", () => {
    expect(thrownBy(() => environmentOf({ x: 'a' }).getProperty('x', refuse)).cause.message).toBe(
      'cannot read a',
    );
  });
});
