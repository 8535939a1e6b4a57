import { AnnotationContext, Component, lazy, provider, Scope } from 'haricot';
import { thrownBy } from '../support/helpers';

test('a lazy proxy keeps the members of a function that it returns', () => {
  class Model {
    static #count = 7;
    static count() {
      return this.#count;
    }
  }
  class Tenant {
    #name = 'acme';
    get client() {
      return Object.assign((table: string) => table, { raw: () => 'raw' });
    }
    get model() {
      return class extends Model {
        static override count = () => Model.count();
      };
    }
    name() {
      return this.#name;
    }
  }
  const { client, model, name } = new AnnotationContext(Tenant).getBean(lazy(Tenant));
  expect([client('users'), client.raw(), model.count(), new model() instanceof Model]).toEqual([
    'users',
    'raw',
    7,
    true,
  ]);
  expect([name(), name.call(undefined)]).toEqual(['acme', 'acme']);
});

describe("a provider's args", () => {
  class Db {}
  @Component
  @Scope('prototype')
  class Report {
    constructor(
      readonly title: string,
      readonly db: Db,
    ) {}
  }

  test('are the first arguments of a prototype', async () => {
    const reports = new AnnotationContext([Db, Report]).getBean(provider(Report));
    expect({ ...reports.get({ args: ['May'] }) }).toStrictEqual({ title: 'May', db: new Db() });
    expect((await reports.getAsync({ args: ['June'] })).title).toBe('June');
  });

  test('are refused for any other bean, and what a callback gets is none', () => {
    const dbs = new AnnotationContext(Db).getBean(provider(Db));
    expect(thrownBy(() => dbs.get({ args: [] })).message).toContain('Only a prototype takes args');
    expect(['a', 'b'].map(dbs.get)).toEqual([new Db(), new Db()]);
  });
});
