// A test starts a part of a scanned, typed app, from source and from stamps.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { tsconfig } from '../support/tsconfig.mjs';
import { installation } from './cli-support.mjs';
import { checkBothWays } from './typed-support.mjs';

const files = {
  'src/app/contracts.ts': `export interface Gateway { charge(): string; refund(): void }
    export interface Clock { now(): number }
    export interface Absent { never(): void }
    export const log: string[] = [];`,
  'src/app/beans.ts': `import { Bean, Component, Configuration, type Provider } from 'haricot';
    import { log, type Absent, type Clock, type Gateway } from './contracts';
    @Component export class Card implements Gateway { constructor() { log.push('card') } charge() { return 'real' } refund() {} }
    @Component export class Receipts { constructor() { log.push('receipts') } }
    @Component export class Checkout {
      constructor(readonly gateway: Gateway, readonly clock: Clock, readonly receipts: Provider<Receipts>) {}
    }
    @Component export class Server { constructor(absent: Absent) { log.push('server') } }
    @Configuration export class Databases { @Bean pool(): Date { log.push('pool'); return new Date() } }`,
  'src/app/config.ts': `import { ComponentScan, Configuration, EnableTypeInjection } from 'haricot';
    @Configuration @ComponentScan @EnableTypeInjection export class Config {}`,
  'src/main.ts': `import { AnnotationContext, ofType, override, type HaricotError } from 'haricot';
    import { Checkout, Databases, Server } from './app/beans';
    import { Config } from './app/config';
    import { log, type Clock, type Gateway } from './app/contracts';
    function failure(action: () => unknown) {
      try { action() } catch (error) { return (error as HaricotError).code + ' ' + (error as Error).message }
    }
    const gateway = override(ofType<Gateway>('Gateway'), { charge: () => 'fake' });
    const clock = override(ofType<Clock>('Clock'), { now: () => 7 });
    const context = new AnnotationContext(Config, { only: [Checkout], overrides: [gateway, clock] });
    const checkout = context.getBean(Checkout);
    new AnnotationContext(Config, { only: [Databases], overrides: [override(Databases, {})] });
    console.log(JSON.stringify({
      wired: [checkout.gateway.charge(), checkout.clock.now(), log],
      leftOut: failure(() => context.getBean(Server)),
      unasked: failure(() => new AnnotationContext(Config, { only: [Checkout], overrides: [gateway, clock, override('nobody', 1)] })),
    }));`,
};

test('only and override serve a scanned, typed app', async (t) => {
  const app = installation.app('test-contexts', {
    'package.json': { type: 'commonjs' },
    'tsconfig.json': tsconfig('legacy'),
    ...files,
  });
  await checkBothWays(t, app, ({ wired, leftOut, unasked }) => {
    assert.deepEqual(wired, ['fake', 7, ['receipts']]);
    assert.match(leftOut, /^NO_SUCH_BEAN [^]*\bonly\b/);
    assert.match(unasked, /nobody/);
  });
});
