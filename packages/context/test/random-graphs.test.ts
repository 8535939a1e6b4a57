import fc from 'fast-check';
import { AnnotationContext, DisposableBean, provider, type BeanDefinition } from 'haricot';
import { collectWarnings, thrownBy, tick } from './support/helpers';

const SEED = 20_260_101;

const delay = fc.option(fc.nat(3), { nil: undefined, freq: 2 });
const bean = fc.record({
  needs: fc.array(
    fc.record({ pick: fc.nat(), by: fc.constantFrom('argument', 'field', 'dependsOn', 'provider') }),
    { maxLength: 3 },
  ),
  lazyInit: fc.boolean(),
  factory: delay,
  init: delay,
  destroy: delay,
  rank: fc.nat(),
});

/** Waits some microtasks, or with 3 a whole turn of the event loop. */
async function after<T>(turns: number, action: () => T) {
  for (let turn = 0; turn < turns; turn++) await (turn === 2 ? tick() : undefined);
  return action();
}

test('in any graph with any failure: dependencies start first, and all that started is destroyed once, dependents first', async () => {
  const unhandled: unknown[] = [];
  const onUnhandled = (error: unknown) => unhandled.push(error);
  process.on('unhandledRejection', onUnhandled);
  const failure = fc.option(
    fc.record({ pick: fc.nat(), hook: fc.constantFrom('factory', 'init', 'destroy') }),
    { nil: undefined },
  );
  const outcomes = new Set<string>();

  await fc.assert(
    fc.asyncProperty(
      fc.array(bean, { minLength: 1, maxLength: 12 }),
      failure,
      fc.boolean(),
      async (beans, failing, isAsync) => {
        const log: string[] = [];
        const edges: [string, string][] = [];
        const cause = new Error('injected');
        const context = new AnnotationContext({ logger: collectWarnings().logger });

        const definitions = beans.map((spec, index): [string, BeanDefinition, number] => {
          const name = `b${index}`;
          const hook = <T>(stage: 'factory' | 'init' | 'destroy', result?: T) => {
            log.push(`${stage} begins ${name}`);
            const finish = () => {
              const fails = failing?.hook === stage && failing.pick % beans.length === index;
              if (!fails || stage === 'destroy') log.push(`${stage} ends ${name}`);
              if (fails) throw cause;
              return result;
            };
            return spec[stage] === undefined ? finish() : after(spec[stage], finish);
          };
          const needs =
            index === 0 ? [] : spec.needs.map(({ pick, by }) => ({ by, target: `b${pick % index}` }));
          for (const { by, target } of needs) if (by !== 'provider') edges.push([name, target]);
          const targets = (way: string) => needs.filter(({ by }) => by === way).map(({ target }) => target);
          const definition = {
            factory: () => hook('factory', { init: () => hook('init'), destroy: () => hook('destroy') }),
            inject: [...targets('argument'), ...targets('provider').map(provider)],
            properties: Object.fromEntries(targets('field').map((target) => [target, target])),
            dependsOn: targets('dependsOn'),
            lazyInit: spec.lazyInit,
            initMethod: 'init',
            provides: [DisposableBean],
          };
          return [name, definition, spec.rank];
        });
        for (const [name, definition] of definitions.sort((a, b) => a[2] - b[2]))
          context.registerBeanDefinition(name, definition);

        const run = async () => (isAsync ? context.refreshAsync() : context.refresh());
        const error = await run()
          .then(() => context.close())
          .then(
            () => undefined,
            (thrown) => thrown,
          );
        await context.close();
        outcomes.add(error?.code ?? 'none');
        if (error && error.code !== 'ASYNC_REQUIRED') expect(error.cause).toBe(cause);
        if (isAsync) expect(error?.code).not.toBe('ASYNC_REQUIRED');

        const at = (event: string) => log.indexOf(event);
        for (const [name] of definitions) {
          expect(log.filter((event) => event === `destroy begins ${name}`)).toHaveLength(
            at(`init ends ${name}`) < 0 ? 0 : 1,
          );
          expect(log.filter((event) => event === `factory begins ${name}`).length).toBeLessThan(2);
        }
        for (const [dependent, dependency] of edges) {
          if (at(`init begins ${dependent}`) >= 0)
            expect(log.slice(0, at(`init begins ${dependent}`))).toContain(`init ends ${dependency}`);
          if (at(`destroy ends ${dependent}`) >= 0)
            expect(at(`destroy ends ${dependent}`)).toBeLessThan(at(`destroy begins ${dependency}`));
        }
      },
    ),
    { seed: SEED, numRuns: 1000 },
  );
  await tick();
  process.off('unhandledRejection', onUnhandled);
  expect(unhandled).toEqual([]);
  expect([...outcomes].sort()).toEqual(['ASYNC_REQUIRED', 'BEAN_CREATION', 'SHUTDOWN_FAILED', 'none']);
});

