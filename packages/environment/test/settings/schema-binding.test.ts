import { inspect } from 'node:util';
import type { StandardSchemaV1 } from '@standard-schema/spec';
import { AnnotationContext, Component, ConfigurationProperties } from 'haricot';
import Joi from 'joi';
import * as v from 'valibot';
import * as yup from 'yup';
import { z } from 'zod';
import * as z3 from 'zod/v3';
import { rejectionOf, thrownBy } from '../../../../test-support/errors';
import { tempFolder } from '../../../../test-support/files';
import { bind, EXPECTED, problemsOf, properties, SOURCES, yaml, type Files } from '../support/binding';
import { hideMachineVariables } from '../support/settings';

hideMachineVariables();

async function bindAsync(schema: StandardSchemaV1, files: Files, variables: Files = {}): Promise<object> {
  Object.assign(process.env, variables);
  const type = classWith(schema);
  return (await AnnotationContext.create(type, { classpath: [tempFolder(files)] })).getBean(type);
}

function classWith(schema: StandardSchemaV1): new () => object {
  @Component
  @ConfigurationProperties('db', { schema })
  class Settings {}
  return Settings;
}

describe('with a schema', () => {
  const zodSchema = (zod: typeof z) =>
    zod.object({
      version: zod.string(),
      pinCode: zod.string(),
      port: zod.number().int(),
      ssl: zod.boolean(),
      pool: zod
        .object({ maxSize: zod.number().optional(), idle: zod.number().default(10) })
        .strict()
        .optional(),
      ports: zod.array(zod.number()),
      replicas: zod.array(
        zod.object({ hostName: zod.string(), weight: zod.union([zod.literal(1), zod.literal(2)]) }),
      ),
      labels: zod.record(zod.string(), zod.string()),
      unset: zod.string().optional(),
    });
  const valibotSchema = v.object({
    version: v.string(),
    pinCode: v.string(),
    port: v.pipe(v.number(), v.integer()),
    ssl: v.boolean(),
    pool: v.optional(v.strictObject({ maxSize: v.optional(v.number()), idle: v.optional(v.number(), 10) })),
    ports: v.array(v.number()),
    replicas: v.array(v.object({ hostName: v.string(), weight: v.picklist([1, 2]) })),
    labels: v.record(v.string(), v.string()),
    unset: v.optional(v.string()),
  });

  const joiSchema = Joi.object({
    version: Joi.string().required(),
    pinCode: Joi.string(),
    port: Joi.number().integer(),
    ssl: Joi.boolean(),
    pool: Joi.object({ maxSize: Joi.number(), idle: Joi.number().default(10) }),
    ports: Joi.array().items(Joi.number()),
    replicas: Joi.array().items(Joi.object({ hostName: Joi.string(), weight: Joi.valid(1, 2) })),
    labels: Joi.object().pattern(Joi.string(), Joi.string()),
    unset: Joi.string(),
  });
  const yupSchema = yup.object({
    version: yup.string().required(),
    pinCode: yup.string(),
    port: yup.number().integer(),
    ssl: yup.boolean(),
    pool: yup.object({ maxSize: yup.number(), idle: yup.number().default(10) }).noUnknown(),
    ports: yup.array(yup.number()),
    replicas: yup.array(yup.object({ hostName: yup.string(), weight: yup.mixed().oneOf([1, 2]) })),
    labels: yup.object(),
    unset: yup.string(),
  });
  /** The same schema, with nothing to go by but its runs. */
  const undescribed = ({ '~standard': { version, vendor, validate } }: StandardSchemaV1) => ({
    '~standard': { version, vendor, validate },
  });
  const copy = (group: unknown) => ({ ...(group as object) });

  test.each(SOURCES)(
    'Yup, which is always async, gives the names and the types, from %s',
    async (_, files, variables) => {
      expect(await bindAsync(yupSchema, files, variables)).toEqual(EXPECTED);
    },
  );

  describe.each<[string, StandardSchemaV1]>([
    [
      'Joi',
      Joi.object({ poolSize: Joi.number().min(1), hostName: Joi.string().required(), ids: Joi.array() }),
    ],
    [
      'Yup',
      yup.object({ poolSize: yup.number().min(1), hostName: yup.string().required(), ids: yup.array() }),
    ],
  ])('%s', (_, schema) => {
    test('takes the strongest source, whatever its spelling', async () => {
      const files = {
        ...yaml('db: {poolSize: 1, hostName: a}'),
        ...properties('db.pool-size=2', 'db.ids=7'),
      };
      expect(await bindAsync(schema, files, { DB_HOSTNAME: 'b', DB_OTHER: 'x' })).toEqual({
        poolSize: 2,
        hostName: 'b',
        ids: ['7'],
      });
    });

    test('reports every mistake', async () => {
      const { problems } = await rejectionOf(bindAsync(schema, properties('db.pool-size=0')));
      expect(problems.map(({ message }: Files) => message).sort()).toEqual([
        expect.stringMatching(/"db.hostName" is missing/),
        expect.stringMatching(/"db.pool-size" is not valid: "0".*properties:1.*equal to 1/s),
      ]);
    });
  });

  test('a preprocess gets the text, though it throws on a trial', () => {
    const list = z.preprocess((text) => (text as string).split(';'), z.array(z.string().min(1)));
    const Db = classWith(z.object({ allowedHosts: list, pool: z.object({ userNames: list }) }));
    expect(bind(Db, properties('db.allowed-hosts=a;b'), { DB_POOL_USER_NAMES: 'c' })).toEqual({
      allowedHosts: ['a', 'b'],
      pool: { userNames: ['c'] },
    });
    expect(problemsOf(() => bind(Db, properties('db.allowed-hosts=a;')))).toEqual([
      expect.stringMatching(/"db.allowed-hosts" is not valid: "a;".*properties:1/s),
    ]);
    expect(thrownBy(() => bind(Db, {})).message).toContain('or a function in it threw');
  });

  test('a schema that copies its input and describes nothing gets the names that it misses', () => {
    const schema = undescribed(z.preprocess(copy, z.object({ poolSize: z.number(), hostName: z.string() })));
    expect(bind(classWith(schema), properties('db.host-name=a'), { DB_POOL_SIZE: '5' })).toEqual({
      poolSize: 5,
      hostName: 'a',
    });
  });

  describe.each<[string, StandardSchemaV1]>([
    ['Joi', joiSchema],
    ['Joi without JSON Schema', undescribed(joiSchema)],
    ['zod 4 behind a preprocess that copies', z.preprocess(copy, zodSchema(z).partial())],
    ['zod 4', zodSchema(z)],
    ['zod 3', zodSchema(z3 as unknown as typeof z)],
    ['valibot', valibotSchema],
  ])('%s', (_, schema) => {
    test.each(SOURCES)('gives the names and the types, from %s', (_source, files, variables) => {
      expect(bind(classWith(schema), files, variables)).toEqual(EXPECTED);
    });
  });

  test("the class's defaults, classes and other fields stay", () => {
    class Pool {
      size = 1;
      idle = 2;
    }
    const seconds = z.union([z.number(), z.string().transform((text) => parseInt(text) * 1000)]);
    const schema = z.object({ host: z.string(), timeout: seconds, pool: z.object({ size: z.number() }) });
    @Component
    @ConfigurationProperties('db', { schema })
    class Db {
      host = 'localhost';
      timeout = 1000;
      port = 1;
      pool = new Pool();
    }
    const db = bind(Db, properties('db.timeout=5s', 'db.port=2', 'db.pool.size=3'));
    expect(db).toEqual({ host: 'localhost', timeout: 5000, port: 2, pool: { size: 3, idle: 2 } });
    expect(db.pool).toBeInstanceOf(Pool);
    expect(problemsOf(() => bind(Db, properties('db.port=x')))).toEqual([
      expect.stringContaining('not a number'),
    ]);
  });

  test('a variable for poolSize is not taken for a group named pool', () => {
    const schema = z.object({ pool: z.string().optional(), poolSize: z.number() });
    expect(bind(classWith(schema), {}, { DB_POOL_SIZE: '5' })).toEqual({ poolSize: 5 });
  });

  test('coercion never makes "false" true or "" zero', () => {
    const Db = classWith(z.object({ ssl: z.coerce.boolean(), port: z.coerce.number().optional() }));
    expect(bind(Db, properties('db.ssl=false'))).toEqual({ ssl: false });
    expect(problemsOf(() => bind(Db, properties('db.ssl=1', 'db.port=')))).toEqual([
      expect.stringContaining('"db.port" is not a number'),
    ]);
  });

  test('every issue is a problem', () => {
    const Db = classWith(z.object({ host: z.string(), port: z.number().min(1), size: z.number() }));
    expect(problemsOf(() => bind(Db, yaml('db:\n  hots: a\n  port: 0\n  size: 80,5'))).sort()).toEqual([
      expect.stringMatching(/^INVALID_VALUE.*"db.port" is not valid: "0".*yaml:3.*>=1/s),
      expect.stringMatching(/^INVALID_VALUE.*"db.size" is not a number: "80,5".*yaml:4/s),
      expect.stringMatching(/^UNRESOLVED_PLACEHOLDER.*"db.host" is missing.*"db.hots"/s),
    ]);
  });

  test.each<[string, StandardSchemaV1]>([
    ['an issue', v.object({ password: v.pipe(v.string(), v.email()) })],
    [
      'an issue on the group',
      z.object({ password: z.string() }).refine(() => false, { error: (issue) => inspect(issue.input) }),
    ],
    ['an exception', z.object({ password: z.string() }).transform(({ password }) => JSON.parse(password))],
  ])('%s does not print a secret', async (_, schema) => {
    const classpath = [tempFolder(properties('db.password=hunter2'))];
    const error = await AnnotationContext.create(classWith(schema), { classpath }).catch((thrown) => thrown);
    expect(error.problems).toHaveLength(1);
    expect(inspect(error, { depth: 9 })).not.toContain('hunter2');
  });

  test('an async schema needs the async start', async () => {
    const Db = classWith(v.objectAsync({ port: v.number() }));
    const classpath = [tempFolder(properties('db.port=80'))];
    expect((await AnnotationContext.create(Db, { classpath })).getBean(Db)).toEqual({ port: 80 });
    expect(thrownBy(() => new AnnotationContext(Db, { classpath })).code).toBe('ASYNC_REQUIRED');
  });

  test("a user's source is bound, though it lists no keys", () => {
    const Db = classWith(z.object({ pool: z.object({ maxSize: z.number() }), hosts: z.array(z.string()) }));
    const values = new Map<string, unknown>(Object.entries({ 'db.pool.max-size': '5', 'db.hosts': ['a,b'] }));
    const context = new AnnotationContext({ classpath: [tempFolder()] });
    context
      .getEnvironment()
      .getPropertySources()
      .addLast({ name: 'vault', getProperty: (key) => values.get(key) });
    context.register(Db);
    context.refresh();
    expect(context.getBean(Db)).toEqual({ pool: { maxSize: 5 }, hosts: ['a,b'] });
  });
});
