import { PGlite } from '@electric-sql/pglite';
import { Bean, Configuration, Resource, Value } from 'haricot';
import type { Logger } from 'pino';
import { DatabaseSettings } from './database-settings';
import { migrate } from './migrate';

@Configuration
export class DatabaseConfig {
  /** Dependents wait until it is migrated, and the context closes it after the last of them. */
  @Bean
  async database(
    settings: DatabaseSettings,
    @Value('classpath*:migrations/*.sql') migrations: Resource[],
    log: Logger,
  ): Promise<PGlite> {
    const database = await PGlite.create(settings.location);
    try {
      log.info({ applied: await migrate(database, migrations) }, 'Database ready');
      return database;
    } catch (error) {
      // The context can close only what it was given.
      await database.close();
      throw error;
    }
  }
}
