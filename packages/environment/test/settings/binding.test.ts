import { Component, ConfigurationProperties } from 'haricot';
import { bind, EXPECTED, problemsOf, properties, SOURCES, yaml, type Files } from '../support/binding';
import { hideMachineVariables } from '../support/settings';

hideMachineVariables();

describe('without a schema', () => {
  class Pool {
    maxSize = 1;
    idle = 10;
  }

  @Component
  @ConfigurationProperties('db')
  class Db {
    version = '';
    pinCode!: string;
    port = 5432;
    ssl = true;
    pool = new Pool();
    ports = [0];
    replicas = [{ hostName: '', weight: 1 }];
    labels: Files = {};
    describe() {
      return this.port;
    }
  }

  test.each(SOURCES)('the defaults give the types, from %s', (_, files, variables) => {
    const db = bind(Db, files, variables);
    expect(db).toEqual(EXPECTED);
    expect(db.pool).toBeInstanceOf(Pool);
  });

  test('what is not set keeps its default', () => {
    expect(bind(Db, yaml('db:\n  pool:'))).toEqual(new Db());
  });

  test('groups merge across sources, and lists are replaced', () => {
    const files = yaml('db: {pool: {idle: 3, max-size: 4}, ports: [1, 2], labels: {x-a: b, "[c.d]": e}}');
    expect(bind(Db, files, { DB_POOL_IDLE: '${db.ports}', DB_PORTS: '9', DB_LABELS_X_A: 'f' })).toMatchObject(
      {
        pool: { idle: 9, maxSize: 4 },
        ports: [9],
        labels: { 'x-a': 'f', 'c.d': 'e' },
      },
    );
  });

  test('unknown keys, methods and prototypes are left alone', () => {
    const lines = [
      'other=${gone}',
      'describe=1',
      '__proto__.x=1',
      'constructor.prototype.x=1',
      'labels.__proto__.x=1',
    ];
    const db = bind(Db, properties(...lines.map((line) => `db.${line}`)));
    expect(db.describe()).toBe(5432);
    expect(Object.keys(db)).toEqual(Object.keys(new Db()));
    expect(Object.keys(db.labels)).toEqual(['__proto__']);
    for (const object of [db, db.labels, {}]) expect('x' in object).toBe(false);
  });

  test('every fault is reported, with its line', () => {
    const files = properties(
      'db.port=80,5',
      'db.pool=big',
      'db.ports[1]=1',
      'db.version=${gone}',
      'db.ssl.a=1',
    );
    const problems = problemsOf(() => bind(Db, files));
    expect(problems).toHaveLength(5);
    for (const line of [1, 2, 3, 4, 5]) expect(problems.join()).toContain(`application.properties:${line}`);
  });

  test('sets, maps, dates, setters and emitted types', () => {
    const shared = { a: 1 };
    const Typed: PropertyDecorator = () => undefined;
    @Component
    @ConfigurationProperties('my-app')
    class App {
      tags = new Set<string>();
      limits = new Map([['free', 1]]);
      since = new Date(0);
      options = shared;
      @Typed retries!: number;
      @Typed pool!: Pool;
      millis = 0;
      set seconds(value: string) {
        this.millis = Number(value) * 1000;
      }
    }
    const lines = [
      'tags=a,b',
      'limits.free=2',
      'since=2030-01-31',
      'options.a=2',
      'pool.idle=4',
      'seconds=2',
    ];
    const app = bind(App, properties(...lines.map((line) => `myApp.${line}`)), { MY_APP_RETRIES: '3' });
    expect(app).toEqual({
      tags: new Set(['a', 'b']),
      limits: new Map([['free', 2]]),
      since: new Date('2030-01-31'),
      options: { a: 2 },
      retries: 3,
      pool: { maxSize: 1, idle: 4 },
      millis: 2000,
    });
    expect(shared).toEqual({ a: 1 });
  });

  test("a field of unknown type takes the file's own, where that loses nothing", () => {
    @Component
    @ConfigurationProperties('a')
    class Untyped {
      items: unknown[] = [];
      none!: unknown;
      flag!: unknown;
    }
    const files = yaml('a: {items: [{max-size: 1}, 1.10, "2", "true"], none: []}');
    expect(bind(Untyped, files, { A_FLAG: 'false' })).toEqual({
      items: [{ maxSize: 1 }, '1.10', '2', 'true'],
      none: [],
      flag: false,
    });
  });

  test('the type of a field that is not set is not constructed', () => {
    let constructed = 0;
    class Helper {
      id = ++constructed;
    }
    const Typed: PropertyDecorator = () => undefined;
    @Component
    @ConfigurationProperties('a')
    class Settings {
      @Typed helper?: Helper;
      port = 1;
    }
    expect([bind(Settings, properties('a.port=2')).port, constructed]).toEqual([2, 0]);
  });

  test('fields that an older compiler target erased are bound too', () => {
    @Component
    @ConfigurationProperties('db')
    class Erased {
      declare port: number;
      declare hostName: string;
      declare userName: string;
      constructor() {
        this.port = 1;
      }
    }
    const db = bind(Erased, properties('db.port=2', 'db.host-name=h'), { DB_USER_NAME: 'u' });
    expect(db).toEqual({ port: 2, hostName: 'h', userName: 'u' });
  });
});
