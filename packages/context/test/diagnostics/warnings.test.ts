import { AnnotationContext, Component, Value, type ContextOptions } from 'haricot';
import { collectWarnings, thrownBy } from '../support/helpers';

@Component
class Database {
  @Value('db.url') url: string;
}

const properties = { 'db.url': 'postgres://ada:hunter2@localhost/shop' };

test('a warning is logged once, with its code, its place and its fix, and no value', () => {
  const { logger, warnings } = collectWarnings();
  const context = new AnnotationContext({ properties, logger });
  context.registerBean(Database, { name: 'first', scope: 'prototype' });
  context.registerBean(Database, { name: 'second' });
  context.refresh();
  expect(context.getBean<Database>('first').url).toBe('db.url');
  expect(warnings).toEqual([
    expect.stringMatching(/^KEY_AS_VALUE: Database\.url .*warnings\.test\.ts:5\n +Write '\$\{db\.url\}'/),
  ]);
  expect(warnings[0]).not.toContain('hunter2');
});

test('an inspection lists it, and leaves the console alone', () => {
  const warn = jest.spyOn(console, 'warn').mockImplementation();
  expect(AnnotationContext.inspect(Database, { properties }).warnings).toEqual([
    {
      code: 'KEY_AS_VALUE',
      message: expect.stringContaining('${db.url}'),
      source: expect.stringMatching(/warnings\.test\.ts:5$/),
    },
  ]);
  expect(warn).not.toHaveBeenCalled();
  new AnnotationContext(Database, { properties });
  expect(warn).toHaveBeenCalledTimes(1);
  warn.mockRestore();
});

test('a start that fails still warns', async () => {
  @Component
  class Broken {
    constructor() {
      throw new Error('no connection');
    }
  }
  const { logger, warnings } = collectWarnings();
  await expect(AnnotationContext.create([Database, Broken], { properties, logger })).rejects.toThrow(
    'no connection',
  );
  expect(warnings).toEqual([expect.stringContaining('KEY_AS_VALUE')]);
});

test('ignoreWarnings silences the codes that it names, and refuses one that does not exist', () => {
  const count = (ignoreWarnings: ContextOptions['ignoreWarnings']) => {
    const { logger, warnings } = collectWarnings();
    const listed = AnnotationContext.inspect(Database, { properties, logger, ignoreWarnings }).warnings;
    return [listed.length, warnings.length];
  };
  expect(count(['KEY_AS_VALUE'])).toEqual([0, 0]);
  expect(count(['MISSPELLED_PROFILE'])).toEqual([1, 1]);
  expect(thrownBy(() => count(['KEY' as never])).message).toContain('KEY_AS_VALUE');
});