test('any cycles of singletons resolve in any order, if each has a field among its edges', async () => {
  const member = fc.record({
    args: fc.array(fc.nat(), { maxLength: 2 }),
    fields: fc.array(fc.nat(), { maxLength: 2 }),
    init: delay,
    rank: fc.nat(),
  });
  await fc.assert(
    fc.asyncProperty(fc.array(member, { minLength: 1, maxLength: 8 }), async (specs) => {
      const context = new AnnotationContext();
      const inits: number[] = [];
      const plans = specs.map((spec, index) => ({
        ...spec,
        index,
        args: index === 0 ? [] : spec.args.map((pick) => `b${pick % index}`),
        fields: spec.fields.map((pick) => `b${pick % specs.length}`),
      }));
      for (const { index, args, fields, init } of plans.toSorted((a, b) => a.rank - b.rank)) {
        const ready = () => inits.push(index);
        context.registerBeanDefinition(`b${index}`, {
          factory: (...given: unknown[]) => ({
            given,
            init: () => (init === undefined ? ready() : after(init, ready)),
          }),
          inject: args,
          properties: Object.fromEntries(fields.map((name) => [name, name])),
          initMethod: 'init',
        });
      }
      await context.refreshAsync();
      expect(inits.sort()).toEqual([...specs.keys()]);
      for (const { index, args, fields } of plans) {
        const made = context.getBean<{ given: unknown[] }>(`b${index}`);
        [...made.given, ...fields.map((name) => made[name])].forEach((got, place) =>
          expect(got).toBe(context.getBean([...args, ...fields][place]!)),
        );
      }
    }),
    { seed: SEED, numRuns: 300 },
  );
});

describe('a chain of 100,000 beans', () => {
  const LENGTH = 100_000;
  class Link {
    static ended = 0;
    constructor(readonly next?: Link) {}
    [Symbol.dispose]() {
      Link.ended++;
    }
  }
  function chain(last: BeanDefinition, scope?: string) {
    const context = new AnnotationContext();
    for (let index = 1; index < LENGTH; index++)
      context.registerBeanDefinition(`b${index}`, { type: Link, inject: [`b${index + 1}`], scope });
    context.registerBeanDefinition(`b${LENGTH}`, last);
    return context;
  }

  test('is created and closed, with an async end', async () => {
    const context = chain({ factory: async () => new Link() });
    await context.refreshAsync();
    await context.close();
    expect(Link.ended).toBe(LENGTH);
  });

  test('is created as prototypes', () => {
    const context = chain({ factory: () => new Link() }, 'prototype');
    context.refresh();
    let depth = 0;
    for (let link = context.getBean<Link | undefined>('b1'); link; link = link.next) depth++;
    expect(depth).toBe(LENGTH);
  });

  test.each<[string, BeanDefinition]>([
    ['WIRING', { type: Link, inject: ['b1'] }],
    ['BEAN_CREATION', { factory: () => JSON.parse('{') }],
  ])('gives a short %s report', (code, last) => {
    const error = thrownBy(() => chain(last).refresh());
    expect(error).toMatchObject({ code, message: expect.stringMatching(/… 9998\d more …/) });
    expect(error.message.length).toBeLessThan(2000);
  });
});
