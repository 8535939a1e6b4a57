import { AnnotationContext, asIs, Bean, Configuration, Lazy } from 'haricot';
import { collectWarnings, rejectionOf, thrownBy, tick } from '../support/helpers';
import { gated, log } from '../support/gated';

test('each bean starts as soon as its own dependencies are ready', async () => {
  const context = new AnnotationContext();
  const [app, db, mail, repo] = [
    gated(context, 'app', { inject: ['repo', 'mail'] }),
    gated(context, 'db'),
    gated(context, 'mail'),
    gated(context, 'repo', { inject: ['db'] }),
  ];
  const refreshed = context.refreshAsync();
  expect(log.splice(0)).toEqual(['begin db', 'begin mail']);
  for (const [opening, expected] of [
    [db, ['begin repo']],
    [repo, []],
    [mail, ['begin app']],
    [app, []],
  ] as const) {
    opening.open();
    await tick();
    expect(log.splice(0)).toEqual(expected);
  }
  await refreshed;
});

test('fifty look-ups build a lazy singleton once, and one that failed can be asked for again', async () => {
  let attempts = 0;
  class Config {
    @Bean @Lazy async pool() {
      await tick();
      if (++attempts === 1) throw new Error('refused');
      return { attempts };
    }
  }
  const context = new AnnotationContext(Config);
  const fifty = () => Promise.allSettled(Array.from({ length: 50 }, () => context.getBeanAsync('pool')));
  expect(await fifty()).toEqual(
    Array(50).fill({ status: 'rejected', reason: expect.objectContaining({ code: 'BEAN_CREATION' }) }),
  );
  expect(await fifty()).toEqual(Array(50).fill({ status: 'fulfilled', value: { attempts: 2 } }));
});

test('a synchronous look-up of an async bean names the twin, and its work is not lost', async () => {
  const { logger, warnings } = collectWarnings();
  const context = new AnnotationContext({ logger });
  const [pool, doomed] = [
    gated(context, 'pool', { lazyInit: true }),
    gated(context, 'doomed', { lazyInit: true }),
  ];
  context.refresh();
  expect(thrownBy(() => context.getBean('pool'))).toMatchObject({
    code: 'ASYNC_REQUIRED',
    message: expect.stringContaining("await context.getBeanAsync('pool')"),
  });
  pool.open();
  expect(await context.getBeanAsync('pool')).toBe(context.getBean('pool'));
  expect(log).toEqual(['begin pool']);

  thrownBy(() => context.getBean('doomed'));
  doomed.fail(new Error('refused'));
  await tick();
  expect(warnings).toEqual([expect.stringContaining('refused')]);
});

test('a @Bean method that calls an unready async one is told to declare it', async () => {
  @Configuration
  class Config {
    @Bean async pool() {
      return {};
    }
    @Bean repo() {
      return [this.pool()];
    }
  }
  expect(await rejectionOf(AnnotationContext.create(Config))).toMatchObject({
    code: 'ASYNC_REQUIRED',
    message: expect.stringContaining('Declare it as a parameter'),
  });
});

test('a bean with a then method is injected untouched', async () => {
  class Query {
    then() {
      log.push('then');
    }
  }
  class Config {
    @Bean plain() {
      return new Query();
    }
    @Bean async boxed() {
      return asIs(new Query());
    }
    @Bean({ inject: ['plain', 'boxed', 'query'] }) user(...queries: unknown[]) {
      return queries;
    }
  }
  const context = await AnnotationContext.create([Config, Query]);
  expect(context.getBean('user')).toStrictEqual([new Query(), new Query(), new Query()]);
  expect(await rejectionOf(context.getBeanAsync('boxed'))).toMatchObject({
    code: 'WRONG_TYPE',
    message: expect.stringContaining('call getBean'),
  });
  await context.close();
  expect(log).toEqual([]);
});
