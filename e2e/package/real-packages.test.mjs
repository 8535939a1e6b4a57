// The types of widely used packages as keys: alone, as type arguments and in providers. No bean opens a connection.
import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { test } from 'node:test';
import { tsconfig } from '../support/tsconfig.mjs';
import { installation, output } from './cli-support.mjs';
import { fromSource, fromStamps, printed } from './typed-support.mjs';

installation.link('@types/pg', 'drizzle-orm', 'ioredis', 'kysely', 'mongoose', 'pg', 'zod');

// Each package has a configuration, and in another file a component whose parameters are named after the beans that
// they must get. Beans come in pairs of a kind, so that a mix-up shows.
const PACKAGES = {
  mongoose: {
    config: `import mongoose, { Schema, type Connection, type HydratedDocument, type Model } from 'mongoose';
      export interface Cat { name: string }
      export interface Dog { breed: string }
      export type CatDocument = HydratedDocument<Cat>;
      export type DogDocument = HydratedDocument<Dog>;
      const offline = { autoCreate: false, autoIndex: false };
      @Configuration export class Config {
        @Bean connection(): Connection { return mongoose.createConnection(); }
        @Bean cats(connection: Connection): Model<Cat> {
          return connection.model<Cat>('Cat', new Schema<Cat>({ name: String }, offline));
        }
        @Bean dogs(connection: Connection): Model<Dog> {
          return connection.model<Dog>('Dog', new Schema<Dog>({ breed: String }, offline));
        }
        @Bean connectionStore(): Store<Connection> { return new Memory(); }
        @Bean catModelStore(): Store<Model<Cat>> { return new Memory(); }
        @Bean dogModelStore(): Store<mongoose.Model<Dog>> { return new Memory(); }
        @Bean catStore(): Store<CatDocument> { return new Memory(); }
        @Bean dogStore(): Store<DogDocument> { return new Memory(); }
      }`,
    imports: `import type { Connection, Model } from 'mongoose';
      import type { Cat, CatDocument, Dog, DogDocument } from './config';`,
    points: {
      connection: 'Connection',
      cats: 'Model<Cat>',
      dogs: 'Model<Dog>',
      connectionStore: 'Store<Connection>',
      catModelStore: 'Store<Model<Cat>>',
      dogModelStore: 'Store<Model<Dog>>',
      catStore: 'Store<CatDocument>',
      dogStore: 'Store<DogDocument>',
    },
  },
  'mongoose-methods': {
    config: `import { createConnection, Schema, type InferSchemaType, type Model } from 'mongoose';
      export interface Bird { name: string }
      export interface Singing { sing(): void }
      const fishSchema = new Schema({ fins: Number });
      export type Fish = InferSchemaType<typeof fishSchema>;
      const model = (name: string): any => createConnection().model(name, new Schema({}, { autoCreate: false, autoIndex: false }));
      @Configuration export class Config {
        @Bean birds(): Model<Bird, {}, Singing> { return model('Bird'); }
        @Bean fish(): Model<Fish> { return model('Fish'); }
      }`,
    imports: `import type { Model } from 'mongoose';
      import type { Bird, Fish, Singing } from './config';`,
    points: { birds: 'Model<Bird, {}, Singing>', fish: 'Model<Fish>' },
  },
  zod: {
    config: `import { z } from 'zod';
      const Settings = z.object({ port: z.coerce.number().default(80) });
      export type Settings = z.infer<typeof Settings>;
      const userSchema = z.object({ name: z.string() });
      export type User = z.infer<typeof userSchema>;
      const bookSchema = z.object({ title: z.string() });
      export type Book = z.infer<typeof bookSchema>;
      @Configuration export class Config {
        @Bean settings(): Settings { return Settings.parse({}); }
        @Bean admin(): User { return userSchema.parse({ name: 'Ada' }); }
        @Bean userSchema(): z.ZodType<User> { return userSchema; }
        @Bean bookSchema(): z.ZodType<Book> { return bookSchema; }
        @Bean books(): Store<Book> { return new Memory(); }
      }
      @Component export class Users implements Store<User> { items: User[] = [] }`,
    imports: `import type { ZodType } from 'zod';
      import type { Book, Settings, User } from './config';`,
    points: {
      settings: 'Settings',
      admin: 'User',
      userSchema: 'ZodType<User>',
      bookSchema: 'ZodType<Book>',
      users: 'Store<User>',
      books: 'Store<Book>',
    },
  },
  drizzle: {
    files: {
      'schema.ts': `import { pgTable, serial, text } from 'drizzle-orm/pg-core';
        export const users = pgTable('users', { id: serial().primaryKey(), name: text().notNull() });
        export const books = pgTable('books', { id: serial().primaryKey(), title: text().notNull() });
        export type User = typeof users.$inferSelect;
        export type Book = typeof books.$inferSelect;`,
    },
    config: `import { drizzle, type NodePgDatabase } from 'drizzle-orm/node-postgres';
      import { Pool } from 'pg';
      import * as schema from './schema';
      export type Database = NodePgDatabase<typeof schema>;
      @Configuration export class Config {
        @Bean pool(): Pool { return new Pool(); }
        @Bean database(pool: Pool): Database { return drizzle(pool, { schema }); }
        @Bean databaseStore(): Store<Database> { return new Memory(); }
        @Bean users(): Store<schema.User> { return new Memory(); }
        @Bean books(): Store<schema.Book> { return new Memory(); }
      }`,
    imports: `import type { Database } from './config';
      import type { Book, User } from './schema';`,
    points: {
      database: 'Database',
      databaseStore: 'Store<Database>',
      users: 'Store<User>',
      books: 'Store<Book>',
    },
  },
  'drizzle-inline': {
    config: `import { drizzle, type NodePgDatabase } from 'drizzle-orm/node-postgres';
      import { Pool } from 'pg';
      import * as schema from '../drizzle/schema';
      @Configuration export class Config {
        @Bean database(): NodePgDatabase<typeof schema> { return drizzle(new Pool(), { schema }); }
        @Bean databaseStore(): Store<NodePgDatabase<typeof schema>> { return new Memory(); }
      }`,
    imports: `import type { NodePgDatabase } from 'drizzle-orm/node-postgres';
      import type * as schema from '../drizzle/schema';`,
    points: {
      database: 'NodePgDatabase<typeof schema>',
      databaseStore: 'Store<NodePgDatabase<typeof schema>>',
    },
  },
  kysely: {
    config: `import { DummyDriver, Kysely, PostgresAdapter, PostgresIntrospector, PostgresQueryCompiler } from 'kysely';
      import type { Dialect, Generated, Selectable } from 'kysely';
      interface UserTable { id: Generated<number>; name: string }
      export interface BookTable { id: Generated<number>; title: string }
      export interface Accounts { user: UserTable }
      export interface Library { book: BookTable }
      export type User = Selectable<UserTable>;
      @Configuration export class Config {
        @Bean dialect(): Dialect {
          return {
            createAdapter: () => new PostgresAdapter(),
            createDriver: () => new DummyDriver(),
            createIntrospector: (database) => new PostgresIntrospector(database),
            createQueryCompiler: () => new PostgresQueryCompiler(),
          };
        }
        @Bean accounts(dialect: Dialect): Kysely<Accounts> { return new Kysely({ dialect }); }
        @Bean library(dialect: Dialect): Kysely<Library> { return new Kysely({ dialect }); }
        @Bean accountsStore(): Store<Kysely<Accounts>> { return new Memory(); }
        @Bean libraryStore(): Store<Kysely<Library>> { return new Memory(); }
        @Bean books(): Store<Selectable<BookTable>> { return new Memory(); }
      }
      @Component export class Users extends Memory<User> {}`,
    imports: `import type { Kysely, Selectable } from 'kysely';
      import type { Accounts, BookTable, Library, User } from './config';`,
    points: {
      accounts: 'Kysely<Accounts>',
      library: 'Kysely<Library>',
      accountsStore: 'Store<Kysely<Accounts>>',
      libraryStore: 'Store<Kysely<Library>>',
      users: 'Store<User>',
      books: 'Store<Selectable<BookTable>>',
    },
  },
  ioredis: {
    config: `import Redis, { Cluster } from 'ioredis';
      @Configuration export class Config {
        @Bean redis(): Redis { return new Redis({ lazyConnect: true }); }
        @Bean cluster(): Cluster { return new Cluster([], { lazyConnect: true }); }
        @Bean redisStore(): Store<Redis> { return new Memory(); }
        @Bean clusterStore(): Store<Cluster> { return new Memory(); }
      }`,
    imports: "import type { Cluster, Redis } from 'ioredis';",
    points: {
      redis: 'Redis',
      cluster: 'Cluster',
      redisStore: 'Store<Redis>',
      clusterStore: 'Store<Cluster>',
    },
  },
  pg: {
    config: `import pg from 'pg';
      @Configuration export class Config {
        @Bean pool(): pg.Pool { return new pg.Pool(); }
        @Bean client(): pg.Client { return new pg.Client(); }
        @Bean poolStore(): Store<pg.Pool> { return new Memory(); }
        @Bean clientStore(): Store<pg.Client> { return new Memory(); }
      }`,
    imports: "import type { Client, Pool } from 'pg';",
    points: { pool: 'Pool', client: 'Client', poolStore: 'Store<Pool>', clientStore: 'Store<Client>' },
  },
};

