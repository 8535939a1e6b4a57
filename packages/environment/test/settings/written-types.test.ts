// These classes get their types from this very file, which Jest runs as TypeScript.
import { AnnotationContext, ConfigurationProperties, EnableTypeInjection } from 'haricot';
import { z } from 'zod';
import { tempFolder } from '../../../../test-support/files';
import { problemsOf, properties, yaml, type Files } from '../support/binding';

@EnableTypeInjection
class Typed {}

const variablesAtStart = process.env;
beforeEach(() => void (process.env = { ...variablesAtStart }));
afterAll(() => void (process.env = variablesAtStart));

function start<T extends object>(type: new () => T, files: Files, variables: Files = {}, others = [Typed]) {
  Object.assign(process.env, variables);
  const options = { classpath: [tempFolder(files)] };
  const { warnings } = AnnotationContext.inspect([...others, type], options);
  const context = new AnnotationContext([...others, type], {
    ...options,
    ignoreWarnings: ['UNCONVERTED_VALUE'],
  });
  return { bean: context.getBean(type), warnings: warnings.map(({ code, message }) => `${code} ${message}`) };
}

interface Address {
  port: number;
}
interface Peer extends Address {
  insecure?: boolean;
  pinCode?: string;
}
type Timed<T> = { after: T | null };
class Pool {
  maxSize!: number;
  idle = 10;
}

@ConfigurationProperties('app')
class Settings {
  admin!: { port: number; tls?: { since: Date } };
  peers: Peer[] = [];
  limits: Record<string, number> = { download: 1 };
  limitsMode = 'lax';
  regions = new Map<string, Partial<Peer>>();
  routes?: ReadonlyMap<string, number[]>;
  retry?: Timed<bigint> & { on: Set<number> };
  pool = new Pool();
  unset?: Peer;
}

const LINES = [
  'admin.port=81',
  'admin.tls.since=2030-01-31',
  'peers[0].port=8443',
  'peers[0].insecure=off',
  'peers[0].pin-code=true',
  'limits.upload=5',
  'limits-mode=strict',
  'regions.eu_west.port=1',
  'regions.eu_west.insecure=yes',
  'routes.a[0]=2',
  'routes.b=3,4',
  'retry.after=6',
  'retry.on=502,503',
  'pool.max-size=7',
].map((line) => `app.${line}`);
const asVariable = (line: string) => {
  const [key, value] = line.split('=');
  return [key!.replace(/\W+/g, '_').replace(/_$/, '').toUpperCase(), value!];
};

test.each<[string, Files, Files]>([
  ['.properties', properties(...LINES), {}],
  ['YAML', yaml(LINES.map((line) => line.replace(/(.*)=(.*)/, '"$1": "$2"')).join('\n')), {}],
  ['variables', {}, Object.fromEntries(LINES.map(asVariable))],
])('nested settings from %s get their written types', (_, files, variables) => {
  const { bean, warnings } = start(Settings, files, variables);
  expect(bean).toEqual({
    admin: { port: 81, tls: { since: new Date('2030-01-31') } },
    peers: [{ port: 8443, insecure: false, pinCode: 'true' }],
    limits: { download: 1, upload: 5 },
    limitsMode: 'strict',
    regions: new Map([['eu_west', { port: 1, insecure: true }]]),
    routes: new Map([
      ['a', [2]],
      ['b', [3, 4]],
    ]),
    retry: { after: 6n, on: new Set([502, 503]) },
    pool: { maxSize: 7, idle: 10 },
  });
  expect(bean.pool).toBeInstanceOf(Pool);
  expect(warnings).toEqual([]);
});

test('a variable changes one field of an entry that a file has, and adds another entry', () => {
  const files = yaml('app.regions.eu: { port: 1, pin-code: 12 }');
  const { bean } = start(Settings, files, { APP_REGIONS_EU_PORT: '2', APP_REGIONS_EU2_PORT: '3' });
  expect(Object.fromEntries(bean.regions)).toEqual({ eu: { port: 2, pinCode: '12' }, eu2: { port: 3 } });
});

test('a nested null leaves its field unset', () => {
  const { bean } = start(Settings, yaml('app: { admin: { port: 1, tls: null }, retry.after: null }'));
  expect([bean.admin, bean.retry]).toStrictEqual([{ port: 1 }, {}]);
});

test('a nested value of the wrong type is a problem', () => {
  expect(problemsOf(() => start(Settings, properties('app.peers[0].port=high', 'app.admin=me')))).toEqual([
    expect.stringMatching(/^INVALID_VALUE .*"app.admin" is one value, not a group/),
    expect.stringMatching(/^INVALID_VALUE .*"app.peers\[0\].port" is not a number/),
  ]);
});

test('without @EnableTypeInjection, written types do not count', () => {
  const { bean, warnings } = start(Settings, properties('app.peers[0].port=1'), { APP_ADMIN_PORT: '81' }, []);
  expect([bean.peers, bean.admin, warnings]).toEqual([[{ port: '1' }], undefined, []]);
});

describe('a type that cannot be followed', () => {
  interface Tree {
    weight: number;
    name?: string;
    children?: Tree[];
  }

  @ConfigurationProperties('app')
  class Odd {
    tree?: Tree;
    size?: { max: number | 'auto' };
    store?: { kind: 'disk'; quota: number } | { kind: 'memory' };
    free: Record<string, unknown> = {};
    either?: { id: string | number };
  }

  test('gets one warning for each field in which text stays', () => {
    const lines = ['tree.weight=1', 'tree.children[0].weight=2', 'tree.children[1].weight=3', 'size.max=4'];
    const { bean, warnings } = start(Odd, properties(...lines.map((line) => `app.${line}`)));
    expect(bean.tree).toEqual({ weight: 1, children: [{ weight: '2' }, { weight: '3' }] });
    expect(warnings).toEqual([
      expect.stringMatching(
        /^UNCONVERTED_VALUE .*"app.tree.children\[0\].weight" stays text.* Odd.tree .*\n.*schema/,
      ),
      expect.stringMatching(/^UNCONVERTED_VALUE .*"app.size.max" stays text/),
    ]);
  });

  test('gets none where nothing is lost', () => {
    const files = yaml('app: { tree.children: [{ weight: 2, name: oak }], size.max: auto }');
    const variables = { APP_FREE_A: '1', APP_EITHER_ID: '2', APP_STORE_QUOTA: '3' };
    const { bean, warnings } = start(Odd, files, variables);
    expect(bean).toMatchObject({ free: { a: '1' }, either: { id: '2' }, store: { quota: 3 } });
    expect(warnings).toEqual([]);
  });

  test('is given by a schema, as the warning says', () => {
    const schema = z.object({ size: z.object({ max: z.union([z.number(), z.literal('auto')]) }) });
    @ConfigurationProperties('app', { schema })
    class Checked {
      size?: { max: number | 'auto' };
    }
    expect(start(Checked, properties('app.size.max=4'))).toEqual({
      bean: { size: { max: 4 } },
      warnings: [],
    });
  });
});
