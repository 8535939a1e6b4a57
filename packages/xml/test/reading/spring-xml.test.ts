import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ClassPathXmlApplicationContext } from 'haricot';
import { log } from '../fixtures/xml-classes/demo/log';
import { thrownBy } from '../../../context/test/support/helpers';
import { springName } from '../../../context/test/support/traces';

const cases = join(__dirname, '../fixtures/spring/xml');

/** The form of the recorded answers. */
function serialise(value, ids: Map<unknown, number>) {
  const each = (item) => serialise(item, ids);
  if (value === null || typeof value !== 'object') return value;
  if (Array.isArray(value)) return value.map(each);
  if (value instanceof Set) return { $set: [...value].map(each) };
  if (value instanceof Map) return { $map: [...value].map(each) };
  if (value.constructor === Object) return { $props: value };
  if (ids.has(value)) return { $ref: ids.get(value) };
  ids.set(value, ids.size + 1);
  const head = { $id: ids.size, $class: `demo.${value.constructor.name}` };
  const fields = Object.entries(value).filter(
    ([, field]) => field !== null && field !== 0 && field !== false,
  );
  return { ...head, ...Object.fromEntries(fields.map(([name, field]) => [name, each(field)])) };
}

test.each(readdirSync(cases).filter((name) => name.endsWith('.xml')))(
  '%s gives what Spring gives',
  async (name) => {
    const expected = JSON.parse(readFileSync(join(cases, name.replace('.xml', '.json')), 'utf8'));
    const { profiles, properties } = expected;
    const start = () =>
      new ClassPathXmlApplicationContext(name, {
        classpath: [cases, join(__dirname, '../fixtures/xml-classes')],
        profiles,
        properties,
      });
    if (expected.error) return expect(springName(thrownBy(start))).toBe(expected.error);

    const context = start();
    expect(log.splice(0)).toEqual(expected.onRefresh);
    const ids = new Map();
    const lookups = expected.lookups.map(({ get }) => {
      try {
        return { get, value: serialise(context.getBean(get), ids) };
      } catch (error) {
        return {
          get,
          error: /it is abstract/.test((error as Error).message)
            ? 'BeanIsAbstractException'
            : springName(error),
        };
      }
    });
    expect(lookups).toEqual(expected.lookups);
    expect(log.splice(0)).toEqual(expected.onLookups);
    await context.close();
    expect(log.splice(0)).toEqual(expected.onClose);
  },
);
