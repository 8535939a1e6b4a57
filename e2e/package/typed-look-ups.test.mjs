// What is built on written types outside constructors, under tsx and from stamps.
import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { test } from 'node:test';
import { tool } from '../support/project.mjs';
import { tsconfig } from '../support/tsconfig.mjs';
import { installation } from './cli-support.mjs';
import { build, fromStamps, printed } from './typed-support.mjs';

const files = {
  'src/contracts.ts': `export interface Gateway { charge(): string }
    export interface Store<T> { find(): T }
    export interface User { name: string }
    export abstract class Archive { abstract put(): void }
    export class Shipped { parcel = 1 }`,
  'src/mailer.ts': `import { Autowired, type Environment } from 'haricot';
    export class Mailer { @Autowired environment!: Environment }`,
  'src/beans.ts': `import { Bean, Component, Configuration, EnableTypeInjection, Lazy, type Lifecycle, type Provider } from 'haricot';
    import type { Archive, Gateway, Shipped, Store, User } from './contracts.js';
    export const log: string[] = [];
    @Component @Lazy export class Card implements Gateway { constructor() { log.push('card') } charge = () => 'card' }
    @Component @Lazy export class Cash implements Gateway { constructor() { log.push('cash') } charge = () => 'cash' }
    @Component export class Users implements Store<User>, Archive { find = () => ({ name: 'Ada' }); put() {} }
    @Component export class Till { constructor(readonly byName: Map<string, Provider<Gateway>>, readonly list: Provider<Gateway>[]) {} }
    @Component export class Tracker { onApplicationEvent(event: Shipped) { log.push('parcel ' + event.parcel) } }
    @Configuration @EnableTypeInjection export class Config {
      @Bean poller(): Lifecycle {
        return { start: () => log.push('polling'), stop() {}, isRunning: () => false, isAutoStartup: () => true };
      }
    }`,
  'src/main.ts': `import { AnnotationContext, ofType } from 'haricot';
    import { Card, Cash, Config, log, Till, Tracker, Users } from './beans.js';
    import { Archive, Shipped, type Store, type User } from './contracts.js';
    import { Mailer } from './mailer.js';
    const context = new AnnotationContext([Config, Card, Cash, Users, Till, Tracker]);
    const { byName, list } = context.getBean(Till);
    context.publishEvent(new Date());
    context.publishEvent(new Shipped());
    console.log(JSON.stringify([
      context.getBean(ofType<Store<User>>('Store<User>')).find().name,
      context.getBean(Archive) instanceof Users,
      context.autowireBean(new Mailer()).environment === context.getEnvironment(),
      [...byName.keys(), list.length, byName.get('cash')!.get().charge()],
      log,
    ]));`,
};
const expected = ['Ada', true, true, ['card', 'cash', 2, 'cash'], ['polling', 'parcel 1', 'cash']];

for (const type of ['commonjs', 'module']) {
  test(`ofType, providers by name, implemented classes, roles and listeners: ${type}`, async (t) => {
    const app = installation.app(`look-ups-${type}`, {
      ...files,
      'package.json': { type },
      'tsconfig.json': tsconfig('legacy'),
    });
    await t.test('under tsx', async () => {
      const env = { HARICOT_CACHE_DIR: installation.path('.cache') };
      const run = await app.run(process.execPath, [tool('tsx', 'dist/cli.mjs'), 'src/main.ts'], env);
      assert.deepEqual(printed(run), expected);
    });
    await build(app);
    rmSync(app.path('src'), { recursive: true });
    await t.test('from stamps', async () => assert.deepEqual(printed(await fromStamps(app)), expected));
  });
}
