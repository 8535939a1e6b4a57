import assert from 'node:assert/strict';
import fc from 'fast-check';
import { AnnotationContext, DisposableBean, provider, type BeanDefinition } from 'haricot';
import { collectWarnings, tick } from '../support/helpers';
import { after, delay } from '../support/delays';

const SEED = 20_260_101;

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

test('in any graph with any failure: dependencies start first, and all that started is destroyed once, dependents first', async () => {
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

        // These run many thousands of times, and `assert` costs a fraction of `expect`.
        const at = (event: string) => log.indexOf(event);
        const count = (event: string) => log.filter((each) => each === event).length;
        const assertFollows = (later: string, earlier: string) =>
          assert(
            at(earlier) >= 0 && at(earlier) < at(later),
            `"${later}" should follow "${earlier}" in: ${log}`,
          );
        for (const [name] of definitions) {
          assert.equal(
            count(`destroy begins ${name}`),
            at(`init ends ${name}`) < 0 ? 0 : 1,
            `destructions of ${name}`,
          );
          assert(count(`factory begins ${name}`) < 2, `${name} was made twice`);
        }
        for (const [dependent, dependency] of edges) {
          if (at(`init begins ${dependent}`) >= 0)
            assertFollows(`init begins ${dependent}`, `init ends ${dependency}`);
          if (at(`destroy ends ${dependent}`) >= 0)
            assertFollows(`destroy begins ${dependency}`, `destroy ends ${dependent}`);
        }
      },
    ),
    { seed: SEED, numRuns: 1000 },
  );
  // Jest fails a test during which a rejection goes unhandled, and the last one needs a turn to show.
  await tick();
  expect([...outcomes].sort()).toEqual(['ASYNC_REQUIRED', 'BEAN_CREATION', 'SHUTDOWN_FAILED', 'none']);
});
