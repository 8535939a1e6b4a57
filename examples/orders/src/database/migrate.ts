import type { PGlite } from '@electric-sql/pglite';
import type { Resource } from 'haricot';

/** Runs the scripts that have not run yet, in the order given, and returns their names. */
export async function migrate(database: PGlite, scripts: readonly Resource[]): Promise<string[]> {
  await database.exec('create table if not exists migrations (name text primary key)');
  const { rows } = await database.query<{ name: string }>('select name from migrations');
  const done = new Set(rows.map((row) => row.name));

  const applied: string[] = [];
  for (const script of scripts) {
    const name = script.getFilename() ?? script.getDescription();
    if (done.has(name)) continue;
    const sql = await script.getContentAsStringAsync();
    await database.transaction(async (transaction) => {
      await transaction.query('insert into migrations (name) values ($1)', [name]);
      await transaction.exec(sql);
    });
    applied.push(name);
  }
  return applied;
}