const IMPORTS = `import { Bean, Component, ComponentScan, Configuration, EnableTypeInjection, type Provider } from 'haricot';
  import { Memory, type Store } from '../store';`;

/** The files of one package's folder. The consumer asks for each type alone, in a provider and in a list. */
function folderOf([name, { files, config, imports, points }]) {
  const parameters = Object.entries(points).map(
    ([bean, type]) =>
      `readonly ${bean}: ${type}, readonly ${bean}Provider: Provider<${type}>, readonly ${bean}List: ${type}[],`,
  );
  const sources = {
    ...files,
    'config.ts': `${IMPORTS}\n${config}`,
    'consumer.ts': `${IMPORTS}\n${imports}
      @Component @ComponentScan @EnableTypeInjection export class Consumer {
        constructor(\n${parameters.join('\n')}\n) {}
      }`,
  };
  return Object.entries(sources).map(([path, text]) => [`src/${name}/${path}`, text]);
}

const app = installation.app('real-packages', {
  'package.json': { name: 'real-packages' },
  'tsconfig.json': tsconfig('standard'),
  ...Object.fromEntries(Object.entries(PACKAGES).flatMap(folderOf)),
  'src/store.ts': `export interface Store<T> { items: T[] }
    export class Memory<T> implements Store<T> { items: T[] = [] }`,
  // Each package has a context of its own, so that a fault in one hides none in another.
  'src/main.ts': `import { AnnotationContext } from 'haricot';
    function start(folder: string) {
      const { Consumer } = require('./' + folder + '/consumer');
      const warnings: unknown[] = [];
      try {
        const logger = { warn: (message: unknown) => warnings.push(message), error: console.error };
        const context = new AnnotationContext(Consumer, { logger });
        const nameOf = (bean: unknown) => context.getBeanDefinitionNames().find((name) => context.getBean(name) === bean);
        const got = Object.entries(context.getBean(Consumer) as object).map(([point, value]: [string, any]) => [
          point,
          point.endsWith('List') ? value.map(nameOf) : nameOf(point.endsWith('Provider') ? value.get() : value),
        ]);
        return { warnings, got: Object.fromEntries(got) };
      } catch (error) {
        return { warnings, error: String(error) };
      }
    }
    console.log(JSON.stringify(${JSON.stringify(Object.keys(PACKAGES))}.map(start)));`,
});

async function checkEachPackage(t, results) {
  for (const [index, [name, { points }]] of Object.entries(PACKAGES).entries()) {
    const expected = Object.keys(points).flatMap((bean) => [
      [bean, bean],
      [`${bean}Provider`, bean],
      [`${bean}List`, [bean]],
    ]);
    await t.test(name, () =>
      assert.deepEqual(results[index], { warnings: [], got: Object.fromEntries(expected) }),
    );
  }
}

test('each point gets its bean from source', async (t) =>
  checkEachPackage(t, printed(await fromSource(app))));

test('the app passes the type check, and each point gets its bean from stamps', async (t) => {
  await app.tsc();
  await output(app, 'types');
  for (const path of ['src', 'tsconfig.json']) rmSync(app.path(path), { recursive: true });
  await checkEachPackage(t, printed(await fromStamps(app)));
});
